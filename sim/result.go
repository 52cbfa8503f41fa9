package sim

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Stop is why a run ended. It is empty while the run goes on.
type Stop string

// The reasons to stop.
const (
	StoppedByPrecision    = Stop(simulate.ByPrecision)    // "precision"
	StoppedByReplications = Stop(simulate.ByReplications) // "replications"
	StoppedByTime         = Stop(simulate.ByTime)         // "time"
	StoppedByInterrupt    = Stop(simulate.ByInterrupt)    // "interrupt"
	StoppedByBound        = Stop(simulate.ByBound)        // "bound": overflow is too rare to simulate, and theory gives an upper limit
)

// Record is what every saved result carries, so that it can be repeated.
type Record struct {
	Format   int      `json:"format"`   // the version of the file format, from 1
	Version  string   `json:"version"`  // of burstlab, as [Version] gives it
	Seed     int64    `json:"seed"`     // the scenario's
	Scenario Scenario `json:"scenario"` // what was asked
}

func newRecord(s Scenario) Record { return Record{file.Format, Version(), s.Seed, s} }

// Estimate is a probability or a fraction, with its confidence interval. If
// nothing was seen, P does not exist and the interval ends at an upper limit.
type Estimate struct {
	P                Magnitude    `json:"p"`                   // from 0 to 1
	CI               [2]Magnitude `json:"ci"`                  // low and high, at the scenario's confidence
	RelativeStdError Number       `json:"relative_std_error"`  // the standard error over P
	HalfWidth        Number       `json:"relative_half_width"` // of CI, over P
}

func newEstimate(v estimate.Value) Estimate {
	e := Estimate{
		P: fromLog(min(v.Log, 0)), CI: [2]Magnitude{fromLog(min(v.LogLow, 0)), fromLog(min(v.LogHigh, 0))},
		RelativeStdError: Number(v.RelativeError), HalfWidth: Number(v.HalfWidth),
	}
	if !v.Seen() {
		e.P = noMagnitude
	}
	return e
}

// Detail is a quantity that only some models or estimators have.
type Detail struct {
	Key   string `json:"key"`   // stable, in snake case
	Label string `json:"label"` // for people, with the symbol
	Value Number `json:"value"` // in work and slots, over all sources unless the label says otherwise
}

func newDetail(f traffic.Figure) Detail { return Detail{f.Key, f.Label, Number(f.Value)} }

func findDetail(details []Detail, key string) (Detail, bool) {
	at := slices.IndexFunc(details, func(d Detail) bool { return d.Key == key })
	if at < 0 {
		return Detail{Value: noNumber}, false
	}
	return details[at], true
}

// Level is the probability that the queue is above a level.
type Level struct {
	Level float64 `json:"level"` // in work, in the scenario's terms: per source or in total
	Estimate
}

// Checkpoint is the estimate after some of a run's replications.
type Checkpoint struct {
	Replications int64 // so far
	Estimate
}

