package gaussian

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// lossSamples is the number of places on a grid at which its loss is taken.
	lossSamples = 24

	// largestGamma limits how far the noise of the paths is magnified. It binds
	// where a grid's points are almost independent, and the predicted loss is good.
	largestGamma = 3
)

// strideLoss is how far log P falls when a path under the twist θ is seen only
// at every stride-th slot. For a random walk, Spitzer's identity makes the rate
// of crossings proportional to exp(−2Σ_j Φ̄(θ√v(js)/2)/j)/s (Siegmund, 1985). For
// other v this has the right form at both ends, c·(s^H − 1) for small steps and
// log s for independent ones, but not the right c, which the paths must supply.
func strideLoss(m memory, theta, stride float64) float64 {
	const terms = 8
	parted := func(t float64) float64 { return math.Erf(theta * math.Sqrt(roughness(m, t)/8)) }
	loss := 0.0
	for j := 1.0; j <= terms; j++ {
		loss += (parted(j) - parted(j*stride)) / j
	}
	// The rest of the two sums differ by an integral in log t, here by the
	// two-point Gauss rule, and by Euler and Maclaurin's term at its ends.
	span := math.Log(stride)
	panels := math.Ceil(min(span, 24))
	for panel := 0.5; panel < panels; panel++ {
		for _, node := range [...]float64{-0.5 / sqrt3, 0.5 / sqrt3} {
			loss += parted((terms+0.5)*math.Exp((panel+node)*span/panels)) * span / panels / 2
		}
	}
	slope := func(s float64) float64 { return parted((terms+1)*s)/(terms+1) - parted(terms*s)/terms }
	return max(loss+(slope(1)-slope(stride))/24, 0)
}

// roughness is v(t) without the part that a straight line explains, which no
// stride misses: twice the variance of S_t − S_2t/2, as for a random walk, but at most v(t).
func roughness(m memory, t float64) float64 {
	v := m.variance(t)
	return min(max(2*v-m.variance(2*t)/2, 0), v)
}

const sqrt3 = 1.7320508075688772

// losses predicts how far log P falls on a grid, and on every second point of
// it, by averaging over where overflow happens.
func (b *barrier) losses(g grid, p profile) (fine, coarse float64) {
	if g.stride == 1 {
		return 0, 0
	}
	shares, before := make([]float64, len(p.blocks)), 0.0
	for i, bl := range p.blocks {
		// A block's share is p_t·dt/t, and the first stands for its last slot alone.
		if i == 0 {
			before = bl.last - 1
		}
		shares[i] = estimate.LogNormalTail(bl.z) + math.Log((bl.last-before)/bl.last)
		before = bl.last
	}
	for _, i := range quantiles(cumulative(shares), lossSamples) {
		t := p.blocks[i].last
		at, variance := g.index(t), b.variance(t)
		// Where overflow is common, a deviation of S_t sets the scale instead of θ.
		theta := max(b.theta(t, variance), 1/math.Sqrt(variance))
		step := g.step(at, 2) / float64(min(at+1, 2))
		fine += math.Exp(-strideLoss(b, theta, step)) / lossSamples
		coarse += math.Exp(-strideLoss(b, theta, 2*step)) / lossSamples
	}
	return max(-math.Log(fine), 0), -math.Log(coarse)
}

// cumulative turns logarithms of weights into their running shares, in place.
func cumulative(logs []float64) []float64 {
	largest, sum := floats.Max(logs), 0.0
	for i, value := range logs {
		sum += math.Exp(value - largest)
		logs[i] = sum
	}
	floats.Scale(1/sum, logs)
	logs[len(logs)-1] = 1
	return logs
}

// quantiles returns the index in the middle of each of count equal shares.
func quantiles(running []float64, count int) []int {
	indices, at := make([]int, count), 0
	for i := range indices {
		for running[at] < (float64(i)+0.5)/float64(count) {
			at++
		}
		indices[i] = at
	}
	return indices
}

// correction is the predicted loss, plus γ times what the measured further loss
// log(P_s/P_2s) exceeds its prediction by, written as γ·(measured + offset).
func (l layout) correction() (gamma, offset float64) {
	gamma = min(l.loss/l.further, largestGamma)
	return gamma, l.loss/gamma - l.further
}

// offsetSampler lowers the coarse column, which raises the measured further loss.
type offsetSampler struct {
	estimate.Sampler
	offset float64
}

func (s offsetSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	s.Sampler.Fill(ctx, rng, batch)
	floats.AddConst(-s.offset, batch[1])
}

// correct makes a plan's estimate P_s·(P_s/P_2s)^γ, from its two columns.
func (b *barrier) correct(plan *traffic.Plan, l layout) {
	if b.zigzags() {
		// Every second point could be an even slot, which says nothing of the odd ones.
		plan.Warnings = append(plan.Warnings, warn.StrideUncorrected())
		return
	}
	gamma, offset := l.correction()
	newSampler := plan.NewSampler
	plan.NewSampler = func() estimate.Sampler { return offsetSampler{newSampler(), offset} }
	plan.ExtraColumns, plan.Powers = 1, []float64{1 + gamma, -gamma}
	plan.Review = func(s estimate.Summary) (found traffic.Findings) {
		if len(s.Columns) < 2 || s.Columns[1].Hits == 0 {
			return found
		}
		logFactor := gamma * (s.Columns[0].Log - s.Columns[1].Log)
		found.Figures = []traffic.Figure{{Key: "stride_correction", Label: "stride correction", Value: math.Exp(logFactor)}}
		// P lies between what the grid saw and 1, whatever the correction.
		switch doubt := math.Expm1(min(b.correctionError()*logFactor, -s.Columns[0].Log)); {
		case doubt > 10 || math.IsInf(math.Exp(logFactor), 1):
			found.Warnings = warn.List{warn.StrideCorrectionHuge()}
		case doubt > s.HalfWidth:
			found.Warnings = warn.List{warn.StrideCorrectionUncertain(math.Exp(logFactor), doubt)}
		}
		return found
	}
}
