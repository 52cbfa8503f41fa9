package simulate

// A poor change of measure gives a narrow interval around a wrong value, and its
// own weights do not always show it. So any estimator or bias but the default is
// checked against a short run of the default.

import (
	"context"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// disagreement is the number of standard errors at which two estimates
	// differ. Sound ones do so once in two hundred pairs.
	disagreement = 2.8

	// The first check is quick, so that it does not delay the run.
	roughPrecision, roughTime = 0.1, 500 * time.Millisecond

	// With this share of the run's standard error, the check notices a miss of
	// three half-widths 999 times in 1,000.
	checkErrorShare = 0.75

	// The second check may take this many times as long as the run, and at least minCheckTime.
	checkTimeFactor, minCheckTime = 3, 2 * time.Second
)

// needsCheck reports whether s departs from the default change of measure. Crude
// simulation and splitting change none.
func needsCheck(s scenario.Scenario) bool {
	preferred := s.Estimators()[0]
	for _, unweighted := range []string{scenario.Crude, scenario.Splitting} {
		if s.Estimator == unweighted || preferred == unweighted {
			return false
		}
	}
	return s.Bias != 1 || (s.Estimator != scenario.Auto && s.Estimator != preferred)
}

// checkRun is a short run of the default estimator, on random numbers of its own.
func checkRun(ctx context.Context, s scenario.Scenario, precision float64, limit time.Duration, opts Options) (estimate.Value, error) {
	s = s.ToPrecision(precision)
	s.Estimator, s.Bias, s.Confidence = scenario.Auto, 1, 0.95
	s.Seed = int64(random.Derive(uint64(s.Seed), 1) >> 1)
	o, err := Rough(ctx, limit, s, opts.Quiet())
	if o.Summary.Seen() && o.Summary.EffectiveSize < minEffectiveSize || err != nil {
		return estimate.Unseen(), err
	}
	return o.Value, nil
}

// runChecked makes a rough check first, so that a live run is flagged from its
// start, and a sharper one afterwards if the run has become the more precise.
func runChecked(ctx context.Context, s scenario.Scenario, opts Options) (Outcome, error) {
	check, err := checkRun(ctx, s, roughPrecision, min(roughTime, s.TimeLimit()/4), opts)
	if err != nil {
		return Outcome{}, err
	}
	live := opts.Quiet()
	live.Progress = func(o Outcome) {
		if o.Summary.Replications >= minJudgedReplications {
			o = o.checkedAgainst(check)
		}
		opts.report(o)
	}
	o, err := run(ctx, s, live)
	if err != nil {
		return Outcome{}, err
	}
	wanted := checkErrorShare * o.Value.RelativeError
	if o.Value.Seen() && wanted > 0 && !differ(o.Value, check) && !(check.RelativeError <= wanted) {
		sharper, err := checkRun(ctx, s, min(estimate.Z95*wanted, roughPrecision), max(minCheckTime, checkTimeFactor*o.Elapsed), opts)
		if err != nil {
			return Outcome{}, err
		}
		if sharper.Seen() && !(check.RelativeError < sharper.RelativeError) {
			check = sharper
		}
	}
	return o.checkedAgainst(check), nil
}

func (o Outcome) checkedAgainst(check estimate.Value) Outcome {
	switch {
	case o.Plan.Exact || !o.Value.Seen():
		return o
	case !check.Seen():
		o.Warnings = o.Warnings.With(warn.Unchecked())
		return o
	case differ(o.Value, check):
		o.Warnings = o.Warnings.With(warn.CheckDisagrees(check.Log, check.HalfWidth, o.remedy()))
	}
	o.Check = &check
	return o
}

func differ(a, b estimate.Value) bool { return estimate.Distance(a, b) > disagreement }
