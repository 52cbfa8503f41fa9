package sim

import (
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/simulate"
)

// Replay is what a trace itself does to a queue that starts empty.
type Replay struct {
	Reading
	P          float64 `json:"p"`           // the share of slots with the queue above the buffer level, from 0 to 1
	SlotsAbove int     `json:"slots_above"` // their number
	MaxQueue   float64 `json:"max_queue"`   // in work, from 0
	MeanQueue  float64 `json:"mean_queue"`  // in work, from 0
	Loss       Number  `json:"loss"`        // the fraction of work that a finite buffer drops; none for an unbounded one

	Delay       DelayPercentiles `json:"delay_slots"`         // by share of the time
	DelayByWork DelayPercentiles `json:"delay_slots_by_work"` // by share of the work that is not dropped

	// The same values in random order have the same marginal and no memory.
	ShuffledP        float64 `json:"shuffled_p"`         // as P
	ShuffledMaxQueue float64 `json:"shuffled_max_queue"` // as MaxQueue

	Tail         []ReplayLevel `json:"tail"`          // by rising level, up to the longest queue
	Warnings     []string      `json:"warnings"`      // reasons to doubt the result, a sentence each
	WarningCodes []string      `json:"warning_codes"` // the stable code of each

	Record
}

// ReplayLevel is the share of time above a level. Each share is from 0 to 1.
type ReplayLevel struct {
	Level    float64   `json:"level"`    // in work
	Trace    float64   `json:"trace"`    // in the trace's own order
	Shuffled float64   `json:"shuffled"` // in random order
	Model    Magnitude `json:"model"`    // after [Replay.WithModel], at some of the levels
}

// Replay feeds the trace, as the only source, to the scenario's queue. Of the
// scenario it uses the service, the buffer level, any finite size, the growth, and the seed
// of the shuffle.
func (t *Trace) Replay(ctx context.Context, s Scenario) (Replay, error) {
	if err := t.needValues(); err != nil {
		return Replay{}, err
	}
	replayed, err := t.trace.Replay(ctx, s.spec())
	if err != nil {
		return Replay{}, err
	}
	actual, shuffled, n := replayed.Actual, replayed.Shuffled, float64(len(t.trace.Values))
	r := Replay{
		Reading: t.Reading, SlotsAbove: actual.Above[replayed.Own], MaxQueue: actual.Longest, MeanQueue: actual.Mean,
		Loss: Number(replayed.Loss), ShuffledMaxQueue: shuffled.Longest, Record: newRecord(flatten(replayed.Scenario)),
	}
	for i, level := range replayed.Levels {
		r.Tail = append(r.Tail, ReplayLevel{level, float64(actual.Above[i]) / n, float64(shuffled.Above[i]) / n, noMagnitude})
	}
	r.P, r.ShuffledP = r.Tail[replayed.Own].Trace, r.Tail[replayed.Own].Shuffled
	service := replayed.Scenario.TotalService()
	r.Delay, r.DelayByWork = newDelayPercentiles(replayed.ByTime, service), newDelayPercentiles(replayed.ByWork, service)
	r.Warnings, r.WarningCodes = replayed.Warnings.Split()
	return r, nil
}

// WithModel adds the tail of the scenario's own model, roughly, at every fourth level.
func (r Replay) WithModel(ctx context.Context, opts Options[Replay]) (Replay, error) {
	tail := simulate.TailEstimator{Scenario: r.Scenario.spec(), Options: opts.quiet(), Batches: 1000}
	for i := 0; i < len(r.Tail) && ctx.Err() == nil; i += 4 {
		e, err := tail.Estimate(ctx, r.Scenario.spec().EffectiveService(), r.Tail[i].Level)
		if err != nil {
			return r, err
		}
		r.Tail = slices.Clone(r.Tail)
		r.Tail[i].Model = newEstimate(e).P
		opts.report(r)
	}
	return r, nil
}
