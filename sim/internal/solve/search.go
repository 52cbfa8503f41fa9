package solve

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/numeric"
)

const (
	// Two probes give a slope if they are minDistance apart in position, and
	// slopeErrors standard errors apart in log P.
	minDistance, slopeErrors = 0.01, 3

	// hitErrors is the number of standard errors within which a probe has hit the target.
	hitErrors = 2.5

	// A step is at most 1 in position at first, and that limit grows by this factor each round.
	stepGrowth = 1.5

	// After secantRounds every second step bisects, which bounds the number of rounds.
	secantRounds = 4

	// refineRoot makes at most maxRuns, which are at most maxBracket apart in position.
	maxRuns, maxBracket = 4, 0.5
)

// probe is the overflow probability at one value of the variable.
type probe struct {
	x        float64
	logP     float64
	stdError float64 // of logP; 0 for theory
}

// logNegLogP is log(−log P), which is close to linear in a position: +Inf for no overflow, −Inf for a certain one.
func logNegLogP(logP float64) float64 { return math.Log(-min(logP, 0)) }

// ending is how a search ended.
type ending int

const (
	found       ending = iota
	alwaysMet          // even at the variable's riskiest end
	unreachable        // even at its safest end
)

// search finds where the variable gives a target probability.
type search struct {
	variable
	logTarget float64
	slope     float64 // of logNegLogP against position, as last measured
}

// newton is the position at which the line through p reaches the target.
func (s *search) newton(p probe) float64 {
	return s.position(p.x) + (logNegLogP(s.logTarget)-logNegLogP(p.logP))/s.slope
}

// updateSlope takes the slope from two probes, unless noise could account for it, or
// they are so close that one jump of whole-number traffic could.
func (s *search) updateSlope(a, b probe) {
	distance := s.position(a.x) - s.position(b.x)
	slope := (logNegLogP(a.logP) - logNegLogP(b.logP)) / distance
	if slope > 0 && !math.IsInf(slope, 0) && math.Abs(distance) > minDistance &&
		math.Abs(a.logP-b.logP) > slopeErrors*math.Hypot(a.stdError, b.stdError) {
		s.slope = slope
	}
}

// atEnd reports whether p shows that the answer lies outside the variable's range.
func (s *search) atEnd(p probe) ending {
	switch {
	case p.logP > s.logTarget && p.x == s.safest:
		return unreachable
	case p.logP <= s.logTarget && p.x == s.riskiest:
		return alwaysMet
	}
	return found
}

// secantSearch takes secant steps from x, guarded by bisection, until a probe is within
// tolerance of the target's logarithm or the target lies between two neighbours.
func (s *search) secantSearch(x, tolerance float64, measure func(x float64) (probe, error)) (probe, ending, error) {
	var risky, safe, last *probe
	for maxStep, round := 1.0, 0; ; maxStep, round = stepGrowth*maxStep, round+1 {
		p, err := measure(x)
		if err != nil {
			return p, found, err
		}
		minStep := 0.0
		if last != nil {
			s.updateSlope(*last, p)
			// A step that did not halve the miss was too short, whatever the slope says.
			if ratio := (p.logP - s.logTarget) / (last.logP - s.logTarget); ratio > 0.5 {
				minStep = 2 * math.Abs(s.position(x)-s.position(last.x))
			}
		}
		last = &p
		if p.logP > s.logTarget {
			risky = last
		} else {
			safe = last
		}
		if end := s.atEnd(p); end != found || math.Abs(p.logP-s.logTarget) <= max(tolerance, hitErrors*p.stdError) {
			return p, end, nil
		}
		step := s.newton(p) - s.position(x)
		x = s.move(x, s.position(x)+math.Copysign(min(max(math.Abs(step), minStep), maxStep), step))
		if risky == nil || safe == nil {
			continue
		}
		if s.adjacent(risky.x, safe.x) {
			return *safe, found, nil
		}
		low, high := s.position(risky.x), s.position(safe.x)
		if next := s.position(x); !(next > low && next < high) || (round > secantRounds && round%2 == 1) {
			x = s.move(risky.x, (low+high)/2)
			if x == safe.x {
				x = s.move(risky.x, math.Nextafter(low, high))
			}
		}
	}
}

