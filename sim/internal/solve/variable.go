package solve

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// roundingMargin is the relative difference that rounding cannot explain.
const roundingMargin = 1e-9

// variable is a parameter to solve for. Searches move along its position, the
// logarithm of its distance from an origin, signed so that a higher position
// is safer. Against that, log(−log P) is close to a straight line.
type variable struct {
	with             func(x float64) scenario.Scenario
	start            float64
	riskiest, safest float64 // the ends of its range
	origin           float64
	step             float64 // P changes only at multiples of this; 0 if everywhere
}

// safer is the sign of a change that lowers P.
func (v variable) safer() float64 { return math.Copysign(1, v.safest-v.riskiest) }

func (v variable) position(x float64) float64 { return v.safer() * math.Log(x-v.origin) }

func (v variable) at(position float64) float64 {
	return v.clamp(v.origin + math.Exp(v.safer()*position))
}

func (v variable) clamp(x float64) float64 {
	return min(max(x, min(v.riskiest, v.safest)), max(v.riskiest, v.safest))
}

// nearest is the closest value that the variable can take.
func (v variable) nearest(x float64) float64 {
	if v.step > 0 {
		x = numeric.Round(math.Round(x/v.step)*v.step, 14)
	}
	return v.clamp(x)
}

// safeSide is the closest value that the variable can take and that is as safe as x.
func (v variable) safeSide(x float64) float64 {
	return v.nearest(x + v.safer()*v.step*(0.5-roundingMargin))
}

// move returns the value at a position, but at least one step from x.
func (v variable) move(x, position float64) float64 {
	next := v.nearest(v.at(position))
	if next == x {
		return v.nearest(x + v.safer()*math.Copysign(v.step, position-v.position(x)))
	}
	return next
}

func (v variable) adjacent(x, y float64) bool {
	return math.Abs(x-y) < 1.5*v.step || math.Abs(v.position(x)-v.position(y)) < roundingMargin
}

// negligible is the share of a slot's deviation that is as good as nothing.
const negligible = 1e-3

// With returns the scenario with the parameter that is solved for set to x.
func (p Problem) With(x float64) scenario.Scenario { return p.variable().with(x) }

// FindsLevel reports whether the unknown is the buffer or the delay, on a link that is given.
func (p Problem) FindsLevel() bool { return p.Key == "buffer" || p.Key == "delay" }

// Safer is the sign of a change in the parameter that lowers the probability.
func (p Problem) Safer() float64 {
	if p.Key == "sources" && !p.Scenario.PerSource {
		return -1
	}
	return 1
}

func (p Problem) variable() variable {
	s := p.Scenario
	deviation := s.Deviation()
	// A queue carries no more than its service, so a loss of the target allows a
	// load of 1/(1 − target). Any other steady question needs a load below 1.
	carried := 1.0
	if s.Loss {
		carried = -math.Expm1(p.LogTarget)
	}
	switch p.Key {
	case "buffer":
		return variable{
			with:  s.WithBuffer,
			start: s.Buffer(), safest: param.MaxWork, origin: -deviation, step: bufferStep(s),
		}
	case "service":
		return serviceVariable(s, (s.AheadMean()+carried*(s.MeanRate()-s.AheadMean()))/s.TotalsFactor(), deviation)
	case "delay":
		return delayVariable(s, deviation)
	}
	return sourcesVariable(s, carried)
}

// delayVariable is in slots. It stays below the time that a finite buffer takes to drain, which no wait exceeds.
func delayVariable(s scenario.Scenario, deviation float64) variable {
	service := max(s.EffectiveService(), param.MinWork)
	v := variable{with: s.WithDelay, start: s.Buffer() / service, safest: scenario.MaxHorizon, origin: -deviation / service}
	if s.Finite() {
		v.safest = min(v.safest, (1-roundingMargin)*s.Slots(s.DropAt))
	}
	return v
}

// serviceVariable stays above the least rate that has a steady state, if the question needs one.
func serviceVariable(s scenario.Scenario, least, deviation float64) variable {
	v := variable{
		with:  s.WithService,
		start: s.EffectiveService(), safest: param.MaxWork, origin: min(least, 0) - negligible*deviation,
	}
	if !s.NeedsStability() && s.HasAhead() {
		least = s.AheadMean() / s.TotalsFactor() // any less leaves the own level nothing
	}
	if s.NeedsStability() || s.HasAhead() {
		v.origin, v.riskiest = least, max(0, least+max(negligible*deviation, roundingMargin*least))
	}
	if v.start <= max(least, v.riskiest) {
		v.start = max(0, least) + deviation/2
	}
	return v
}

// sourcesVariable adds sources to a fixed link, or else grows the link with them.
func sourcesVariable(s scenario.Scenario, carried float64) variable {
	v := variable{start: float64(s.Sources), safest: 1, riskiest: s.SourceLimit(), step: 1}
	if s.PerSource {
		v.safest, v.riskiest = v.riskiest, v.safest
	} else {
		s = s.WithService(s.EffectiveService())
	}
	if !s.PerSource && s.NeedsStability() && s.SourceMean() > 0 {
		otherTraffic := s.MeanRate() - s.ClassMean()
		v.riskiest = min(v.riskiest, math.Ceil((s.Service/carried-otherTraffic)/s.SourceMean()*(1-roundingMargin))-1)
	}
	v.with = func(x float64) scenario.Scenario { s.Sources = int64(x); return s }
	return v
}

// bufferStep is the spacing of the lengths that the queue can take, when work
// comes in whole units and service is a simple fraction of one. The loss changes
// with the buffer's size in between them too.
func bufferStep(s scenario.Scenario) float64 {
	const maxDenominator = 1000
	unit := s.WorkUnit()
	for denominator := 1.0; unit > 0 && !s.Loss && denominator <= maxDenominator; denominator++ {
		if units := denominator * s.TotalService() / unit; math.Abs(units-math.Round(units)) < roundingMargin*max(units, 1) {
			return unit / denominator / s.TotalsFactor()
		}
	}
	return 0
}
