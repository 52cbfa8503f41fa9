package onoff

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// sharedMiss is how far, in standard deviations of all the sources' work, a
	// twist may aim from a slot's level and still serve for that slot.
	// A slot whose bound is a small part of the typical probability can spare more.
	sharedMiss, minorMiss = 0.35, 1
	minorShare            = 0.1

	// shortHorizon is the longest finite horizon that is never cut.
	shortHorizon = 512
)

// survey holds a twist and a Chernoff bound for every slot that matters.
// One pass of the recursions at one θ serves all slots, so neighbours share it,
// and a slot whose bound is negligible at any θ is left at that.
type survey struct {
	problem
	best saddle

	// By slot, from 0. A slot that cannot overflow has a bound of -Inf.
	thetas, logBounds []float64

	// logTypical approximates the largest probability of any one slot, after
	// Bahadur and Rao. The answer is a few times that.
	logTypical float64
	typicalAt  int64

	// dip is the slot of least rate so far, by estimates from the shared twists.
	dip saddle

	logTolerance float64       // what may be left out, over the typical probability
	distant      distantBounds // nil if the slots reach the horizon
	farthest     int64         // where the distant bounds take over, or the reach ends
}

// survey covers the slots that the bounds need. An upper bound that is going to
// be 1 needs few, and complete then adds the rest.
func (p problem) survey(ctx context.Context, best saddle, tolerance float64) (*survey, error) {
	farthest := min(p.horizon, p.reach)
	start := min(best.k, farthest)
	s := &survey{
		problem: p, best: best, dip: best, thetas: make([]float64, start+1), logBounds: make([]float64, start+1),
		logTypical: math.Inf(-1), logTolerance: math.Log(tolerance), farthest: farthest,
	}
	if err := s.sweep(ctx, start, 0, -1); err != nil {
		return nil, err
	}
	if p.horizon > max(shortHorizon, start) {
		var err error
		if s.distant, err = p.distantBounds(ctx, start, s.logNegligible()-math.Log(float64(2*len(marks)))); err != nil {
			return nil, err
		}
		for _, mark := range marks {
			if k := int64(mark); k >= start && k < s.farthest && s.distant.after(k) <= s.logNegligible()-math.Ln2 {
				s.farthest = k
			}
		}
	}
	if err := s.extend(ctx, min(s.farthest, max(shortHorizon, 2*start))); err != nil {
		return nil, err
	}
	if estimate.LogAdd(floats.LogSumExp(s.logBounds), s.logDistant(s.farthest)) >= 0 {
		return s, nil
	}
	return s, s.complete(ctx)
}

func (s *survey) complete(ctx context.Context) error { return s.extend(ctx, s.farthest) }

// extend surveys on to a later slot. Sources that are nearly periodic give I_k
// several dips, so it also moves k* to any that is lower.
func (s *survey) extend(ctx context.Context, last int64) error {
	from := s.last() + 1
	s.thetas = append(s.thetas, make([]float64, last-s.last())...)
	s.logBounds = append(s.logBounds, make([]float64, last+1-from)...)
	if err := s.sweep(ctx, from, last, 1); err != nil || s.dip.rate >= s.best.rate {
		return err
	}
	dip := s.dip
	s.dip = s.best
	return s.tryDip(ctx, dip)
}

// last is the last slot surveyed.
func (s *survey) last() int64 { return int64(len(s.thetas) - 1) }

func (s *survey) logNegligible() float64 { return s.logTypical + s.logTolerance }

// sweep surveys slots in order away from k*, each θ starting from the last.
func (s *survey) sweep(ctx context.Context, from, to, step int64) error {
	var t *twist
	solved, miss := from, sharedMiss
	for k := from; k != to+step; k += step {
		if s.logBounds[k] = math.Inf(-1); k == 0 || !s.canOverflow(k) {
			continue
		}
		// Work is whole, so the aim is midway between too little and enough.
		needed := s.needed(k) / s.n
		a := aim{k: k, x: needed - 0.5/s.n, tolerance: miss / math.Sqrt(s.n)}
		if k != from || step > 0 {
			a.enough = (math.Log(float64(8*s.farthest)) - s.logNegligible()) / s.n
		}
		if t == nil || !t.covers(k) || !a.metBy(t) {
			// A twist is likely to serve about as many slots as the last one did.
			end := min(max(k+2*(k-solved)+step*(k/32+8), 1), max(from, to))
			a.from, a.to, solved = min(k, end), max(k, end), k
			var err error
			if t, err = s.solve(ctx, a, s.nextTheta(t, a)); err != nil {
				return err
			}
		}
		s.thetas[k], s.logBounds[k] = t.theta, min(0, -s.n*t.exponent(k, needed))
		if miss = sharedMiss; s.logBounds[k] < s.logTypical+math.Log(minorShare) {
			miss = minorMiss
		}
		if math.Abs(t.miss(k, a.x)) > a.tolerance {
			continue
		}
		s.noteTypical(t, k)
		if err := s.noteDip(ctx, t, k); err != nil {
			return err
		}
	}
	return nil
}

