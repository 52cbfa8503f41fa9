package sim

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Stop is why a run ended. It is empty while the run goes on.
type Stop string

// The reasons to stop.
const (
	StoppedByPrecision    Stop = "precision"
	StoppedByReplications Stop = "replications"
	StoppedByTime         Stop = "time"
	StoppedByInterrupt    Stop = "interrupt"
)

// Record is what every saved result carries, so that it can be repeated.
type Record struct {
	Format   int      `json:"format"`
	Version  string   `json:"version"`
	Seed     int64    `json:"seed"`
	Scenario Scenario `json:"scenario"`
}

func newRecord(s Scenario) Record { return Record{fileFormat, Version(), s.Seed, s} }

// Estimate is a probability with its confidence interval. If nothing was seen,
// P does not exist and the interval ends at an upper limit.
type Estimate struct {
	P                Magnitude    `json:"p"`
	CI               [2]Magnitude `json:"ci"`
	RelativeStdError Number       `json:"relative_std_error"`
	HalfWidth        Number       `json:"relative_half_width"`
}

func newEstimate(v estimate.Value) Estimate {
	e := Estimate{
		P: fromLog(min(v.Log, 0)), CI: [2]Magnitude{fromLog(min(v.LogLow, 0)), fromLog(min(v.LogHigh, 0))},
		RelativeStdError: Number(v.RelativeError), HalfWidth: Number(v.HalfWidth),
	}
	if v.Hits == 0 {
		e.P = noMagnitude
	}
	return e
}

// nothingSeen is the value of a run that has no replications yet.
var nothingSeen = estimate.Value{Log: math.Inf(-1), LogLow: math.Inf(-1), RelativeError: math.Inf(1), HalfWidth: math.Inf(1)}

// Detail is a quantity that only some models or estimators have.
type Detail struct {
	Key   string `json:"key"`
	Label string `json:"label"`
	Value Number `json:"value"`
}

func newDetails(figures []traffic.Figure) []Detail {
	details := make([]Detail, len(figures))
	for i, f := range figures {
		details[i] = Detail{f.Key, f.Label, Number(f.Value)}
	}
	return details
}

func findDetail(details []Detail, key string) (Detail, bool) {
	at := slices.IndexFunc(details, func(d Detail) bool { return d.Key == key })
	if at < 0 {
		return Detail{Value: noNumber}, false
	}
	return details[at], true
}

// Level is the probability that the queue is above a level, in the scenario's
// terms: per source or in total.
type Level struct {
	Level float64 `json:"level"`
	Estimate
}

// Checkpoint is the estimate after some of a run's replications.
type Checkpoint struct {
	Replications int64
	Estimate
}

// Result is an estimate of P(Q > b) with everything needed to judge it.
type Result struct {
	Estimate
	Log10P       Number  `json:"log10_p"`
	Estimator    string  `json:"estimator"` // the one that ran, never auto
	Replications int64   `json:"replications"`
	Hits         int64   `json:"hits"` // replications that contributed
	Seconds      float64 `json:"seconds"`
	SetupSeconds float64 `json:"setup_seconds"` // part of Seconds
	Stopped      Stop    `json:"stopped"`
	Exact        bool    `json:"exact"` // known without simulation

	Warnings []string `json:"warnings"` // reasons to doubt the estimate
	Notes    []string `json:"notes"`

	Horizon int64  `json:"horizon"` // slots that a replication covers
	Stride  int64  `json:"stride"`  // slots between simulated points
	KStar   Number `json:"k_star"`  // the likeliest time to overflow

	// The bounds are rigorous. TruncationBound limits what a steady horizon
	// leaves out, and does not exist for a finite one.
	LowerBound      Magnitude `json:"lower_bound"`
	UpperBound      Magnitude `json:"upper_bound"`
	TruncationBound Magnitude `json:"truncation_bound"`

	// Gain is how many times more replications crude simulation would need.
	Gain Magnitude `json:"gain"`
	// NormalisedVariance is that of one replication, over P squared.
	NormalisedVariance Number `json:"normalised_variance"`
	// Optimality is log E[P̂²]/log P̂ of one replication: 1 for crude simulation, 2 at best.
	Optimality    Number `json:"optimality"`
	EffectiveSize Number `json:"effective_sample_size"`
	LargestShare  Number `json:"largest_weight_share"`

	Details []Detail `json:"details"`

	// Check is the default estimator's short run, made when another was chosen.
	Check *Estimate `json:"check"`

	// A finite buffer's long-run tail, and its fraction of work lost.
	Distribution []Level   `json:"distribution"`
	Loss         *Estimate `json:"loss"`

	Convergence []Checkpoint `json:"-"`

	Record
}

