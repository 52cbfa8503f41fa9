package sim

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"
)

// Entry is one estimator's showing in a comparison.
type Entry struct {
	Result

	// Error says why the estimator could not run. It then has no estimate.
	Error string `json:"error,omitempty"`

	// SecondsToOnePercent is the processor time that ±1% at 95% would take.
	SecondsToOnePercent Number `json:"seconds_to_one_percent"`

	// Efficiency is crude simulation's variance times its time, over this one's.
	Efficiency Magnitude `json:"efficiency"`

	// Disagrees marks an estimate that chance cannot reconcile with the rest.
	Disagrees bool `json:"disagrees"`
}

// Comparison is a race between every estimator that applies to a scenario.
type Comparison struct {
	Results     []Entry `json:"results"`
	SecondsEach float64 `json:"seconds_each"`
	Interrupted bool    `json:"interrupted"`

	Record
}

// Compare gives each estimator the scenario's Time, or a second, on one
// processor, with its set-up counted. With Replications set, each runs that many
// instead. With Progress set, shorter heats come first.
func Compare(ctx context.Context, s Scenario, opts Options[Comparison]) (Comparison, error) {
	s.Estimator = auto
	if err := s.Validate(); err != nil {
		return Comparison{}, err
	}
	budget := cmp.Or(s.Time, time.Second)
	c := Comparison{SecondsEach: budget.Seconds(), Record: newRecord(s)}
	for _, name := range s.estimators() {
		s.Estimator = name
		c.Results = append(c.Results, Entry{Result: emptyResult(s), SecondsToOnePercent: noNumber, Efficiency: noMagnitude})
	}
	heats := []time.Duration{budget}
	if s.Replications > 0 {
		heats[0] = s.TimeLimit()
	}
	if opts.Progress != nil {
		heats = slices.Insert(heats, 0, min(budget/30, 30*time.Millisecond), min(budget/6, time.Second))
	}
	check := newEstimate(nothingSeen)
	if s.Estimator = auto; s.needsCheck() {
		var err error
		if check, err = checkRun(ctx, s, 0.01, budget/2, opts.quiet()); err != nil {
			return Comparison{}, err
		}
	}
	for heat, limit := range heats {
		for i := 0; i < len(c.Results) && ctx.Err() == nil; i++ {
			c.Results = slices.Clone(c.Results)
			if err := c.Results[i].race(ctx, limit, heat == len(heats)-1, opts.Pause); err != nil {
				return Comparison{}, err
			}
			c.judge(check)
			opts.report(c)
		}
	}
	c.Interrupted = ctx.Err() != nil
	return c, nil
}

// race runs the entry's estimator for its time, however precise it gets.
func (e *Entry) race(ctx context.Context, limit time.Duration, final bool, pause *Pause) error {
	r, err := simulateFor(ctx, limit, e.Scenario, Options[Result]{Workers: 1, Pause: pause, untilTime: true})
	if isRefusal(err) {
		e.Error = err.Error()
		return nil
	}
	if r.Convergence = nil; !final {
		r.Stopped = ""
	}
	if r.Replications >= e.Replications {
		e.Result = r
	}
	return err
}

// judge compares the entries with each other, and with a check if there is one.
func (c *Comparison) judge(check Estimate) {
	for i := range c.Results {
		e := &c.Results[i]
		against, with := 0, 0
		for j, other := range c.Results {
			if j == i || !e.P.Exists() || !other.P.Exists() || other.EffectiveSize < leastEffectiveSize {
				continue
			}
			if irreconcilable(e.Estimate, other.Estimate) {
				against++
			} else {
				with++
			}
		}
		if e.Disagrees = against > with; check.P.Exists() {
			e.Disagrees = irreconcilable(e.Estimate, check)
		}
		if e.P.Exists() && !e.Exact {
			halfWidths := 196 * float64(e.RelativeStdError)
			e.SecondsToOnePercent = Number(e.SetupSeconds + (e.Seconds-e.SetupSeconds)*halfWidths*halfWidths)
			e.Efficiency = fromLog(c.logCrudeEffort(e.P) - e.logEffort(e.logVariance()))
		}
	}
}

// irreconcilable is stricter than differ, since a comparison tests many pairs.
func irreconcilable(a, b Estimate) bool { return standardDistance(a, b) > 3.5 }

func (e Entry) logVariance() float64 { return math.Log(float64(e.NormalisedVariance)) }

// logEffort is a replication's normalised variance times its time.
func (e Entry) logEffort(logVariance float64) float64 {
	return logVariance + math.Log((e.Seconds-e.SetupSeconds)/float64(e.Replications))
}

// logCrudeEffort needs no overflow from crude simulation of an unbounded queue,
// whose normalised variance is (1 − p)/p.
func (c *Comparison) logCrudeEffort(p Magnitude) float64 {
	at := slices.IndexFunc(c.Results, func(e Entry) bool { return e.Estimator == crude })
	counted := c.Results[at]
	if c.Scenario.finite() || counted.Hits >= leastEffectiveSize || p == counted.P {
		return counted.logEffort(counted.logVariance())
	}
	return counted.logEffort(math.Log(-math.Expm1(p.log())) - p.log())
}
