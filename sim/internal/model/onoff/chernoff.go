package onoff

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
)

const (
	// sharedMiss is how far, in standard deviations of all the sources' work, a
	// twist may aim from a slot's level and still serve for that slot.
	// A slot whose bound is under minorShare of the peak probability allows minorMiss.
	sharedMiss, minorMiss = 0.35, 1
	minorShare            = 0.1

	// shortHorizon is the longest finite horizon that is never cut.
	shortHorizon = 512

	// rateTolerance is how much lower, relatively, a rate must be to move k*.
	rateTolerance = 1e-9
)

// chernoffTable holds a twist and a Chernoff bound for every slot that matters.
// One pass of the recursions at one θ serves all slots, so neighbours share it,
// and a slot whose bound is negligible at any θ is left at that.
type chernoffTable struct {
	problem
	best saddle

	// By slot, from 0. A slot that cannot overflow has a bound of -Inf.
	thetas, logBounds []float64

	// logPeak approximates the largest probability of any one slot, after
	// Bahadur and Rao. The answer is a few times that.
	logPeak  float64
	peakSlot int64

	// minimum is the slot of least rate so far, by estimates from the shared twists.
	minimum saddle

	logTolerance float64       // what may be left out, over the peak probability
	distant      distantBounds // nil if the slots reach the horizon
	farthest     int64         // where the distant bounds take over, or the recursions end
}

