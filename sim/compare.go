package sim

import (
	"cmp"
	"context"
	"time"

	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
)

// Entry is one estimator's showing in a comparison.
type Entry struct {
	Result

	// Error says why the estimator could not run. It then has no estimate.
	Error string `json:"error,omitempty"`

	// SecondsToOnePercent is the processor time that ±1% at 95% would take, set-up included.
	// Where crude simulation sees too few overflows, its time is worked out from the default's estimate.
	SecondsToOnePercent Number `json:"seconds_to_one_percent"`

	// Efficiency is crude simulation's variance times its time, over this one's.
	// Above the largest float64 it is null in JSON, and Log10Efficiency still has it.
	Efficiency      Magnitude `json:"efficiency"`
	Log10Efficiency Number    `json:"log10_efficiency"` // its decimal logarithm

	// Disagrees marks an estimate that chance cannot reconcile with the rest.
	Disagrees bool `json:"disagrees"`
}

// Comparison is a race between every estimator that applies to a scenario.
type Comparison struct {
	Results     []Entry `json:"results"`      // the default estimator's first
	SecondsEach float64 `json:"seconds_each"` // of one processor, unless the scenario sets Replications
	Interrupted bool    `json:"interrupted"`  // so the estimators did not get equal time

	Record
}

// Compare gives each estimator the scenario's Time, or a second, on one
// processor, with its set-up counted. With Replications set, each runs that many
// instead. With Progress set, shorter rounds come first.
func Compare(ctx context.Context, s Scenario, opts Options[Comparison]) (Comparison, error) {
	s.Estimator = scenario.Auto
	if err := s.Validate(); err != nil {
		return Comparison{}, err
	}
	budget := cmp.Or(s.Time, time.Second)
	convert := func(entries []simulate.Entry) Comparison {
		return Comparison{convertAll(entries, newEntry), budget.Seconds(), ctx.Err() != nil, newRecord(s)}
	}
	entries, err := simulate.Compare(ctx, s.spec(), budget, opts.quiet(), progressOf(opts, convert))
	if err != nil {
		return Comparison{}, err
	}
	return convert(entries), nil
}

func newEntry(e simulate.Entry) Entry {
	entry := Entry{
		Result: newResult(e.Outcome), SecondsToOnePercent: Number(e.SecondsToOnePercent), Efficiency: fromLog(e.LogEfficiency),
		Disagrees: e.Disagrees,
	}
	entry.Log10Efficiency = Number(entry.Efficiency.Log10())
	if e.Refusal != nil {
		entry.Error = e.Refusal.Error()
	}
	return entry
}
