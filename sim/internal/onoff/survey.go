package onoff

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// sharedMiss is how far, in standard deviations of all the sources' work, a
	// twist may aim from a slot's level and still serve for that slot.
	sharedMiss = 0.35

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

	logTolerance float64       // what may be left out, over the typical probability
	distant      distantBounds // nil if the slots reach the horizon
}

func (p problem) survey(ctx context.Context, best saddle, tolerance float64) (*survey, error) {
	last := min(p.horizon, p.reach)
	start := min(best.k, last)
	s := &survey{
		problem: p, best: best, thetas: make([]float64, start+1), logBounds: make([]float64, start+1),
		logTypical: math.Inf(-1), logTolerance: math.Log(tolerance),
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
			if k := int64(mark); k >= start && k < last && s.distant.after(k) <= s.logNegligible()-math.Ln2 {
				last = k
			}
		}
	}
	s.thetas = append(s.thetas, make([]float64, last-start)...)
	s.logBounds = append(s.logBounds, make([]float64, last-start)...)
	return s, s.sweep(ctx, start+1, last, 1)
}

// last is the last slot surveyed.
func (s *survey) last() int64 { return int64(len(s.thetas) - 1) }

func (s *survey) logNegligible() float64 { return s.logTypical + s.logTolerance }

// sweep surveys slots in order away from k*, each θ starting from the last.
func (s *survey) sweep(ctx context.Context, from, to, step int64) error {
	var t *twist
	for k := from; k != to+step; k += step {
		if s.logBounds[k] = math.Inf(-1); k == 0 || !s.canOverflow(k) {
			continue
		}
		// Work is whole, so the aim is midway between too little and enough.
		needed := s.needed(k) / s.n
		a := aim{k: k, length: k, x: needed - 0.5/s.n, tolerance: sharedMiss / math.Sqrt(s.n)}
		if k != from || step > 0 {
			a.enough = (math.Log(float64(8*s.last())) - s.logNegligible()) / s.n
		}
		if t == nil || k > t.length() || !a.metBy(t) {
			if step > 0 {
				a.length = min(to, k+k/2+8)
			}
			var err error
			if t, err = s.solve(ctx, a, s.nextTheta(t, a)); err != nil {
				return err
			}
		}
		s.thetas[k], s.logBounds[k] = t.theta, min(0, -s.n*t.exponent(k, needed))
		if miss := t.miss(k, a.x); math.Abs(miss) <= a.tolerance {
			s.noteTypical(t, k)
		}
	}
	return nil
}

// nextTheta aims past the slot that the last twist failed, so as to serve more after it.
func (s *survey) nextTheta(t *twist, a aim) float64 {
	switch {
	case t == nil:
		return s.best.theta
	case a.k > t.length():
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
// mean a deviations past the level. By Cantelli's inequality that overflows
// with probability a²/(1 + a²) or more, and then by 1/a deviations past the
// mean at most, on average. Jensen's inequality turns that into the weight.
func (s *survey) logLower(ctx context.Context) (float64, error) {
	on := s.laws[stateOn]
	allOn := s.n * (logArea(on.tail(), float64(s.first-1)) - math.Log(s.cycle()))
	k := s.typicalAt
	t, err := s.newTwist(ctx, s.thetas[k], k)
	if err != nil {
		return 0, err
	}
	short := s.needed(k) - 1
	if lead := (short+math.Sqrt(s.n*t.variances[k]))/s.n - t.means[k]; lead > 0 {
		if t, err = s.newTwist(ctx, min(t.theta+lead/t.variances[k], largestTheta), k); err != nil {
			return 0, err
		}
	}
	mean, deviation := s.n*t.means[k], math.Sqrt(s.n*t.variances[k])
	a := (mean - short) / deviation
	if a <= 0 {
		return allOn, nil
	}
	return max(allOn, -math.Log1p(1/(a*a))+s.n*t.logMoments[k]-t.theta*(mean+deviation/a)), nil
}
