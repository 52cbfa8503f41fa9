package simulate

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

const (
	// benchmarkPrecision is the relative half-width at which estimators are compared.
	benchmarkPrecision = 0.01

	// pairwiseDisagreement is above disagreement, since a comparison tests many pairs.
	pairwiseDisagreement = 3.5
)

// Entry is one estimator's showing in a comparison. A figure that does not exist is NaN.
type Entry struct {
	Outcome
	Refusal error // why the estimator could not run

	SecondsToOnePercent float64 // of one processor, at 95%
	LogEfficiency       float64 // crude simulation's variance times its time, over this one's
	Disagrees           bool
}

// Compare runs each estimator that applies on one processor, for the budget or
// for the scenario's replications. With progress set, two shorter rounds come
// first, so that every estimator has something to show soon.
func Compare(ctx context.Context, s scenario.Scenario, budget time.Duration, opts Options, progress func([]Entry)) ([]Entry, error) {
	var entries []Entry
	for _, s.Estimator = range s.Estimators() {
		entries = append(entries, Entry{Outcome: NotStarted(s), SecondsToOnePercent: math.NaN(), LogEfficiency: math.NaN()})
	}
	rounds := []time.Duration{budget}
	if s.Replications > 0 {
		rounds[0] = s.TimeLimit()
	}
	if progress != nil {
		rounds = slices.Insert(rounds, 0, min(budget/30, 30*time.Millisecond), min(budget/6, time.Second))
	}
	check := estimate.Unseen()
	s.Estimator = scenario.Auto
	if needsCheck(s) {
		var err error
		check, err = checkRun(ctx, s, benchmarkPrecision, budget/2, opts)
		if err != nil {
			return nil, err
		}
	}
	for round, limit := range rounds {
		for i := 0; i < len(entries) && ctx.Err() == nil; i++ {
			if err := entries[i].run(ctx, limit, round == len(rounds)-1, opts.Pause); err != nil {
				return nil, err
			}
			judge(entries, check)
			if progress != nil {
				progress(entries)
			}
		}
	}
	return entries, nil
}

// run gives the entry's estimator all its time, however precise it gets.
func (e *Entry) run(ctx context.Context, limit time.Duration, final bool, pause *estimate.Pause) error {
	o, err := Rough(ctx, limit, e.Scenario, Options{Workers: 1, Pause: pause, untilTime: true})
	if IsRefusal(err) {
		e.Refusal = err
		return nil
	}
	o.Convergence = nil
	if !final {
		o.Stop = Running
	}
	if o.Summary.Replications >= e.Summary.Replications {
		e.Outcome = o
	}
	return err
}

// judge works out each entry's speed. It marks one that disagrees with the
// check or, if there is none, with most of the other sound entries.
func judge(entries []Entry, check estimate.Value) {
	crude := &entries[slices.IndexFunc(entries, func(e Entry) bool { return e.Estimator == scenario.Crude })]
	for i := range entries {
		e := &entries[i]
		against, with := 0, 0
		for j, other := range entries {
			switch distance := estimate.Distance(e.Value, other.Value); {
			case j == i || math.IsNaN(distance) || other.Summary.EffectiveSize < minEffectiveSize:
			case distance > pairwiseDisagreement:
				against++
			default:
				with++
			}
		}
		e.Disagrees = against > with
		if check.Seen() {
			e.Disagrees = estimate.Distance(e.Value, check) > pairwiseDisagreement
		}
		if e.Summary.Seen() {
			// The time to a precision grows with the square of the half-width over it.
			ratio := estimate.Z95 * e.Value.RelativeError / benchmarkPrecision
			e.SecondsToOnePercent = e.Setup.Seconds() + (e.Elapsed-e.Setup).Seconds()*ratio*ratio
			e.LogEfficiency = crude.logCrudeEffort(e.Value.Log) - e.logEffort(e.logVariance())
		}
	}
	// Crude simulation seldom sees enough to tell its own time, which then follows from the default estimator's p.
	if best := entries[0]; best.Summary.Seen() && crude.Summary.Replications > 0 {
		const ratio = estimate.Z95 / benchmarkPrecision
		crude.SecondsToOnePercent = crude.Setup.Seconds() + math.Exp(crude.logCrudeEffort(best.Value.Log))*ratio*ratio
	}
}

func (e Entry) logVariance() float64 {
	if !e.Summary.Seen() {
		return math.NaN()
	}
	return math.Log(e.Summary.RelativeVariance())
}

// logEffort is a replication's normalised variance times its time.
func (e Entry) logEffort(logVariance float64) float64 {
	return logVariance + math.Log((e.Elapsed-e.Setup).Seconds()/float64(e.Summary.Replications))
}

// logCrudeEffort is the effort of crude simulation, which e is. For an unbounded
// queue it need not have seen an overflow, since its variance follows from p.
func (e Entry) logCrudeEffort(logP float64) float64 {
	if e.Scenario.Finite() || e.Summary.Hits >= minEffectiveSize || logP == e.Value.Log {
		return e.logEffort(e.logVariance())
	}
	return e.logEffort(LogCountingVariance(logP))
}
