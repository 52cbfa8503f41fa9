package sim

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// Replay is what a trace itself does to a queue that starts empty.
type Replay struct {
	Reading
	P          float64 `json:"p"` // the share of slots with the queue above the buffer level
	SlotsAbove int     `json:"slots_above"`
	MaxQueue   float64 `json:"max_queue"`
	MeanQueue  float64 `json:"mean_queue"`
	Loss       Number  `json:"loss"` // the fraction of work that a finite buffer drops

	// The same values in random order have the same marginal and no memory.
	ShuffledP        float64 `json:"shuffled_p"`
	ShuffledMaxQueue float64 `json:"shuffled_max_queue"`

	Tail     []ReplayLevel `json:"tail"`
	Warnings []string      `json:"warnings"`

	Record
}

// ReplayLevel is the share of time above a level.
type ReplayLevel struct {
	Level    float64   `json:"level"`
	Trace    float64   `json:"trace"`
	Shuffled float64   `json:"shuffled"`
	Model    Magnitude `json:"model"` // after [Replay.WithModel], at some of the levels
}

type replayed struct {
	above               []int // slots, for each level
	longest, mean, lost float64
}

const (
	bottomless = math.MaxFloat64 // the size of a buffer that drops nothing

	slotsBetweenChecks = 1 << 16 // of the context, in a pass over a trace
)

// replay feeds work to a queue, until the context ends. The levels are in
// increasing order.
func replay(ctx context.Context, work []float64, service, dropAt float64, levels ...float64) replayed {
	r := replayed{above: make([]int, len(levels)+1)}
	length, exceeded := 0.0, 0
	for i, w := range work {
		if i%slotsBetweenChecks == 0 && ctx.Err() != nil {
			break
		}
		if length = queue.Step(length, w, service); length > dropAt {
			r.lost, length = r.lost+length-dropAt, dropAt
		}
		r.longest, r.mean = max(r.longest, length), r.mean+length
		for exceeded < len(levels) && length > levels[exceeded] {
			exceeded++
		}
		for exceeded > 0 && length <= levels[exceeded-1] {
			exceeded--
		}
		r.above[exceeded]++
	}
	r.mean /= float64(len(work))
	// So far above[i] counts the slots that exceed exactly i levels.
	for i := len(levels) - 1; i > 0; i-- {
		r.above[i] += r.above[i+1]
	}
	r.above = r.above[1:]
	return r
}

// Replay feeds the trace, as the only source, to the scenario's queue. Of the
// scenario it uses the service, the buffer level, any finite size, and the seed
// of the shuffle.
func (t *Trace) Replay(ctx context.Context, s Scenario) (Replay, error) {
	const tailLevels = 48
	if err := s.validateTraffic(); err != nil {
		return Replay{}, err
	}
	warnings := []string{}
	if s.Sources > 1 {
		s.Sources, warnings = 1, append(warnings, "The trace is one source, so the replay and its model have one too.")
	}
	_, service, buffer := s.Totals()
	if s.Load > 0 && service <= 0 {
		return Replay{}, input.Errorf("load %s needs a trace with a positive mean: give service instead", formatShort(s.Load))
	}
	dropAt := s.totalDropAt()
	longest := replay(ctx, t.values, service, dropAt).longest
	levels := []float64{buffer}
	for i := range tailLevels {
		levels = append(levels, roundTo(longest*float64(i)/tailLevels, 4))
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)

	actual := replay(ctx, t.values, service, dropAt, levels...)
	mixed := replay(ctx, shuffled(ctx, t.values, uint64(s.Seed)), service, dropAt, levels...)
	if err := ctx.Err(); err != nil {
		return Replay{}, err
	}
	n, at := float64(len(t.values)), slices.Index(levels, buffer)
	r := Replay{
		Reading: t.Reading, P: float64(actual.above[at]) / n, SlotsAbove: actual.above[at], MaxQueue: actual.longest, MeanQueue: actual.mean,
		Loss: noNumber, ShuffledP: float64(mixed.above[at]) / n, ShuffledMaxQueue: mixed.longest, Warnings: append(warnings, s.unitDoubt()...), Record: newRecord(s),
	}
	if s.finite() && t.Mean > 0 {
		r.Loss = Number(actual.lost / (t.Mean * n))
	} else if !s.finite() && service <= t.Mean && longest > 0 {
		r.Warnings = append(r.Warnings, "The service is not above the trace's mean, so the queue grows for as long as the trace lasts.")
	}
	for i, level := range levels {
		r.Tail = append(r.Tail, ReplayLevel{level, float64(actual.above[i]) / n, float64(mixed.above[i]) / n, noMagnitude})
	}
	return r, nil
}

// shuffled is the inside-out Fisher–Yates shuffle, which can be interrupted.
func shuffled(ctx context.Context, values []float64, seed uint64) []float64 {
	rng, mixed := rand.New(random.New(seed, 0)), make([]float64, len(values))
	for i, value := range values {
		if i%slotsBetweenChecks == 0 && ctx.Err() != nil {
			break
		}
		j := rng.IntN(i + 1)
		mixed[i] = mixed[j]
		mixed[j] = value
	}
	return mixed
}

// WithModel adds the tail of the scenario's own model, roughly, at every fourth level.
func (r Replay) WithModel(ctx context.Context, opts Options[Replay]) (Replay, error) {
	g := glancer{scenario: r.Scenario, opts: opts.quiet(), limit: 500 * time.Millisecond}
	for i := 0; i < len(r.Tail) && ctx.Err() == nil; i += 4 {
		e, err := g.glance(ctx, r.Scenario.service(), r.Tail[i].Level)
		if err != nil {
			return r, err
		}
		r.Tail = slices.Clone(r.Tail)
		r.Tail[i].Model = e.P
		opts.report(r)
	}
	return r, nil
}
