package sim

import (
	"math"
)

// knob is a parameter to solve for. Searches move along its position, the
// logarithm of its distance from an origin, signed so that a higher position
// is safer. Against that, log(−log P) is close to a straight line.
type knob struct {
	with             func(x float64) Scenario
	start            float64
	riskiest, safest float64 // the ends of its range
	origin           float64
	step             float64 // P changes only at multiples of this; 0 if everywhere
}

// safer is the sign of a change that lowers P.
func (k knob) safer() float64 { return math.Copysign(1, k.safest-k.riskiest) }

func (k knob) position(x float64) float64 { return k.safer() * math.Log(x-k.origin) }

func (k knob) at(position float64) float64 { return k.clamp(k.origin + math.Exp(k.safer()*position)) }

func (k knob) clamp(x float64) float64 {
	return min(max(x, min(k.riskiest, k.safest)), max(k.riskiest, k.safest))
}

// nearest is the closest value that the knob can take.
func (k knob) nearest(x float64) float64 {
	if k.step > 0 {
		x = roundTo(math.Round(x/k.step)*k.step, 14)
	}
	return k.clamp(x)
}

// safeSide is the closest value that the knob can take and that is as safe as x.
func (k knob) safeSide(x float64) float64 { return k.nearest(x + k.safer()*k.step*(0.5-1e-9)) }

// move returns the value at a position, but at least one step from x.
func (k knob) move(x, position float64) float64 {
	next := k.nearest(k.at(position))
	if next == x {
		return k.nearest(x + k.safer()*math.Copysign(k.step, position-k.position(x)))
	}
	return next
}

func (k knob) adjacent(x, y float64) bool {
	return math.Abs(x-y) < 1.5*k.step || math.Abs(k.position(x)-k.position(y)) < 1e-9
}

func newKnob(s Scenario, key string) knob {
	// A thousandth of a slot's deviation is as good as nothing.
	tiny := math.Sqrt(s.model().build(s).Variance(1)) / s.share() / 1000
	switch key {
	case "buffer":
		return knob{
			with:  func(x float64) Scenario { s.Buffer = x; return s },
			start: s.Buffer, safest: largestWork, origin: -1000 * tiny, step: bufferStep(s),
		}
	case "service":
		mean := s.meanRate() / s.share()
		k := knob{
			with:  func(x float64) Scenario { s.Service, s.Load = x, 0; return s },
			start: s.service(), safest: largestWork, origin: min(mean, 0) - tiny,
		}
		if s.Horizon == Steady {
			k.origin, k.riskiest = mean, max(0, mean+max(tiny, 1e-9*mean))
		}
		if k.start <= max(mean, k.riskiest) {
			k.start = max(0, mean) + 500*tiny
		}
		return k
	}
	return sourcesKnob(s)
}

// sourcesKnob adds sources to a fixed link, or else grows the link with them.
func sourcesKnob(s Scenario) knob {
	const most = 1e9
	k := knob{start: float64(s.Sources), safest: 1, riskiest: most, step: 1}
	if s.PerSource {
		k.safest, k.riskiest = most, 1
	} else if s.Service, s.Load = s.service(), 0; s.Horizon == Steady && s.meanRate() > 0 {
		k.riskiest = min(most, math.Ceil(s.Service/s.model().sourceMean(s)*(1-1e-9))-1)
	}
	k.with = func(x float64) Scenario { s.Sources = int64(x); return s }
	return k
}

// bufferStep is the spacing of the lengths that the queue can take, when work
// comes in whole grains and service is a simple fraction of one.
func bufferStep(s Scenario) float64 {
	const largestDenominator = 1000
	grain := s.model().grain(s)
	for denominator := 1.0; grain > 0 && denominator <= largestDenominator; denominator++ {
		if grains := denominator * s.totalService() / grain; math.Abs(grains-math.Round(grains)) < 1e-9*max(grains, 1) {
			return grain / denominator / s.share()
		}
	}
	return 0
}