// crossing is where the target lies, as a position, with its standard error.
type crossing struct{ position, stdError float64 }

// refineRoot measures precisely at the best guess and at a second value across the
// target, about spread further in log P, and interpolates between the two.
func (s *search) refineRoot(guess probe, spread float64, measure func(x float64) (probe, error)) (crossing, ending, error) {
	x := guess.x
	if shift := s.newton(guess) - s.position(x); math.Abs(shift) < 1 {
		x = s.nearest(s.at(s.position(x) + shift))
	}
	near, err := measure(x)
	if err == nil && math.IsInf(near.logP, -1) && x != guess.x {
		near, err = measure(guess.x) // the shift went over the edge where P falls to 0
	}
	for runs := 2; err == nil; runs++ {
		if end := s.atEnd(near); end != found {
			return crossing{}, end, nil
		}
		miss := near.logP - s.logTarget
		distance := min(maxBracket, (spread+math.Abs(miss))/-s.logTarget/s.slope)
		if math.IsInf(miss, 0) {
			distance = 1e-6 // P jumps to exactly 0 here, and secantSearch has closed in on the jump
		}
		if miss <= 0 {
			distance = -distance
		}
		var far probe
		far, err = measure(s.move(near.x, s.position(near.x)+distance))
		if err != nil {
			break
		}
		s.updateSlope(near, far)
		if (far.logP > s.logTarget) != (miss > 0) || runs == maxRuns {
			return s.interpolate(near, far), found, nil
		}
		near = far
	}
	return crossing{}, found, err
}

// exactRoot bisects answers that have no error, and returns the safe side of where they pass the target.
func (s *search) exactRoot(x float64, measure func(x float64) (probe, error)) (c crossing, end ending, err error) {
	const firstStep = 0.01
	var last probe
	meets := func(position float64) bool {
		if err == nil {
			last, err = measure(s.at(position))
		}
		return last.logP <= s.logTarget+roundingMargin
	}
	safe, risky := s.position(x), s.position(x)
	for step := firstStep; !meets(safe) && err == nil; safe, step = safe+step, 2*step {
		if last.x == s.safest {
			return c, unreachable, nil
		}
	}
	for step := firstStep; meets(risky) && err == nil; risky, step = risky-step, 2*step {
		if last.x == s.riskiest {
			return c, alwaysMet, nil
		}
	}
	c.position, _ = numeric.Bisect(meets, safe, risky, func(safe, risky float64) bool { return safe-risky < roundingMargin })
	return c, found, err
}

func (s *search) interpolate(a, b probe) crossing {
	from, to := s.position(a.x), s.position(b.x)
	share := (logNegLogP(s.logTarget) - logNegLogP(a.logP)) / (logNegLogP(b.logP) - logNegLogP(a.logP))
	if share >= 0 && share <= 1 && !math.IsInf(logNegLogP(b.logP), 0) {
		// On common random numbers the two errors go together, so they add.
		stdError := (1-share)*a.stdError + share*b.stdError
		return crossing{from + share*(to-from), stdError / -s.logTarget / s.slope}
	}
	// One probe is 0 or 1, or both are on one side: follow the slope from the closer.
	if math.IsInf(logNegLogP(a.logP), 0) || math.Abs(b.logP-s.logTarget) < math.Abs(a.logP-s.logTarget) {
		a, b = b, a
	}
	c := crossing{s.newton(a), a.stdError / -s.logTarget / s.slope}
	if (a.logP > s.logTarget) != (b.logP > s.logTarget) {
		c.position = min(max(c.position, min(from, to)), max(from, to))
	} else {
		c.stdError += math.Abs(c.position-s.position(a.x)) / 2
	}
	return c
}
