package estimate

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// batchesAhead bounds how far each worker runs past the slowest one.
	batchesAhead = 8

	samplersMemory = 1 << 30
	progressEvery  = 25 * time.Millisecond
)

// Goal says how to run a plan and when to stop. The context gives the time limit.
type Goal struct {
	Seed         uint64
	Workers      int     // 0 is one for each processor
	Confidence   float64 // 0 is 95%
	Precision    float64 // stop at this relative half-width
	Replications int64   // if set, stop at exactly this many instead
	MaxBatches   int64   // if set, give up after this many, which unlike a time limit repeats on any machine
	MaxUnseen    int64   // if set, give up after this many batches with no value above 0
	Pause        *Pause

	// Progress is called, never concurrently, after the first batches, then
	// whenever the replications have grown by a tenth or a frame has passed.
	Progress func(Summary)
}

// Run draws replications until the goal is met or ctx ends, and reports which.
// Batch i comes from stream i of the seed and batches are merged in order, so
// a run that meets its goal has the same result on any number of workers.
func Run(ctx context.Context, plan Plan, goal Goal) (summary Summary, met bool, err error) {
	if goal.Confidence == 0 {
		goal.Confidence = 0.95
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	workers := countWorkers(plan, goal)
	r := &run{
		plan: plan, goal: goal, stop: stop, interval: newInterval(goal.Confidence), total: newTally(plan),
		spare: make(chan *tally, workers*batchesAhead), waiting: make([]*tally, workers*batchesAhead),
	}
	for range cap(r.spare) {
		r.spare <- newTally(plan)
	}
	failures := make([]error, workers)
	var group sync.WaitGroup
	for w := range workers {
		group.Go(func() {
			failures[w] = Guard(func() error { return r.work(ctx) })
			if failures[w] != nil {
				stop()
			}
		})
	}
	group.Wait()
	for _, failure := range failures {
		if failure != nil {
			return Summary{}, false, failure
		}
	}
	return r.interval.summarise(r.total, plan), r.met, nil
}

// Guard calls f and turns a panic into an error, since a panic in a goroutine
// of ours would leave the user's terminal broken.
func Guard(f func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal fault: %v", fault)
		}
	}()
	return f()
}

func countWorkers(plan Plan, goal Goal) int {
	workers := goal.Workers
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	if plan.SamplerBytes > 0 {
		workers = min(workers, max(1, int(samplersMemory/plan.SamplerBytes)))
	}
	return workers
}

type run struct {
	plan     Plan
	goal     Goal
	interval *interval
	stop     context.CancelFunc
	spare    chan *tally

	mu              sync.Mutex
	claimed, merged int64    // batches
	waiting         []*tally // finished out of turn, by index modulo the length
	total           *tally
	met             bool
	reported        int64
	reportedAt      time.Time
}

func (r *run) work(ctx context.Context) error {
	sampler := r.plan.NewSampler()
	batch := make(Batch, 1+r.plan.ExtraColumns)
	for c := range batch {
		batch[c] = make([]float64, r.plan.BatchSize)
	}
	// The padding keeps two workers' streams off one cache line.
	rng := &new(struct {
		random.Stream
		_ [96]byte
	}).Stream
	for ctx.Err() == nil {
		var t *tally
		select {
		case t = <-r.spare:
		case <-ctx.Done():
			return nil
		}
		index, size := r.claim()
		if size <= 0 {
			return nil
		}
		for c := range batch {
			batch[c] = batch[c][:size]
		}
		rng.Seed(r.goal.Seed, uint64(index))
		sampler.Fill(ctx, rng, batch)
		select {
		case <-ctx.Done():
			return nil // the batch may be unfinished
		default:
		}
		if !t.load(batch) {
			return errors.New("internal fault: a replication's value is not a number")
		}
		r.submit(index, t)
		r.goal.Pause.wait(ctx)
		// Busy workers on every processor would otherwise keep a key press waiting.
		runtime.Gosched()
	}
	return nil
}

// claim takes the next batch. Its size is not positive when none is left.
func (r *run) claim() (index, size int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	index, size = r.claimed, int64(r.plan.BatchSize)
	r.claimed++
	if r.goal.Replications > 0 {
		size = min(size, r.goal.Replications-index*size)
	}
	return index, size
}

func (r *run) submit(index int64, t *tally) {
	r.mu.Lock()
	defer r.mu.Unlock()
	window := int64(len(r.waiting))
	r.waiting[index%window] = t
	for !r.ended() && r.waiting[r.merged%window] != nil {
		next := r.waiting[r.merged%window]
		r.waiting[r.merged%window] = nil
		r.merged++
		r.total.merge(next)
		r.spare <- next
		r.met = r.goalMet()
		if r.ended() {
			r.stop()
		} else {
			r.report()
		}
	}
}

func (r *run) ended() bool {
	spent := func(batches int64) bool { return batches > 0 && r.merged >= batches }
	return r.met || spent(r.goal.MaxBatches) || (spent(r.goal.MaxUnseen) && r.total.columns[0].hits == 0)
}

func (r *run) report() {
	if r.goal.Progress == nil || (r.total.count < r.reported+r.reported/10 && time.Since(r.reportedAt) < progressEvery) {
		return
	}
	r.reported, r.reportedAt = r.total.count, time.Now()
	r.goal.Progress(r.interval.summarise(r.total, r.plan))
}
