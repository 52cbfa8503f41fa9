// Package solve finds the buffer, delay, service or number of sources at which a
// scenario meets a target: a root search on a function that is known only through
// noisy simulation. It solves the model's formula first, then takes secant steps
// on rough runs, and ends with two precise runs on either side of the root.
package solve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Keys lists the parameters that can be solved for.
func Keys() []string { return []string{"buffer", "service", "sources", "delay"} }

// Problem asks for the value of one parameter at which the answer equals a target.
type Problem struct {
	Scenario  scenario.Scenario
	Key       string  // one of Keys
	LogTarget float64 // natural
}

// Solution is a search so far. Values are in the scenario's terms, and NaN if
// they do not exist.
type Solution struct {
	Value, Low, High float64 // the root, and its confidence interval
	Solved           scenario.Scenario

	TheoryValue  float64 // where the model's formula meets the target
	LogPAtTheory float64 // what simulation gives there

	Unreachable bool // no value meets the target
	Runs        int
	OutOfTime   bool // a run that mattered ended by its time limit
	Warnings    warn.List
	Notes       []string
}

// Solver carries out one search.
type Solver struct {
	Problem
	Solution

	search   search
	opts     simulate.Options
	progress func(Solution)
	kStar    float64 // of the last precise run
	exact    bool    // the last answer above 0 needed no simulation
}

// New checks a problem, and returns its solver. Progress may be nil.
func New(p Problem, opts simulate.Options, progress func(Solution)) (*Solver, error) {
	const minLogTarget = -1e6 // beyond it, rounding spoils the estimators
	s := p.Scenario
	var err error
	p.Key, err = param.Choose("solve", p.Key, Keys())
	switch {
	case err != nil:
		return nil, err
	case !(p.LogTarget < 0 && p.LogTarget > minLogTarget):
		return nil, input.Errorf("target %s is out of range: give a probability above 0 and below 1, such as 1e-6",
			param.FromLog(p.LogTarget, 3))
	case p.Key == "buffer" && s.Finite() && !s.Loss:
		return nil, input.Errorf("drop-at %s fixes the buffer's size, which is to be found: leave drop-at out, "+
			"and give loss to size a buffer that drops work",
			s.ShowAmount(s.DropAt))
	case p.Key == "delay" && s.Loss:
		return nil, input.Errorf("solve delay finds how long work waits, and loss asks how much is dropped: " +
			"solve for the buffer, or leave loss out")
	case p.Key == "service" && s.ServiceVaries():
		return nil, input.Errorf("capacity takes the service from a trace, so there is none to find: give --solve delay, buffer or sources")
	case p.Key == "delay" && s.Finite() && !s.FirstCome():
		return nil, input.Errorf("solve delay with drop-at needs a first-come link of constant speed: leave drop-at out")
	case p.Key != "service" && !s.PerSource && s.Starved():
		return nil, s.CheckAhead()
	}
	if err := s.ValidateTraffic(); err != nil {
		return nil, err
	}
	if p.FindsLevel() && s.LevelKey() != p.Key {
		// The question is about the unknown, whichever of the two the scenario has.
		v := p.variable()
		s = v.with(v.nearest(v.start))
		p.Scenario = s
	}
	v := p.variable()
	z := &Solver{Problem: p, opts: opts.Quiet(), progress: progress}
	v.start = v.nearest(v.start)
	z.search = search{variable: v, logTarget: p.LogTarget, slope: 1}
	nan := math.NaN()
	z.Solution = Solution{Value: nan, Low: nan, High: nan, TheoryValue: nan, LogPAtTheory: nan, Solved: s}
	if _, overloaded := z.overloaded(); overloaded {
		return z, nil
	}
	return z, v.with(v.start).Validate()
}

// overloaded reports whether the load alone rules out the target, and if so the
// logarithm of the least answer. One source may be too many, and no buffer loses
// less than the share of the work that exceeds the service.
func (z *Solver) overloaded() (logLeast float64, is bool) {
	s := z.search.with(z.search.safest)
	if s.Loss && !s.Stable() && s.MeanRate() > s.AheadMean() {
		logLeast = math.Log1p(-(s.TotalService() - s.AheadMean()) / (s.MeanRate() - s.AheadMean()))
		is = z.Key == "buffer" && logLeast >= z.LogTarget
	}
	return logLeast, is || (z.Key == "sources" && z.search.riskiest < 1)
}

// ErrUnseen ends a search whose estimator cannot see probabilities so small.
var ErrUnseen = errors.New("no overflow was seen")

// Run searches until it is done or ctx ends, which leaves a rough value and a warning.
func (z *Solver) Run(ctx context.Context) error {
	switch err := z.solve(ctx); {
	case err == nil:
	case ctx.Err() != nil:
		z.Warnings = z.Warnings.With(warn.SearchCutShort())
	case errors.Is(err, ErrUnseen):
		z.Value, z.Solved, z.OutOfTime = math.NaN(), z.Scenario, true
		z.Warnings = z.Warnings.With(warn.TargetTooRare())
	default:
		return err
	}
	return nil
}

const (
	// A rough run is roughFactor times less precise than asked, but within roughPrecision.
	roughFactor, roughPrecision = 4, 0.1

	// The formula's search and the rough one end within these distances of the target, in log P.
	formulaTolerance, roughTolerance = 1e-5, 0.15

	// The precise runs lie spreadFactor times the precision apart in log P, so that
	// their noise does not swamp the slope, and within these limits.
	spreadFactor, minSpread, maxSpread = 8, 0.08, 0.6

	// decisiveErrors is the number of standard errors at which a rough run at an end
	// of the range shows on which side the target is.
	decisiveErrors = 4

	// A precise and a rough run get these fractions of the time, so that a slow
	// estimator still ends with an answer.
	preciseTimeDivisor, roughTimeDivisor = 3, 12
)

