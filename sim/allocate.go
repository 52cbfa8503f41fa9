package sim

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/envelope"
	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/simulate"
)

// Allocation is the DBAF algorithm at work on a scenario, in totals over the
// sources. A finite buffer's size limits the queue and its allocation.
type Allocation struct {
	Envelope Envelope `json:"envelope"` // the theory behind it
	Held     bool     `json:"held"`     // ξ stays at its peak until the restart
	Delta    float64  `json:"delta"`    // δ, also where the scenario leaves it to ε

	Interval float64 `json:"interval"` // slots between restarts
	Stride   float64 `json:"stride"`   // slots between watched instants

	// Theory promises only that NetPerInstant is δ, or less if held.
	NetPerInstant    Estimate `json:"net_per_instant"`    // the share of instants with A(t) − Ct above ξ
	NetPerInterval   Estimate `json:"net_per_interval"`   // the share of intervals with such an instant
	QueuePerInstant  Estimate `json:"queue_per_instant"`  // the share of instants with the real queue above its allocation
	QueuePerInterval Estimate `json:"queue_per_interval"` // the share of intervals with such an instant

	MeanAllocation Number `json:"mean_allocation"` // in work, over all the replications
	PeakAllocation Number `json:"peak_allocation"` // in work, along Allocated
	Replications   int64  `json:"replications"`    // of several intervals each

	// Queue and Allocated follow one path through many intervals, in work. Point i
	// is at slot (i+1)·Stride.
	Queue, Allocated []float64 `json:"-"`

	// Single shows one ξ between its roots, and cumulative arrivals under their envelope.
	Single AllocationSample `json:"-"`

	Record
}

// AllocationSample is one DBAF and one arrival envelope with independent sample
// paths: the highest of those drawn, and then typical ones. All are in work, and
// point i of each is at slot i·Step.
type AllocationSample struct {
	Drawn           int         // the number of paths that the highest was picked from
	Step            float64     // slots between points, from 1
	DBAF            []float64   // ξ(t)
	ArrivalEnvelope []float64   // mt + z(ε)s(t)
	Net             [][]float64 // A(t) − Ct
	Arrivals        [][]float64 // A(t)
}

// Allocate runs the DBAF algorithm and measures how often the allocation is
// crossed, for three seconds unless the scenario sets a time or replications.
func Allocate(ctx context.Context, s Scenario, held bool, opts Options[Allocation]) (a Allocation, err error) {
	const defaultTime = 3 * time.Second
	if err := cmp.Or(s.Validate(), s.spec().NeedFirstCome("the envelope")); err != nil {
		return a, err
	}
	if !s.spec().Stable() {
		return a, input.Errorf("service %s is not above the mean rate, so a busy period never ends: raise service",
			param.Short(s.spec().EffectiveService()))
	}
	elapsed := estimate.Stopwatch(opts.Pause)
	var plan estimate.Plan
	if err = simulate.Within(ctx, s.spec(), opts.Pause, func(ctx context.Context) (err error) {
		a, plan, err = prepareAllocation(ctx, s, held)
		return err
	}); err != nil {
		return Allocation{}, err
	}
	opts.report(a)

	limit := s.TimeLimit() - elapsed()
	if s.Time == 0 && s.Replications == 0 {
		limit = defaultTime
	}
	ctx, cancel := estimate.WithTimeLimit(ctx, limit, opts.Pause)
	defer cancel()
	summary, _, err := estimate.Run(ctx, plan, opts.quiet().Goal(s.spec(), progressOf(opts, a.withSummary)))
	return a.withSummary(summary), err
}

func prepareAllocation(ctx context.Context, s Scenario, held bool) (a Allocation, plan estimate.Plan, err error) {
	spec, unseen := s.spec(), newEstimate(estimate.Unseen())
	link := envelope.Link{Source: spec.TotalTraffic(), Service: spec.TotalService(), Capacity: spec.Capacity()}
	a = Allocation{
		Held: held, Delta: spec.EffectiveDelta(), MeanAllocation: noNumber, Record: newRecord(s),
		NetPerInstant: unseen, NetPerInterval: unseen, QueuePerInstant: unseen, QueuePerInterval: unseen,
	}
	a.Envelope, err = newEnvelope(ctx, spec)
	if err != nil {
		return a, plan, err
	}
	dbaf, err := envelope.NewDBAF(link, float64(a.Envelope.BusyPeriod), a.Delta, held)
	if err != nil {
		return a, plan, err
	}
	rng := random.New(uint64(s.Seed), math.MaxUint64) // a stream that no batch draws from
	a.Queue, a.Allocated, err = dbaf.LongPath(ctx, rng)
	if err != nil {
		return a, plan, err
	}
	sample, err := envelope.DrawSample(ctx, link, s.Epsilon, a.Delta, held, rng)
	if err != nil {
		return a, plan, err
	}
	a.Stride, a.Interval, a.PeakAllocation, a.Single = dbaf.Stride, dbaf.Interval(), Number(slices.Max(a.Allocated)),
		AllocationSample(sample)
	plan, err = dbaf.Rates(ctx)
	return a, plan, err
}

func (a Allocation) withSummary(summary estimate.Summary) Allocation {
	if summary.Replications == 0 {
		return a
	}
	columns := summary.Columns
	a.NetPerInstant, a.NetPerInterval = newEstimate(columns[envelope.NetInstant]), newEstimate(columns[envelope.NetInterval])
	a.QueuePerInstant, a.QueuePerInterval = newEstimate(columns[envelope.QueueInstant]), newEstimate(columns[envelope.QueueInterval])
	a.MeanAllocation, a.Replications = Number(math.Exp(columns[envelope.MeanAllocation].Log)), summary.Replications
	return a
}