// Result is an estimate with everything needed to judge it. The estimate is of
// P(Q > b) or, if the scenario sets Loss, of the fraction of work lost.
type Result struct {
	Estimate
	Log10P       Number  `json:"log10_p"`       // which survives where P is too small for a float64
	Estimator    string  `json:"estimator"`     // the one that ran, never auto
	Replications int64   `json:"replications"`  // independent ones, from 0
	Hits         int64   `json:"hits"`          // replications whose value was not 0
	Seconds      float64 `json:"seconds"`       // by the clock, less pauses
	SetupSeconds float64 `json:"setup_seconds"` // the part of Seconds before the first replication
	Stopped      Stop    `json:"stopped"`       // why the run ended
	Exact        bool    `json:"exact"`         // known without simulation

	Warnings     []string `json:"warnings"`      // reasons to doubt the estimate, a sentence each
	WarningCodes []string `json:"warning_codes"` // the stable code of each, as docs/warnings.md lists them
	Notes        []string `json:"notes"`         // plain statements, which raise no doubt

	Horizon int64  `json:"horizon"` // slots that a replication covers
	Stride  int64  `json:"stride"`  // slots between simulated points, from 1
	KStar   Number `json:"k_star"`  // the likeliest time to overflow, in slots

	LowerBound      Magnitude `json:"lower_bound"`      // rigorous; 0 if none is known
	UpperBound      Magnitude `json:"upper_bound"`      // rigorous; 1 if none is known
	TruncationBound Magnitude `json:"truncation_bound"` // on what lies beyond a steady question's Horizon

	// Gain is how many times more replications crude simulation would need. Above
	// the largest float64 it is null in JSON, and Log10Gain still has it.
	Gain      Magnitude `json:"gain"`
	Log10Gain Number    `json:"log10_gain"` // its decimal logarithm

	NormalisedVariance Number `json:"normalised_variance"`   // of one replication, over P squared
	Optimality         Number `json:"optimality"`            // log E[P̂²]/log P̂ of one replication: 1 for crude simulation, 2 at best
	EffectiveSize      Number `json:"effective_sample_size"` // (Σw)²/Σw² of the replications' values, from 1 to Hits
	LargestShare       Number `json:"largest_weight_share"`  // the largest value's share of their sum, up to 1

	Details []Detail  `json:"details"` // the model's and the estimator's own quantities
	Check   *Estimate `json:"check"`   // the default estimator's short run, if another was chosen

	Distribution []Level   `json:"distribution"` // the queue's tail by rising level, if the estimator gives it
	Loss         *Estimate `json:"loss"`         // a finite buffer's fraction of work lost, if it has one

	Convergence []Checkpoint `json:"-"` // the estimate as the replications grew, about 5% apart

	Record
}

func newResult(o simulate.Outcome) Result {
	s, plan, summary := o.Scenario, o.Plan, o.Summary
	r := Result{
		Estimate: newEstimate(o.Value), Estimator: o.Estimator, Replications: summary.Replications, Hits: summary.Hits,
		Seconds: o.Elapsed.Seconds(), SetupSeconds: o.Setup.Seconds(), Stopped: Stop(o.Stop), Exact: plan.Exact,
		Notes: append([]string{}, plan.Notes...), Horizon: plan.Horizon, Stride: max(plan.Stride, 1), KStar: Number(plan.KStar),
		LowerBound: fromLog(plan.LogLower), UpperBound: fromLog(plan.LogUpper), TruncationBound: noMagnitude, Gain: noMagnitude,
		NormalisedVariance: noNumber, Optimality: noNumber, EffectiveSize: noNumber, LargestShare: noNumber,
		Details: convertAll(slices.Concat(plan.Figures, o.Findings.Figures), newDetail), Record: newRecord(flatten(s)),
	}
	r.Warnings, r.WarningCodes = o.Warnings.Split()
	if s.Steady() && !s.Finite() {
		r.TruncationBound = fromLog(plan.LogTruncation)
	}
	if summary.Seen() {
		variance := summary.RelativeVariance()
		r.NormalisedVariance, r.EffectiveSize, r.LargestShare = Number(variance), Number(summary.EffectiveSize),
			Number(summary.LargestShare)
		// Crude simulation of a finite buffer averages over time, so its variance does not follow from P.
		if !s.Finite() && r.NormalisedVariance.Exists() {
			r.Gain = fromLog(simulate.LogCountingVariance(o.Value.Log) - math.Log(variance))
			r.Optimality = Number(2 + math.Log1p(variance)/o.Value.Log)
		}
	}
	r.Log10P, r.Log10Gain = Number(r.P.Log10()), Number(r.Gain.Log10())
	for i, level := range o.Findings.Levels {
		r.Distribution = append(r.Distribution, Level{level / s.TotalsFactor(), newEstimate(o.Findings.Tail[i])})
	}
	for _, c := range o.Convergence {
		r.Convergence = append(r.Convergence, Checkpoint{c.Replications, newEstimate(c.Value)})
	}
	if o.Check != nil {
		r.Check = new(newEstimate(*o.Check))
	}
	if s.Loss {
		r.Loss = new(r.Estimate)
	} else if o.Findings.Loss != nil {
		r.Loss = new(newEstimate(*o.Findings.Loss))
	}
	return r
}

// convertAll never returns nil, so that JSON shows an empty list.
func convertAll[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}