// newChernoffTable covers the slots that the bounds need. It may stop early,
// and complete then adds the rest.
func (p problem) newChernoffTable(ctx context.Context, best saddle, tolerance float64) (*chernoffTable, error) {
	farthest := min(p.horizon, p.maxTwist)
	start := min(best.k, farthest)
	s := &chernoffTable{
		problem: p, best: best, minimum: best, thetas: make([]float64, start+1), logBounds: make([]float64, start+1),
		logPeak: math.Inf(-1), logTolerance: math.Log(tolerance), farthest: farthest,
	}
	if err := s.sweep(ctx, start, 0, -1); err != nil {
		return nil, err
	}
	if p.horizon > max(shortHorizon, start) {
		// The blocks may share half of what is negligible.
		var err error
		s.distant, err = p.distantBounds(ctx, start, s.logNegligible()-math.Log(float64(2*len(blockEnds))))
		if err != nil {
			return nil, err
		}
		for _, blockEnd := range blockEnds {
			if k := int64(blockEnd); k >= start && k < s.farthest && s.distant.after(k) <= s.logNegligible()-math.Ln2 {
				s.farthest = k
			}
		}
	}
	if err := s.extend(ctx, min(s.farthest, max(shortHorizon, 2*start))); err != nil {
		return nil, err
	}
	for s.last() < s.farthest && !s.settled() {
		if err := s.extend(ctx, min(s.farthest, 2*s.last())); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// settled reports whether more slots would gain little: the upper bound is sure to
// be 1, or else it would hardly fall and no horizon could be proved long enough.
func (s *chernoffTable) settled() bool {
	const minorPart = 0.1
	logLeast := estimate.LogAdd(floats.LogSumExp(s.logBounds), s.logDistant(s.farthest))
	unprovable := s.logDistant(s.farthest) > s.logNegligible()
	return logLeast >= 0 || unprovable && s.logDistant(s.last()) < logLeast+math.Log(minorPart)
}

// complete fills the table as far as any estimator needs it.
func (s *chernoffTable) complete(ctx context.Context) error { return s.extend(ctx, s.farthest) }

// extend fills the table on to a later slot. Sources that are nearly periodic give
// I_k several local minima, so it also moves k* to any that is lower.
func (s *chernoffTable) extend(ctx context.Context, last int64) error {
	from := s.last() + 1
	s.thetas = append(s.thetas, make([]float64, last-s.last())...)
	s.logBounds = append(s.logBounds, make([]float64, last+1-from)...)
	if err := s.sweep(ctx, from, last, 1); err != nil || s.minimum.rate >= s.best.rate {
		return err
	}
	minimum := s.minimum
	s.minimum = s.best
	return s.tryMinimum(ctx, minimum)
}

// last is the table's last slot.
func (s *chernoffTable) last() int64 { return int64(len(s.thetas) - 1) }

// logNegligible is the probability that a horizon may leave out.
func (s *chernoffTable) logNegligible() float64 { return s.logPeak + s.logTolerance }

// sweep fills in slots in order away from k*, each θ starting from the last.
func (s *chernoffTable) sweep(ctx context.Context, from, to, step int64) error {
	const (
		// A slot needs no better twist once its bound is so small that all the
		// slots together would make an eighth of what is negligible.
		negligibleDivisor = 8

		// A new twist covers twice the slots that the last one served, and so many more.
		spareDivisor, spareSlots = 32, 8
	)
	var t *twist
	solved, miss := from, sharedMiss
	for k := from; k != to+step; k += step {
		s.logBounds[k] = math.Inf(-1)
		if k == 0 || !s.canOverflow(k) {
			continue
		}
		// Work is whole, so the aim is midway between too little and enough.
		minOverflow := s.minOverflow(k) / s.n
		a := aim{k: k, x: minOverflow - 0.5/s.n, tolerance: miss / math.Sqrt(s.n)}
		if k != from || step > 0 {
			a.enough = (math.Log(float64(negligibleDivisor*s.farthest)) - s.logNegligible()) / s.n
		}
		if t == nil || !t.covers(k) || !a.metBy(t) {
			end := min(max(k+2*(k-solved)+step*(k/spareDivisor+spareSlots), 1), max(from, to))
			a.from, a.to, solved = min(k, end), max(k, end), k
			var err error
			t, err = s.solve(ctx, a, s.nextTheta(t, a))
			if err != nil {
				return err
			}
		}
		s.thetas[k], s.logBounds[k] = t.theta, min(0, -s.n*t.exponent(k, minOverflow))
		miss = sharedMiss
		if s.logBounds[k] < s.logPeak+math.Log(minorShare) {
			miss = minorMiss
		}
		if math.Abs(t.miss(k, a.x)) > a.tolerance {
			continue
		}
		s.notePeak(t, k)
		if err := s.noteMinimum(ctx, t, k); err != nil {
			return err
		}
	}
	return nil
}

// nextTheta guesses θ for a slot that the last twist missed. It overshoots by most
// of the tolerance, in the direction that θ is moving, so as to serve more slots.
func (s *chernoffTable) nextTheta(t *twist, a aim) float64 {
	switch {
	case t == nil && s.thetas[a.k-1] > 0:
		return s.thetas[a.k-1]
	case t == nil:
		return s.best.theta
	case !t.covers(a.k):
		return t.theta
	}
	const overshoot = 0.8
	lead := math.Copysign(overshoot*a.tolerance*math.Sqrt(t.variances[a.k]), a.x-t.means[a.k])
	return t.toward(a.k, a.x+lead)
}

// notePeak keeps the largest of the slots' probabilities, by Bahadur and Rao's
// approximation. The 2 takes that to ½ as the twist vanishes.
func (s *chernoffTable) notePeak(t *twist, k int64) {
	if s.logBounds[k] <= s.logPeak {
		return
	}
	spread := -math.Expm1(-t.theta) * math.Sqrt(2*math.Pi*s.n*t.variances[k])
	anyOn := s.n * (s.share(stateOn) + float64(k)/s.cycle()) // bounds P(some source sends)
	if logP := min(s.logBounds[k]-math.Log(2+spread), math.Log(anyOn)); logP > s.logPeak {
		s.logPeak, s.peakSlot = logP, k
	}
}

// noteMinimum looks for a lower rate than that at k*. A shared twist gives a
// slot's rate with an error of third order in its miss. An early slot is cheap, and
// is solved if it may be lower; a later one is kept only if it surely is.
func (s *chernoffTable) noteMinimum(ctx context.Context, t *twist, k int64) error {
	const cheapSlots = 128
	rate, rateError := t.rate(k, s.level(k)), math.Pow(math.Abs(t.miss(k, s.level(k))), 3)
	minimum, least := saddle{k: k, theta: t.theta, rate: rate}, s.best.rate*(1-rateTolerance)
	switch {
	case k == s.best.k || least == 0:
	case k <= cheapSlots && rate-rateError < least:
		return s.tryMinimum(ctx, minimum)
	case rate+rateError < least && rate < s.minimum.rate:
		s.minimum = minimum
	}
	return nil
}

// tryMinimum solves a slot, and makes it k* if its rate is the lower.
func (s *chernoffTable) tryMinimum(ctx context.Context, near saddle) error {
	minimum, err := s.saddleAt(ctx, near.k, near)
	if err == nil && minimum.rate < s.best.rate*(1-rateTolerance) {
		s.best = minimum
	}
	return err
}
