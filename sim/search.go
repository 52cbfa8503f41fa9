package sim

import "math"

// probe is the overflow probability at one value of a knob.
type probe struct {
	x        float64
	logP     float64
	stdError float64 // of logP; 0 for theory
}

// rarity is log(−log P): +Inf for no overflow, −Inf for a certain one.
func rarity(logP float64) float64 { return math.Log(-min(logP, 0)) }

// finding is how a search ended.
type finding int

const (
	found       finding = iota
	alwaysMet           // even at the knob's riskiest end
	unreachable         // even at its safest end
)

// search finds where a knob gives a target probability.
type search struct {
	knob
	logTarget float64
	slope     float64 // of rarity against position, as last measured
}

// newton is the position at which the line through p reaches the target.
func (s *search) newton(p probe) float64 {
	return s.position(p.x) + (rarity(s.logTarget)-rarity(p.logP))/s.slope
}

// learn takes the slope from two probes, unless noise could account for it, or
// they are so close that one jump of whole-number traffic could.
func (s *search) learn(a, b probe) {
	const leastDistance = 0.01
	distance := s.position(a.x) - s.position(b.x)
	slope := (rarity(a.logP) - rarity(b.logP)) / distance
	if slope > 0 && !math.IsInf(slope, 0) && math.Abs(distance) > leastDistance && math.Abs(a.logP-b.logP) > 3*math.Hypot(a.stdError, b.stdError) {
		s.slope = slope
	}
}

// atEnd reports whether p shows that the answer lies outside the knob's range.
func (s *search) atEnd(p probe) finding {
	switch {
	case p.logP > s.logTarget && p.x == s.safest:
		return unreachable
	case p.logP <= s.logTarget && p.x == s.riskiest:
		return alwaysMet
	}
	return found
}

// home takes secant steps from x, guarded by bisection, until a probe is within
// tolerance of the target's logarithm or the target lies between two neighbours.
func (s *search) home(x, tolerance float64, measure func(x float64) (probe, error)) (probe, finding, error) {
	var risky, safe, last *probe
	for reach, round := 1.0, 0; ; reach, round = 1.5*reach, round+1 {
		p, err := measure(x)
		if err != nil {
			return p, found, err
		}
		leastStep := 0.0
		if last != nil {
			s.learn(*last, p)
			// A step that did not halve the miss was too timid, whatever the slope says.
			if ratio := (p.logP - s.logTarget) / (last.logP - s.logTarget); ratio > 0.5 {
				leastStep = 2 * math.Abs(s.position(x)-s.position(last.x))
			}
		}
		if last = &p; p.logP > s.logTarget {
			risky = last
		} else {
			safe = last
		}
		if end := s.atEnd(p); end != found || math.Abs(p.logP-s.logTarget) <= max(tolerance, 2.5*p.stdError) {
			return p, end, nil
		}
		step := s.newton(p) - s.position(x)
		x = s.move(x, s.position(x)+math.Copysign(min(max(math.Abs(step), leastStep), reach), step))
		if risky == nil || safe == nil {
			continue
		}
		if s.adjacent(risky.x, safe.x) {
			return *safe, found, nil
		}
		low, high := s.position(risky.x), s.position(safe.x)
		if next := s.position(x); !(next > low && next < high) || (round > 4 && round%2 == 1) {
			if x = s.move(risky.x, (low+high)/2); x == safe.x {
				x = s.move(risky.x, math.Nextafter(low, high))
			}
		}
	}
}

// crossing is where the target lies, as a position, with its standard error.
type crossing struct{ position, stdError float64 }

// pin measures precisely at the best guess and at a second value across the
// target, about spread further in log P, and interpolates between the two.
func (s *search) pin(guess probe, spread float64, measure func(x float64) (probe, error)) (crossing, finding, error) {
	const mostRuns = 4
	x := guess.x
	if shift := s.newton(guess) - s.position(x); math.Abs(shift) < 1 {
		x = s.nearest(s.at(s.position(x) + shift))
	}
	near, err := measure(x)
	for runs := 2; err == nil; runs++ {
		if end := s.atEnd(near); end != found {
			return crossing{}, end, nil
		}
		miss := near.logP - s.logTarget
		distance := min(0.5, (spread+math.Abs(miss))/-s.logTarget/s.slope)
		if math.IsInf(miss, 0) {
			distance = 1e-6 // P jumps to exactly 0 here, and home has closed in on the jump
		}
		if miss <= 0 {
			distance = -distance
		}
		var far probe
		if far, err = measure(s.move(near.x, s.position(near.x)+distance)); err != nil {
			break
		}
		s.learn(near, far)
		if (far.logP > s.logTarget) != (miss > 0) || runs == mostRuns {
			return s.interpolate(near, far), found, nil
		}
		near = far
	}
	return crossing{}, found, err
}

func (s *search) interpolate(a, b probe) crossing {
	from, to := s.position(a.x), s.position(b.x)
	share := (rarity(s.logTarget) - rarity(a.logP)) / (rarity(b.logP) - rarity(a.logP))
	if share >= 0 && share <= 1 && !math.IsInf(rarity(b.logP), 0) {
		// On common random numbers the two errors go together, so they add.
		stdError := (1-share)*a.stdError + share*b.stdError
		return crossing{from + share*(to-from), stdError / -s.logTarget / s.slope}
	}
	// One probe is 0 or 1, or both are on one side: follow the slope from the closer.
	if math.IsInf(rarity(a.logP), 0) || math.Abs(b.logP-s.logTarget) < math.Abs(a.logP-s.logTarget) {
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
