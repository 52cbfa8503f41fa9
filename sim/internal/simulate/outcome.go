package simulate

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Stop is why a run ended. sim.Stop has the same values.
type Stop string

// The reasons to stop.
const (
	Running        Stop = ""
	ByPrecision    Stop = "precision"
	ByReplications Stop = "replications"
	ByTime         Stop = "time"
	ByInterrupt    Stop = "interrupt"
	ByBound        Stop = "bound"
)

// StopReason says why work under ctx ended, given whether it met the scenario's goal.
func StopReason(ctx context.Context, s scenario.Scenario, met bool) Stop {
	switch {
	case met && s.Replications > 0:
		return ByReplications
	case met:
		return ByPrecision
	case errors.Is(context.Cause(ctx), context.DeadlineExceeded):
		return ByTime
	}
	return ByInterrupt
}

// Outcome is a run so far.
type Outcome struct {
	Scenario  scenario.Scenario
	Estimator string // the one that ran; auto only if set-up did not end

	// Value is the answer: P(Q > b), or the fraction lost. If nothing was seen,
	// its interval ends at the best upper limit.
	Value estimate.Value

	Plan     traffic.Plan
	Summary  estimate.Summary
	Findings traffic.Findings
	Warnings warn.List

	// Check is the default estimator's short run, made when another was chosen.
	Check *estimate.Value

	Setup, Elapsed time.Duration // the second includes the first
	Stop           Stop
	Convergence    []Checkpoint
}

// Checkpoint is the value after some of a run's replications.
type Checkpoint struct {
	Replications int64
	Value        estimate.Value
}

// NotStarted is the outcome of a run that has not got past its set-up.
func NotStarted(s scenario.Scenario) Outcome {
	return Outcome{
		Scenario: s, Estimator: s.Estimator, Value: estimate.Unseen(),
		Plan: traffic.Plan{Bounds: traffic.Bounds{LogLower: math.Inf(-1)}, KStar: math.NaN(), LogTruncation: math.NaN()},
	}
}

// withPlan adds what is known before the first replication.
func (o Outcome) withPlan(plan traffic.Plan) Outcome {
	o.Plan, o.Warnings, o.Value.LogHigh = plan, plan.Warnings, plan.LogUpper
	if plan.Exact {
		o.Value = estimate.Exactly(plan.LogLower)
	}
	return o
}

// withSummary adds what the replications show.
func (o Outcome) withSummary(summary estimate.Summary) Outcome {
	if summary.Replications == 0 {
		return o
	}
	o.Summary, o.Value = summary, summary.Value
	o.Value.Log = min(o.Value.Log, 0)
	if !summary.Seen() && math.IsInf(summary.LogHigh, 1) {
		o.Value.LogHigh = o.Plan.LogUpper // only a count gives an upper limit of its own
	}
	if o.Plan.Review != nil {
		o.Findings = o.Plan.Review(summary)
		o.Warnings = o.Warnings.With(o.Findings.Warnings...)
	}
	return o
}

const (
	// Weights are uneven when they are worth fewer equal ones than
	// minEffectiveSize, or one of them is more than maxWeightShare of the sum.
	minEffectiveSize = 25
	maxWeightShare   = 0.1

	// minJudgedReplications is the number after which a run that goes on is
	// judged. Before that, every run's weights are uneven.
	minJudgedReplications = 2000
)

// stopped records why the run ended, and the warnings that its own numbers raise.
func (o Outcome) stopped(why Stop) Outcome {
	o.Stop = why
	if !o.Plan.Exact && (why != Running || o.Summary.Replications >= minJudgedReplications) {
		o.Warnings = o.Warnings.With(o.diagnose()...)
	}
	return o
}

func (o Outcome) diagnose() (warnings warn.List) {
	summary, remedy := o.Summary, o.remedy()
	switch {
	case summary.Replications == 0:
		return warn.List{warn.NoReplications()}
	case o.Stop == ByBound:
		return warn.List{warn.OnlyBound()}
	case !summary.Seen():
		return warn.List{warn.NoOverflow(remedy)}
	case o.Estimator == scenario.Crude && summary.Hits < minEffectiveSize:
		warnings = warn.List{warn.FewOverflows(summary.Hits, remedy)}
	case summary.EffectiveSize < minEffectiveSize || summary.LargestShare > maxWeightShare:
		warnings = warn.List{warn.UnevenWeights(summary.EffectiveSize, summary.LargestShare, remedy)}
	}
	// A bound can be tight, so allow for chance, and for a stride's correction.
	const standardErrors, correctionError = 4, 0.01
	switch margin := math.Log1p(standardErrors*summary.RelativeError + correctionError); {
	case o.Value.Log+margin < o.Plan.LogLower:
		return warnings.With(warn.BelowBound(o.Plan.LogLower, remedy))
	case o.Value.Log-margin > o.Plan.LogUpper:
		return warnings.With(warn.AboveBound(o.Plan.LogUpper, remedy))
	}
	return warnings
}

// aimsAtOverflow reports whether the run has the default change of measure, under which overflow is common.
func (o Outcome) aimsAtOverflow() bool {
	return o.remedy() == warn.RunLonger && o.Estimator != scenario.Crude && o.Estimator != scenario.Splitting
}

func (o Outcome) remedy() warn.Remedy {
	switch s := o.Scenario; {
	case s.Bias != 1 && o.Estimator != scenario.Crude:
		return warn.ResetBias
	case s.Estimator != scenario.Auto && o.Estimator != s.Estimators()[0]:
		return warn.UseAuto
	}
	return warn.RunLonger
}

// LogCountingVariance is the logarithm of (1 − p)/p: the variance of one trial of
// crude simulation, over p squared.
func LogCountingVariance(logP float64) float64 { return math.Log(-math.Expm1(logP)) - logP }
