package onoff

import (
	"context"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// At bias 1, Q_k serves first overflows from about slot k/earlyRatio to about
// lateRatio·k. Narrower windows add more variance than they save time.
const (
	earlyRatio, lateRatio = 2, 1.25
	windowMargin          = 4 // slots added at either end

	// Past the last measure's window overflow is negligible, so only one run in
	// so many goes on to the horizon, and counts that many times if it overflows.
	roulette = 16
)

// mixture is a choice among the measures Q_k, of weights w_k and likelihood
// ratios L_k. A run under Q_k that first overflows in slot τ is worth
//
//	1{k serves τ} / Σ w_j·L_j, over the j that serve τ.
//
// That is unbiased whichever measures serve τ, so long as one does. With a
// window round each k, a run ends soon after k rather than at the horizon.
type mixture struct {
	measures    []measure
	cumulative  []float64 // of the weights
	offsets     []float64 // log weight − logMoment
	early, late float64   // the windows' ratios
}

// newMixture weighs slot k by its Chernoff bound over k: a queue that overflows
// late stays up for longer, so fewer of those slots are first overflows. At
// bias 1 an overflow in slot τ is then worth at most τ·Σ exp(−nI_k)/k.
func (s *survey) newMixture(ctx context.Context, horizon int64, bias float64) (*mixture, error) {
	var slots []int64
	var logWeights []float64
	from, to := s.span(s.logNegligible())
	for k := min(from, s.best.k); k <= min(to, horizon); k++ {
		if s.canOverflow(k) {
			slots, logWeights = append(slots, k), append(logWeights, s.logBounds[k]-math.Log(float64(k)))
		}
	}
	measures, err := s.measures(ctx, slots, bias)
	if err != nil {
		return nil, err
	}
	floats.AddConst(-floats.LogSumExp(logWeights), logWeights)
	// Any other bias moves the overflow away from k.
	stretch := min(max(bias*bias, 1/bias), mostSlots)
	m := &mixture{measures: measures, early: earlyRatio * stretch, late: lateRatio * stretch}
	sum := 0.0
	for i, logWeight := range logWeights {
		sum += math.Exp(logWeight)
		m.cumulative, m.offsets = append(m.cumulative, sum), append(m.offsets, logWeight-measures[i].logMoment)
	}
	return m, nil
}

func (m *mixture) windowEnd(i int) int64 {
	return int64(m.late*float64(m.measures[i].k)) + windowMargin
}

// lastServed is the last slot in measure i's window. A window that holds the
// last measure's slot has no end, so that every later slot is served.
func (m *mixture) lastServed(i int) int64 {
	if last := m.windowEnd(i); last < m.measures[len(m.measures)-1].k {
		return last
	}
	return forever
}

// serving returns the measures [from, to) whose windows hold a slot. Slots
// before the first measure's are served as that one is.
func (m *mixture) serving(slot int64) (from, to int) {
	farthest := int64(m.early*float64(max(slot, m.measures[0].k))) + windowMargin
	from = sort.Search(len(m.measures), func(i int) bool { return m.lastServed(i) >= slot })
	to = sort.Search(len(m.measures), func(i int) bool { return m.measures[i].k > farthest })
	return from, to
}

type mixtureSampler struct {
	walker
	*mixture
	logRatios []float64
	shortest  int64 // every path can be walked on this far
}

func (m *mixture) newSampler(w walker) mixtureSampler {
	return mixtureSampler{walker: w, mixture: m, logRatios: make([]float64, kernel.Padded(len(m.measures)))}
}

// Fill implements estimate.Sampler.
func (s mixtureSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	for i := 0; i < len(batch[0]) && ctx.Err() == nil; i++ {
		batch[0][i] = s.replicate(ctx, rng)
	}
}

// replicate returns the logarithm of one run's worth.
func (s mixtureSampler) replicate(ctx context.Context, rng *random.Stream) float64 {
	last := len(s.measures) - 1
	chosen := sort.SearchFloat64s(s.cumulative[:last], rng.Float64()*s.cumulative[last])
	end, usualEnd := min(s.lastServed(chosen), s.horizon()), s.windowEnd(last)
	if end > usualEnd && rng.Uint64()%roulette != 0 {
		end = usualEnd
	}
	_, needed := s.serving(end)
	s.start(rng, s.measures[chosen].twist, s.measures[chosen].k, max(end, s.measures[needed-1].k, s.shortest))
	if !s.seek(ctx, rng, end) {
		return math.Inf(-1)
	}
	from, to := s.serving(s.now)
	if chosen >= to {
		return math.Inf(-1)
	}
	copies := 1.0
	if s.now > usualEnd {
		copies = roulette
	}
	s.finish(ctx, rng, s.measures[to-1].k)
	logRatios := s.logRatios[:kernel.Padded(to-from)]
	for j, q := range s.measures[from:to] {
		logRatios[j] = q.theta*s.totals[q.k] + s.offsets[from+j]
	}
	for j := to - from; j < len(logRatios); j++ {
		logRatios[j] = logRatios[0] - 100 // lost in rounding
	}
	sum, largest := kernel.SumExp(logRatios)
	return math.Log(copies/sum) - largest
}

// meanSlots is about the length of a run.
func (m *mixture) meanSlots(horizon int64) int64 {
	mean, before := 0.0, 0.0
	for i, sum := range m.cumulative {
		mean, before = mean+(sum-before)*float64(min(m.windowEnd(i), horizon)), sum
	}
	return int64(mean)
}