// nextTheta aims past the slot that the last twist failed, so as to serve more after it.
func (s *survey) nextTheta(t *twist, a aim) float64 {
	switch {
	case t == nil && s.thetas[a.k-1] > 0:
		return s.thetas[a.k-1]
	case t == nil:
		return s.best.theta
	case !t.covers(a.k):
		return t.theta
	}
	lead := math.Copysign(0.8*a.tolerance*math.Sqrt(t.variances[a.k]), a.x-t.means[a.k])
	return t.toward(a.k, a.x+lead)
}

func (s *survey) noteTypical(t *twist, k int64) {
	if s.logBounds[k] <= s.logTypical {
		return
	}
	spread := -math.Expm1(-t.theta) * math.Sqrt(2*math.Pi*s.n*t.variances[k])
	anyOn := s.n * (s.share(stateOn) + float64(k)/s.cycle()) // bounds P(some source sends)
	if logP := min(s.logBounds[k]-math.Log(2+spread), math.Log(anyOn)); logP > s.logTypical {
		s.logTypical, s.typicalAt = logP, k
	}
}

// noteDip allows for the error of a rate, which is of third order in the miss.
// Early slots cost little to solve, so they get the benefit of the doubt.
func (s *survey) noteDip(ctx context.Context, t *twist, k int64) error {
	const cheapSlots = 128
	rate, doubt := t.rate(k, s.level(k)), math.Pow(math.Abs(t.miss(k, s.level(k))), 3)
	dip, least := saddle{k: k, theta: t.theta, rate: rate}, s.best.rate*(1-1e-9)
	switch {
	case k == s.best.k || least == 0:
	case k <= cheapSlots && rate-doubt < least:
		return s.tryDip(ctx, dip)
	case rate+doubt < least && rate < s.dip.rate:
		s.dip = dip
	}
	return nil
}

func (s *survey) tryDip(ctx context.Context, near saddle) error {
	dip, err := s.saddleAt(ctx, near.k, near)
	if err == nil && dip.rate < s.best.rate*(1-1e-9) {
		s.best = dip
	}
	return err
}

// logDistant bounds the overflows after slot k, at or past the last slot surveyed.
func (s *survey) logDistant(k int64) float64 {
	switch {
	case k >= s.horizon:
		return math.Inf(-1)
	case s.distant == nil:
		return 0
	}
	return s.distant.after(k)
}

// logAfter bounds the overflows after slot k.
func (s *survey) logAfter(k int64) float64 {
	sum := s.logDistant(max(k, s.last()))
	for j := s.last(); j > k; j-- {
		sum = estimate.LogAdd(sum, s.logBounds[j])
	}
	return min(0, sum)
}

// span returns the slots outside which the surveyed bounds add up to less than e^logSmall a side.
func (s *survey) span(logSmall float64) (from, to int64) {
	edge := func(k, step int64) int64 {
		for sum := 0.0; k != s.typicalAt; k += step {
			if sum += flushedExp(s.logBounds[k] - logSmall); sum > 1 {
				break
			}
		}
		return k
	}
	return edge(1, 1), edge(s.last(), -1)
}

func (s *survey) bounds(ctx context.Context) (traffic.Bounds, error) {
	lower, err := s.logLower(ctx)
	upper := s.logAfter(0)
	return traffic.Bounds{LogLower: min(lower, upper), LogUpper: upper}, err
}

// logLower is the better of two bounds: every source on until the first slot
// that can overflow; and one slot's probability, through a twist that puts the
// mean about a deviation past the level.
func (s *survey) logLower(ctx context.Context) (float64, error) {
	on := s.laws[stateOn]
	allOn := s.n * (logArea(on.tail(), float64(s.first-1)) - math.Log(s.cycle()))
	k := s.typicalAt
	t, err := s.newTwist(ctx, s.thetas[k], spans{k, k, true})
	if err != nil {
		return 0, err
	}
	short := s.needed(k) - 1
	if lead := (short+math.Sqrt(s.n*t.variances[k]))/s.n - t.means[k]; lead > 0 {
		if t, err = s.newTwist(ctx, min(t.theta+lead/t.variances[k], largestTheta), t.spans); err != nil {
			return 0, err
		}
	}
	return max(allOn, mixture.LogLowerBound(t.theta, s.cumulant(t, k, 1), short-s.n*s.share(stateOn)*float64(k))), nil
}
