package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/envelope"
	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
)

// sizer carries out one sizing: theory, then rough runs, then two precise ones.
type sizer struct {
	Sizing
	search  search
	opts    Options[Sizing]
	elapsed func() time.Duration
	kStar   float64
	starved bool // a run that mattered ran out of time
}

func newSizer(s Scenario, target Magnitude, solve string, opts Options[Sizing]) (*sizer, error) {
	solve, err := choose("solve", solve, Solvable())
	switch logTarget := target.log(); {
	case err != nil:
		return nil, err
	case !(logTarget < 0 && logTarget > -1e6):
		return nil, input.Errorf("target %s is out of range: give a probability above 0 and below 1, such as 1e-6", target.Text(-1))
	case s.finite():
		return nil, input.Errorf("drop-at %s makes the buffer finite, and sizing needs an unbounded one: leave drop-at out", formatShort(s.DropAt))
	}
	if err := s.validateTraffic(); err != nil {
		return nil, err
	}
	k := newKnob(s, solve)
	if k.start = k.nearest(k.start); k.riskiest >= 1 || solve != "sources" {
		if err := k.with(k.start).Validate(); err != nil {
			return nil, err
		}
	}
	return &sizer{
		Sizing: Sizing{
			Solve: solve, Target: target, Value: noNumber, CI: [2]Number{noNumber, noNumber}, TheoryValue: noNumber,
			Formula: s.model().formulaName, PAtTheory: noMagnitude, DelaySlots: noNumber, DelaySeconds: noNumber,
			HurstRange: []HurstSizing{}, Warnings: []string{}, Notes: []string{}, Solved: s, Record: newRecord(s),
		},
		search: search{knob: k, logTarget: target.log(), slope: 1}, opts: opts, elapsed: estimate.Stopwatch(opts.Pause),
	}, nil
}

// errUnseen ends a search whose estimator cannot see probabilities so small.
var errUnseen = errors.New("no overflow was seen")

// run solves, and turns a search that was cut short into a warning.
func (z *sizer) run(ctx context.Context) error {
	err := z.solve(ctx)
	switch {
	case err == nil:
	case ctx.Err() != nil:
		z.Warnings = append(z.Warnings, "The search was cut short, so the value is rough: allow more time.")
	case errors.Is(err, errUnseen):
		z.unset()
		z.starved = true
		z.Warnings = append(z.Warnings, "The target is rarer than the estimator can see in its share of the time, so there is only theory's value: "+
			"raise the target, or allow far more time.")
	default:
		return err
	}
	return nil
}

func (z *sizer) solve(ctx context.Context) error {
	s, k := z.Scenario, z.search.knob
	if z.Solve == "sources" && k.riskiest < 1 {
		z.conclude(unreachable, probe{logP: 0})
		return nil
	}
	start, err := z.consultTheory(ctx)
	if err != nil {
		return err
	}
	rough := s.within(max(s.Precision, min(0.1, 4*s.Precision)))
	guess, end, err := z.search.home(start, 0.15*min(1, -z.search.logTarget), z.simulator(ctx, rough, false))
	if err != nil {
		return err
	}
	// Near an end of the range, only a precise run can tell on which side the target is.
	if end != found && math.Abs(guess.logP-z.search.logTarget) > 4*guess.stdError {
		z.conclude(end, guess)
		return nil
	}
	c, end, err := z.search.pin(guess, min(max(8*s.Precision, 0.08), 0.6), z.simulator(ctx, s, true))
	switch {
	case err != nil:
		return err
	case end != found:
		z.conclude(end, guess)
	default:
		z.settle(c)
	}
	return nil
}

// consultTheory solves the model's formula, and returns where to start simulating.
func (z *sizer) consultTheory(ctx context.Context) (float64, error) {
	formula := z.search
	if z.Solve != "sources" {
		formula.step = 0
	}
	p, end, err := formula.home(formula.start, 1e-5, func(x float64) (probe, error) {
		s := formula.with(x)
		theory, err := s.familyTheory(ctx, s.model().build(s))
		logP := s.model().formula(theory)
		if math.IsInf(theory.LogUpper, -1) {
			logP = theory.LogUpper
		}
		if err == nil && math.IsNaN(logP) {
			err = input.Errorf("theory has no value")
		}
		return probe{x: x, logP: logP}, cmp.Or(err, ctx.Err())
	})
	if isRefusal(err) {
		return z.search.start, nil
	} else if err != nil {
		return 0, err
	}
	if z.search.slope = formula.slope; end != unreachable {
		z.TheoryValue = Number(p.x)
		if z.Solve == "sources" && p.logP > formula.logTarget {
			z.TheoryValue = Number(formula.nearest(p.x + formula.safer()))
		}
		z.opts.report(z.Sizing)
		return z.search.nearest(float64(z.TheoryValue)), nil
	}
	return z.search.nearest(p.x), nil
}