func (z *Solver) solve(ctx context.Context) error {
	s := z.Scenario
	if logLeast, overloaded := z.overloaded(); overloaded {
		z.stateEnd(unreachable, probe{logP: logLeast})
		return nil
	}
	start, err := z.solveFormula(ctx, formulaTolerance)
	if err != nil {
		return err
	}
	rough := s.ToPrecision(max(s.Precision, min(roughPrecision, roughFactor*s.Precision)))
	rough.Time = cmp.Or(s.Time, time.Minute) / roughTimeDivisor
	guess, end, err := z.search.secantSearch(start, roughTolerance*min(1, -z.LogTarget), z.simulator(ctx, rough, false))
	if err != nil {
		return err
	}
	if end != found && math.Abs(guess.logP-z.LogTarget) > decisiveErrors*guess.stdError {
		z.stateEnd(end, guess)
		return nil
	}
	s.Time = s.TimeLimit() / preciseTimeDivisor
	var c crossing
	if z.exact && z.Key != "sources" {
		// The replay of a trace falls in steps, with no slope to follow and no noise to fear.
		c, end, err = z.search.exactRoot(guess.x, z.simulator(ctx, s, false))
		if err == nil && end == found {
			_, err = z.simulator(ctx, s, true)(z.search.at(c.position)) // for its warnings
		}
	} else {
		c, end, err = z.search.refineRoot(guess, min(max(spreadFactor*s.Precision, minSpread), maxSpread), z.simulator(ctx, s, true))
	}
	switch {
	case err != nil:
		return err
	case end != found:
		z.stateEnd(end, guess)
	default:
		z.stateRoot(c)
	}
	return nil
}

// solveFormula returns where to start simulating. The formula is for P(Q > b) in an
// unbounded buffer, so for a finite one it is only that start, and is not reported.
func (z *Solver) solveFormula(ctx context.Context, tolerance float64) (float64, error) {
	formula := z.search
	if z.Key != "sources" {
		formula.step = 0
	}
	p, end, err := formula.secantSearch(formula.start, tolerance, func(x float64) (probe, error) {
		s := formula.with(x)
		if s.Finite() {
			s = s.Unbounded()
			if !s.Stable() {
				return probe{x: x}, nil // the unbounded queue is sure to overflow
			}
		}
		theory, err := simulate.Theory(ctx, s)
		logP := s.Formula().LogP(theory)
		if math.IsInf(theory.LogUpper, -1) {
			logP = theory.LogUpper
		}
		if err == nil && math.IsNaN(logP) {
			err = input.Errorf("theory has no value")
		}
		return probe{x: x, logP: logP}, cmp.Or(err, ctx.Err())
	})
	if simulate.IsRefusal(err) {
		return z.search.start, nil
	} else if err != nil {
		return 0, err
	}
	if end == unreachable && z.Scenario.Finite() {
		return z.search.start, nil // the formula knows nothing of a load of 1 or more
	}
	z.search.slope = formula.slope
	if end == unreachable || z.Scenario.Finite() {
		return z.search.nearest(p.x), nil
	}
	z.TheoryValue = p.x
	if z.Key == "sources" && p.logP > z.LogTarget {
		z.TheoryValue = formula.nearest(p.x + formula.safer())
	}
	z.report()
	return z.search.nearest(z.TheoryValue), nil
}

// simulator measures with the stopping rule and the time limit of the given scenario.
func (z *Solver) simulator(ctx context.Context, goal scenario.Scenario, precise bool) func(float64) (probe, error) {
	return func(x float64) (probe, error) {
		const maxTime = 1000 * time.Hour // within the parameter's range
		s := z.search.with(x)
		s.Precision, s.Replications, s.Time = goal.Precision, goal.Replications, min(max(goal.Time, time.Millisecond), maxTime)
		o, err := z.runOnce(ctx, s)
		if err == nil && o.Stop == simulate.ByTime && !o.Value.Seen() && (o.Summary.Replications == 0 || o.Estimator != scenario.Crude) {
			// The run's share of the time went on set-up, which says nothing of the target.
			s.Time = min(z.Scenario.TimeLimit(), maxTime)
			o, err = z.runOnce(ctx, s)
		}
		if err != nil {
			return probe{}, err
		}
		z.Runs++
		if !o.Value.Seen() {
			if min(o.Value.LogHigh, o.Plan.LogUpper) > z.LogTarget {
				return probe{}, ErrUnseen
			}
			return probe{x: x, logP: math.Inf(-1)}, nil
		}
		if !math.IsInf(o.Value.Log, -1) {
			z.exact = o.Plan.Exact
		}
		if z.Runs == 1 && !math.IsNaN(z.TheoryValue) {
			z.LogPAtTheory = o.Value.Log
		}
		if precise {
			z.kStar, z.OutOfTime = o.Plan.KStar, z.OutOfTime || o.Stop == simulate.ByTime
			z.Warnings = z.Warnings.With(o.Warnings...)
		}
		z.Value, z.Solved = x, z.search.with(x)
		z.report()
		return probe{x: x, logP: o.Value.Log, stdError: o.Value.RelativeError}, nil
	}
}

func (z *Solver) runOnce(ctx context.Context, s scenario.Scenario) (simulate.Outcome, error) {
	if err := s.Validate(); err != nil {
		return simulate.Outcome{}, err
	}
	limited, cancel := estimate.WithTimeLimit(ctx, s.Time, z.opts.Pause)
	defer cancel()
	o, err := simulate.Run(limited, s, z.opts)
	return o, cmp.Or(err, ctx.Err())
}

func (z *Solver) report() {
	if z.progress != nil {
		z.progress(z.Solution)
	}
}
