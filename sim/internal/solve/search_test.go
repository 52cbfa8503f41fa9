package solve

import (
	"math"
	"testing"
)

// weibullTail is log P = −x^0.6/2, the shape of the tail under fGn with H = 0.7.
// It counts its probes.
type weibullTail struct {
	stdError float64
	probes   int
}

func (w *weibullTail) measure(x float64) (probe, error) {
	w.probes++
	return probe{x, -math.Pow(x, 0.6) / 2, w.stdError}, nil
}

func bufferSearch(logTarget, step float64) search {
	return search{variable: variable{safest: 1e12, origin: -1, step: step}, logTarget: logTarget, slope: 1}
}

func TestTheSecantSearchFindsARootInFewProbes(t *testing.T) {
	want := math.Pow(40, 1/0.6)
	for start, maxProbes := range map[float64]int{300: 5, 0: 10, 1e9: 20} {
		s, tail := bufferSearch(-20, 0), weibullTail{}
		p, end, err := s.secantSearch(start, 1e-6, tail.measure)
		if err != nil || end != found || math.Abs(p.x/want-1) > 1e-6 || tail.probes > maxProbes || math.Abs(s.slope-0.6) > 0.01 {
			t.Errorf("from %g: %g after %d probes, with a slope of %g", start, p.x, tail.probes, s.slope)
		}
	}
}

func TestAWholeNumberSearchEndsOnTheSafeSide(t *testing.T) {
	for _, start := range []float64{0, 467, 468, 5000} {
		s := bufferSearch(-20, 1)
		if p, _, _ := s.secantSearch(start, 0, new(weibullTail).measure); p.x != 468 {
			t.Errorf("from %g: %g, want the first whole number above 467.8", start, p.x)
		}
	}
}

func TestAJumpIsFoundByBisection(t *testing.T) {
	s := bufferSearch(-20, 0)
	p, end, _ := s.secantSearch(3, 1e-6, func(x float64) (probe, error) {
		if x >= 77 {
			return probe{x: x, logP: math.Inf(-1)}, nil
		}
		return probe{x: x, logP: -1}, nil
	})
	if end != found || p.x < 77 || p.x > 77.001 {
		t.Errorf("ended at %g, as %d", p.x, end)
	}
}

func TestATargetOutsideTheRangeIsSaidToBe(t *testing.T) {
	for logTarget, want := range map[float64]ending{-1e9: unreachable, -0.1: alwaysMet} {
		s := bufferSearch(logTarget, 0)
		s.riskiest = 1
		if _, end, _ := s.secantSearch(50, 1e-6, new(weibullTail).measure); end != want {
			t.Errorf("a target of e^%g ends as %d, want %d", logTarget, end, want)
		}
	}
}

// d log P = 0.6·log P·dx/x, so an error of 0.01 in log P is one of 0.01/12 in log x.
func TestTheRootsErrorFollowsFromTheSlope(t *testing.T) {
	want := math.Pow(40, 1/0.6)
	for _, miss := range []float64{0.97, 1.03} {
		s, tail := bufferSearch(-20, 0), weibullTail{stdError: 0.01}
		guess, _ := new(weibullTail).measure(miss * want)
		c, end, err := s.refineRoot(guess, 0.3, tail.measure)
		if err != nil || end != found || math.Abs(s.at(c.position)/want-1) > 1e-5 || math.Abs(c.stdError*1200-1) > 0.01 ||
			tail.probes != 2 {
			t.Errorf("from %g: %g ± %g in position, after %d probes", guess.x, s.at(c.position), c.stdError, tail.probes)
		}
	}
}

func TestNoiseGivesNoSlope(t *testing.T) {
	for stdError, want := range map[float64]float64{0.5: 1, 0.4: math.Log(1.1) / math.Log(2)} {
		s := bufferSearch(-20, 0)
		s.updateSlope(probe{9, -20, stdError}, probe{19, -22, stdError})
		if math.Abs(s.slope-want) > 1e-12 {
			t.Errorf("with errors of %g the slope is %g, want %g", stdError, s.slope, want)
		}
	}
}
