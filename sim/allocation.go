package sim

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/envelope"
	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// Allocation is the DBAF algorithm at work on a scenario, in totals over the sources.
type Allocation struct {
	Envelope Envelope `json:"envelope"`
	Held     bool     `json:"held"`  // ξ stays at its peak until the restart
	Delta    float64  `json:"delta"` // δ, also where the scenario leaves it to ε

	Interval float64 `json:"interval"` // slots between restarts
	Stride   float64 `json:"stride"`   // slots between watched instants

	// How often A(t) − Ct is above ξ, and the real queue above its allocation.
	// Theory promises only that NetPerInstant is δ, or less if held.
	NetPerInstant    Estimate `json:"net_per_instant"`
	NetPerInterval   Estimate `json:"net_per_interval"`
	QueuePerInstant  Estimate `json:"queue_per_instant"`
	QueuePerInterval Estimate `json:"queue_per_interval"`

	MeanAllocation Number `json:"mean_allocation"`
	PeakAllocation Number `json:"peak_allocation"` // along Queue
	Replications   int64  `json:"replications"`

	// Queue and Allocated follow one path through many intervals. Point i is at
	// slot (i+1)·Stride.
	Queue, Allocated []float64 `json:"-"`

	// Single shows one ξ between its roots, and cumulative arrivals under their envelope.
	Single AllocationSample `json:"-"`

	Record
}

// AllocationSample is one DBAF and one arrival envelope with independent sample
// paths: the highest of those drawn, and then typical ones. Point i of each is at
// slot i·Step.
type AllocationSample struct {
	Drawn           int
	Step            float64
	DBAF            []float64
	ArrivalEnvelope []float64
	Net             [][]float64 // A(t) − Ct
	Arrivals        [][]float64 // A(t)
}

// Allocate runs the DBAF algorithm and measures how often the allocation is
// crossed, for three seconds unless the scenario sets a time or replications.
func Allocate(ctx context.Context, s Scenario, held bool, opts Options[Allocation]) (a Allocation, err error) {
	if err := s.Validate(); err != nil {
		return a, err
	}
	if !s.stable() {
		return a, input.Errorf("service %s is not above the mean rate, so a busy period never ends: raise service", formatShort(s.service()))
	}
	var plan estimate.Plan
	if err = estimate.Guard(func() (err error) {
		a, plan, err = prepareAllocation(ctx, s, held)
		return err
	}); err != nil {
		return Allocation{}, err
	}
	opts.report(a)

	limit := s.TimeLimit()
	if s.Time == 0 && s.Replications == 0 {
		limit = 3 * time.Second
	}
	ctx, cancel := estimate.WithTimeLimit(ctx, limit, opts.Pause)
	defer cancel()
	summary, _, err := estimate.Run(ctx, plan, opts.goal(s, func(summary estimate.Summary) { opts.report(a.observed(summary)) }))
	return a.observed(summary), err
}

func prepareAllocation(ctx context.Context, s Scenario, held bool) (a Allocation, plan estimate.Plan, err error) {
	link := envelope.Link{Source: s.model().build(s), Service: s.totalService()}
	unknown := newEstimate(nothingSeen)
	a = Allocation{
		Envelope: s.envelope(link.Source), Held: held, Delta: s.delta(), MeanAllocation: noNumber, Record: newRecord(s),
		NetPerInstant: unknown, NetPerInterval: unknown, QueuePerInstant: unknown, QueuePerInterval: unknown,
	}
	dbaf, err := envelope.NewDBAF(link, float64(a.Envelope.BusyPeriod), a.Delta, held)
	if err != nil {
		return a, plan, err
	}
	a.Stride, a.Interval = dbaf.Stride, dbaf.Stride*float64(len(dbaf.Curve))
	rng := random.New(uint64(s.Seed), math.MaxUint64)
	if err = a.follow(ctx, dbaf, rng); err != nil {
		return a, plan, err
	}
	if a.Single, err = sampleAllocation(ctx, link, s, held, rng); err != nil {
		return a, plan, err
	}
	plan, err = dbaf.Rates(ctx)
	return a, plan, err
}

// follow draws the long path.
func (a *Allocation) follow(ctx context.Context, dbaf *envelope.DBAF, rng *random.Stream) error {
	const points, fewestIntervals = 1 << 16, 16
	intervals := max(fewestIntervals, points/int(min(a.Interval, points)))
	intervals = min(intervals, 1024)
	newWalker, err := dbaf.Walkers(ctx, intervals)
	if err != nil {
		return err
	}
	w := newWalker()
	w.Restart(rng)
	for range intervals {
		if err := ctx.Err(); err != nil {
			return err
		}
		w.Advance(rng)
		for t, length := range w.Queue {
			a.Queue, a.Allocated = append(a.Queue, length), append(a.Allocated, w.Allocation(t))
			a.PeakAllocation = max(a.PeakAllocation, Number(w.Allocation(t)))
		}
	}
	return nil
}

func sampleAllocation(ctx context.Context, link envelope.Link, s Scenario, held bool, rng *random.Stream) (AllocationSample, error) {
	const typicalPaths, mostPaths, slotsDrawn = 2, 500, 200_000
	zEpsilon := envelope.Deviations(s.Epsilon)
	dbaf, err := envelope.NewDBAF(link, max(2, link.Root(envelope.Deviations(s.delta()))), s.delta(), held)
	if err != nil {
		// With δ far below ε the root may be out of reach while the busy period is not.
		if dbaf, err = envelope.NewDBAF(link, max(2, link.Root(zEpsilon)), s.delta(), held); err != nil {
			return AllocationSample{}, err
		}
	}
	newWalker, err := dbaf.Walkers(ctx, 1)
	if err != nil {
		return AllocationSample{}, err
	}
	sample := AllocationSample{Step: dbaf.Stride, DBAF: append([]float64{0}, dbaf.Curve...)}
	for i := range sample.DBAF {
		sample.ArrivalEnvelope = append(sample.ArrivalEnvelope, link.Arrivals(zEpsilon, float64(i)*sample.Step))
	}
	sample.Drawn = min(max(slotsDrawn/dbaf.Draws(), typicalPaths+1), mostPaths)
	w, closest := newWalker(), math.Inf(-1)
	sample.Net = make([][]float64, typicalPaths+1)
	for drawn := 0; drawn < sample.Drawn && ctx.Err() == nil; drawn++ {
		w.Restart(rng)
		w.Advance(rng)
		if drawn < typicalPaths {
			sample.Net[drawn+1] = append([]float64{0}, w.Net...)
		} else if height := slices.Max(w.Net); height > closest {
			sample.Net[0], closest = append([]float64{0}, w.Net...), height
		}
	}
	for _, net := range sample.Net {
		arrivals := make([]float64, len(net))
		for i := range net {
			arrivals[i] = net[i] + link.Service*float64(i)*sample.Step
		}
		sample.Arrivals = append(sample.Arrivals, arrivals)
	}
	return sample, ctx.Err()
}

func (a Allocation) observed(summary estimate.Summary) Allocation {
	if summary.Replications == 0 {
		return a
	}
	columns := summary.Columns
	a.NetPerInstant, a.NetPerInterval = newEstimate(columns[envelope.NetInstant]), newEstimate(columns[envelope.NetInterval])
	a.QueuePerInstant, a.QueuePerInterval = newEstimate(columns[envelope.QueueInstant]), newEstimate(columns[envelope.QueueInterval])
	a.MeanAllocation, a.Replications = Number(math.Exp(columns[envelope.MeanAllocation].Log)), summary.Replications
	return a
}
