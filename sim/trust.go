package sim

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// Weights are uneven when they are worth fewer equal ones than
	// leastEffectiveSize, or one of them is more than largestFairShare of the sum.
	leastEffectiveSize = 25
	largestFairShare   = 0.1

	// settled is the number of replications after which a live run is judged.
	settled = 2000

	// disagreement is the number of standard errors at which two estimates
	// differ. Sound ones do so once in two hundred pairs.
	disagreement = 2.8
)

// concluded records why the run stopped, and the doubts that its own numbers raise.
func (r Result) concluded(why Stop) Result {
	r.Stopped = why
	if !r.Exact && (why != "" || r.Replications >= settled) {
		r.Warnings = append(slices.Clip(r.Warnings), r.doubts()...)
	}
	return r
}

func (r Result) doubts() []string {
	if r.Replications == 0 {
		return []string{"The run ended before its first replication, so there is no estimate: allow more time."}
	}
	advice := r.advice()
	if r.Hits == 0 {
		return []string{fmt.Sprintf("No overflow was seen, so there is only an upper limit: %s.", advice)}
	}
	var doubts []string
	switch {
	case r.Estimator == crude && r.Hits < leastEffectiveSize:
		doubts = append(doubts, fmt.Sprintf("Only %d of the replications overflowed, too few to rely on: %s.", r.Hits, advice))
	case r.EffectiveSize < leastEffectiveSize || r.LargestShare > largestFairShare:
		doubts = append(doubts, fmt.Sprintf("A few weights carry the estimate (effective size %.0f, largest %.0f%%), so it may be far off: %s.",
			r.EffectiveSize, 100*r.LargestShare, advice))
	}
	// A bound can be tight, so chance and the stride's correction get some room.
	room := math.Log1p(4*float64(r.RelativeStdError) + 0.01)
	switch logP := r.P.log(); {
	case logP+room < r.LowerBound.log():
		doubts = append(doubts, fmt.Sprintf("The estimate is below the lower bound %v, so it is wrong: %s.", r.LowerBound, advice))
	case logP-room > r.UpperBound.log():
		doubts = append(doubts, fmt.Sprintf("The estimate is above the upper bound %v, so it is wrong: %s.", r.UpperBound, advice))
	}
	return doubts
}

func (r Result) advice() string {
	switch s := r.Scenario; {
	case s.Bias != 1 && r.Estimator != crude:
		return "set the bias back to 1"
	case s.Estimator != auto && r.Estimator != s.estimators()[0]:
		return "try the auto estimator"
	}
	return "run for longer"
}

// needsCheck reports whether s departs from the default estimator. A poor
// change of measure gives a narrow interval around a wrong value, and its own
// weights do not always show it. Counting overflows cannot mislead in that way.
func (s Scenario) needsCheck() bool {
	if s.finite() || s.Estimator == crude || s.estimators()[0] == crude {
		return false
	}
	return s.Bias != 1 || (s.Estimator != auto && s.Estimator != s.estimators()[0])
}

// checkRun is a short run of the default estimator, on random numbers of its own.
func checkRun(ctx context.Context, s Scenario, precision float64, limit time.Duration, opts Options[Result]) (Estimate, error) {
	s = s.within(precision)
	s.Estimator, s.Bias, s.Confidence = auto, 1, 0.95
	s.Seed = int64(random.Derive(uint64(s.Seed), 1) >> 1)
	r, err := simulateFor(ctx, limit, s, opts.quiet())
	if r.EffectiveSize < leastEffectiveSize {
		return newEstimate(nothingSeen), err
	}
	return r.Estimate, err
}

// simulateChecked runs a rough check first, so that a live run is flagged from
// its start, and a sharper one afterwards if the run has outgrown that.
func simulateChecked(ctx context.Context, s Scenario, opts Options[Result]) (Result, error) {
	const roughPrecision, roughTime = 0.1, 500 * time.Millisecond
	check, err := checkRun(ctx, s, roughPrecision, min(roughTime, s.TimeLimit()/4), opts)
	if err != nil {
		return Result{}, err
	}
	live := opts.quiet()
	live.Progress = func(r Result) {
		if r.Replications >= settled {
			r = r.checkedAgainst(check)
		}
		opts.report(r)
	}
	r, err := simulate(ctx, s, live)
	if err != nil {
		return Result{}, err
	}
	// With three quarters of the run's error, the check notices a miss of three
	// half-widths 999 times in 1,000.
	wanted := 0.75 * r.RelativeStdError
	if r.P.Exists() && wanted > 0 && !differ(r.Estimate, check) && !(check.RelativeStdError <= wanted) {
		limit := max(2*time.Second, time.Duration(3*r.Seconds*float64(time.Second)))
		sharper, err := checkRun(ctx, s, min(1.96*float64(wanted), roughPrecision), limit, opts)
		if err != nil {
			return Result{}, err
		}
		if sharper.P.Exists() && !(check.RelativeStdError < sharper.RelativeStdError) {
			check = sharper
		}
	}
	return r.checkedAgainst(check), nil
}

func (r Result) checkedAgainst(check Estimate) Result {
	switch {
	case r.Exact || !r.P.Exists():
		return r
	case !check.P.Exists():
		r.Warnings = append(slices.Clip(r.Warnings), "There was no time to check this estimate against the default estimator.")
		return r
	case differ(r.Estimate, check):
		r.Warnings = append(slices.Clip(r.Warnings), fmt.Sprintf("A check by the default estimator gives %v ± %.2g%%, which disagrees: %s.",
			check.P, 100*check.HalfWidth, r.advice()))
	}
	r.Check = &check
	return r
}

// differ reports whether two estimates are further apart than chance allows.
func differ(a, b Estimate) bool { return standardDistance(a, b) > disagreement }

// standardDistance is the gap between two estimates in standard errors, or NaN
// if either does not exist.
func standardDistance(a, b Estimate) float64 {
	const rounding = 1e-9
	larger := max(a.P.log(), b.P.log())
	x, y := math.Exp(a.P.log()-larger), math.Exp(b.P.log()-larger)
	return math.Abs(x-y) / (math.Hypot(x*float64(a.RelativeStdError), y*float64(b.RelativeStdError)) + rounding)
}