// simulator measures with the goal of the given scenario. Each run gets a share
// of the time, so that a slow estimator still ends with an answer.
func (z *sizer) simulator(ctx context.Context, goal Scenario, precise bool) func(float64) (probe, error) {
	return func(x float64) (probe, error) {
		s := z.search.with(x)
		s.Precision, s.Replications = goal.Precision, goal.Replications
		if s.Time = z.Scenario.TimeLimit() / 3; !precise {
			s.Time = min(z.Scenario.TimeLimit(), cmp.Or(z.Scenario.Time, time.Minute)) / 12
		}
		s.Time = min(max(s.Time, time.Millisecond), 1000*time.Hour)
		if err := s.Validate(); err != nil {
			return probe{}, err
		}
		share, cancel := estimate.WithTimeLimit(ctx, s.Time, z.opts.Pause)
		defer cancel()
		r, err := runValid(share, s, z.opts.quiet())
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return probe{}, err
		}
		if z.Runs++; z.Runs == 1 && z.TheoryValue.Exists() {
			z.PAtTheory = r.P
		}
		p := probe{x: x, logP: r.P.log(), stdError: float64(r.RelativeStdError)}
		if !r.P.Exists() {
			if min(r.CI[1].log(), r.UpperBound.log()) > z.search.logTarget {
				return p, errUnseen
			}
			return probe{x: x, logP: math.Inf(-1)}, nil
		}
		if precise {
			z.kStar, z.starved = float64(r.KStar), z.starved || r.Stopped == StoppedByTime
			z.warn(r.Warnings...)
		}
		z.set(x)
		z.opts.report(z.Sizing)
		return p, nil
	}
}

func (z *sizer) warn(warnings ...string) {
	for _, warning := range warnings {
		if !slices.Contains(z.Warnings, warning) {
			z.Warnings = append(slices.Clip(z.Warnings), warning)
		}
	}
}

func (z *sizer) set(x float64) {
	z.Value, z.Solved = Number(x), z.search.with(x)
	z.DelaySlots = Number(z.Solved.Buffer / z.Solved.service())
	if z.Solved.Slot > 0 {
		z.DelaySeconds = z.DelaySlots * Number(z.Solved.Slot.Seconds())
	}
}

func (z *sizer) unset() {
	z.Value, z.Solved, z.DelaySlots, z.DelaySeconds = noNumber, z.Scenario, noNumber, noNumber
}

// settle turns a crossing into a value that the knob can take, and its interval.
func (z *sizer) settle(c crossing) {
	k, s := z.search.knob, z.Scenario
	half := envelope.Deviations((1-s.Confidence)/2) * c.stdError
	risky, x, safe := k.at(c.position-half), k.at(c.position), k.at(c.position+half)
	if grain := s.model().grain(s); z.Solve == "service" && grain > 0 && z.kStar >= 1 {
		// P falls in jumps, where service times k* passes a whole grain.
		jump := grain / z.kStar / s.share()
		risky, safe = k.clamp(risky-jump), k.clamp(safe+jump)
	}
	value := k.safeSide(x)
	if near := k.nearest(x); near != value && (near-risky)*k.safer() >= 0 {
		value = near
		z.Notes = append(z.Notes, "P at this value is too close to the target to tell them apart; the interval's other end is safe.")
	}
	risky, safe = k.safeSide(risky), k.safeSide(safe)
	if k.step == 0 {
		// Keep two digits of the interval's width.
		digits := 2 + math.Ceil(math.Log10(value/math.Abs(safe-risky)))
		if digits >= 1 && digits < 15 {
			value, risky, safe = roundTo(value, int(digits)), roundTo(risky, int(digits)), roundTo(safe, int(digits))
		}
	}
	z.set(value)
	z.CI = [2]Number{Number(min(risky, safe)), Number(max(risky, safe))}
	if z.Solve == "sources" && s.PerSource {
		z.Notes = append(z.Notes, "The link grows with the sources, so this is the fewest that meet the target. Turn per-source off for a fixed link.")
	}
}

// conclude states a target that needs no search, or that none can meet.
func (z *sizer) conclude(end finding, last probe) {
	k := z.search.knob
	x, where := k.riskiest, fmt.Sprintf("even with %s %s", z.Solve, formatShort(k.riskiest))
	switch {
	case end == unreachable:
		z.unset()
		if where = fmt.Sprintf("even with %s %s", z.Solve, formatShort(k.safest)); z.Solve == "sources" && k.safest == 1 {
			where = "even with one source"
		}
		z.Notes = append(z.Notes, fmt.Sprintf("The target cannot be met: P is %v %s.", fromLog(last.logP), where))
		return
	case z.Solve == "buffer":
		where = "with no buffer"
	}
	z.set(x)
	z.CI = [2]Number{z.Value, z.Value}
	z.Notes = append(z.Notes, fmt.Sprintf("The target is met %s.", where))
}