// emptyResult is the result of a run that has not got past its set-up.
func emptyResult(s Scenario) Result {
	return Result{
		Estimate: newEstimate(nothingSeen), Log10P: noNumber, Estimator: s.Estimator, Stride: 1, KStar: noNumber,
		UpperBound: fromLog(0), TruncationBound: noMagnitude, Gain: noMagnitude,
		NormalisedVariance: noNumber, Optimality: noNumber, EffectiveSize: noNumber, LargestShare: noNumber,
		Warnings: []string{}, Notes: []string{}, Details: []Detail{}, Record: newRecord(s),
	}
}

func texts(warnings warn.List) []string {
	texts, _ := warnings.Split()
	return texts
}

// planned adds what is known before the first replication.
func (r Result) planned(plan traffic.Plan) Result {
	r.Horizon, r.Stride, r.KStar = plan.Horizon, max(plan.Stride, 1), Number(plan.KStar)
	r.LowerBound, r.UpperBound = fromLog(plan.LogLower), fromLog(plan.LogUpper)
	r.CI[1] = r.UpperBound
	if s := r.Scenario; s.Horizon == Steady && s.HorizonScale == 0 && !s.finite() {
		r.TruncationBound = fromLog(plan.LogTruncation)
	}
	r.Details = newDetails(plan.Figures)
	r.Notes, r.Warnings = append(r.Notes, plan.Notes...), append(r.Warnings, texts(plan.Warnings)...)
	if plan.Exact {
		r.Estimate = Estimate{P: r.LowerBound, CI: [2]Magnitude{r.LowerBound, r.LowerBound}}
		r.Exact, r.Log10P = true, Number(r.P.Log10())
	}
	return r
}

// observed adds what the replications show.
func (r Result) observed(plan traffic.Plan, summary estimate.Summary) Result {
	if summary.Replications == 0 {
		return r
	}
	r.Estimate, r.Replications, r.Hits = newEstimate(summary.Value), summary.Replications, summary.Hits
	if summary.Hits == 0 && math.IsInf(summary.LogHigh, 1) {
		// Only a count gives an upper limit of its own.
		r.CI[1] = r.UpperBound
	} else if summary.Hits > 0 {
		logP, variance := r.P.log(), summary.RelativeVariance()
		r.Log10P, r.NormalisedVariance = Number(r.P.Log10()), Number(variance)
		r.EffectiveSize, r.LargestShare = Number(summary.EffectiveSize), Number(summary.LargestShare)
		// A finite buffer's replication is a time average, not one trial.
		if !r.Scenario.finite() && r.NormalisedVariance.Exists() {
			r.Gain = fromLog(math.Log(-math.Expm1(logP)) - logP - math.Log(variance))
			r.Optimality = Number(2 + math.Log1p(variance)/logP)
		}
	}
	if plan.Review == nil {
		return r
	}
	findings := plan.Review(summary)
	r.Details = append(slices.Clip(r.Details), newDetails(findings.Figures)...)
	r.Warnings = append(slices.Clip(r.Warnings), texts(findings.Warnings)...)
	for i, level := range findings.Levels {
		r.Distribution = append(r.Distribution, Level{level / r.Scenario.share(), newEstimate(findings.Tail[i])})
	}
	if findings.Loss != nil {
		r.Loss = new(newEstimate(*findings.Loss))
	}
	return r
}
