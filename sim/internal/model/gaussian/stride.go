package gaussian

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// deficitSamples is the number of places on a grid at which its deficit is taken.
	deficitSamples = 24

	// maxGamma limits how far the noise of the paths is magnified. It binds
	// where a grid's points are almost independent, and the predicted deficit is good.
	maxGamma = 3

	// A correction with more than this relative error leaves only the exponent of P.
	maxUsefulUncertainty = 10
)

// strideDeficit is how far log P falls when a path under the twist θ is seen only
// at every stride-th slot. For a random walk, Spitzer's identity makes the rate
// of crossings proportional to exp(−2Σ_j Φ̄(θ√v(js)/2)/j)/s (Siegmund, 1985). For
// other v this has the right form at both ends, c·(s^H − 1) for small steps and
// log s for independent ones, but not the right c, which the paths must supply.
func strideDeficit(c *covariance, theta, stride float64) float64 {
	const (
		terms     = 8  // of each sum that are added one by one
		maxPanels = 24 // of the integral, which has one for each factor of e in the stride
	)
	// separation is 1 − 2Φ̄(θ√v(t)/2), the total variation distance between the
	// laws of S_t with and without the twist.
	separation := func(t float64) float64 { return math.Erf(theta * math.Sqrt(detrendedVariance(c, t)/8)) }
	deficit := 0.0
	for j := 1.0; j <= terms; j++ {
		deficit += (separation(j) - separation(j*stride)) / j
	}
	// The rest of the two sums differ by an integral in log t, here by the
	// two-point Gauss rule, and by Euler and Maclaurin's term at its ends.
	span := math.Log(stride)
	panels := math.Ceil(min(span, maxPanels))
	for panel := 0.5; panel < panels; panel++ {
		for _, node := range [...]float64{-0.5 / sqrt3, 0.5 / sqrt3} {
			deficit += separation((terms+0.5)*math.Exp((panel+node)*span/panels)) * span / panels / 2
		}
	}
	slope := func(s float64) float64 { return separation((terms+1)*s)/(terms+1) - separation(terms*s)/terms }
	return max(deficit+(slope(1)-slope(stride))/24, 0)
}

// detrendedVariance is the part of v(t) that a straight line through the path
// does not explain, since only that part can hide a crossing between two points.
// It is 2·Var(S_t − S_2t/2), which is v(t) for a random walk, and is capped at v(t).
func detrendedVariance(c *covariance, t float64) float64 {
	v := c.variance(t)
	return min(max(2*v-c.variance(2*t)/2, 0), v)
}

const sqrt3 = 1.7320508075688772

// deficits predicts how far log P falls on a grid, and on every second point of
// it, by averaging over where overflow happens.
func (b *barrier) deficits(g grid, p profile) (fine, coarse float64) {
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
	for _, i := range quantiles(numeric.NewWeights(shares), deficitSamples) {
		t := p.blocks[i].last
		at, variance := g.index(t), b.variance(t)
		// Where overflow is common, a deviation of S_t sets the scale instead of θ.
		theta := max(b.theta(t, variance), 1/math.Sqrt(variance))
		step := g.step(at, 2) / float64(min(at+1, 2))
		fine += math.Exp(-strideDeficit(b.covariance, theta, step)) / deficitSamples
		coarse += math.Exp(-strideDeficit(b.covariance, theta, 2*step)) / deficitSamples
	}
	return max(-math.Log(fine), 0), -math.Log(coarse)
}

// quantiles returns the index in the middle of each of count equal shares.
func quantiles(w numeric.Weights, count int) []int {
	indices := make([]int, count)
	for i := range indices {
		indices[i] = w.Pick((float64(i) + 0.5) / float64(count))
	}
	return indices
}

// correction is the predicted deficit, plus γ times what the measured further deficit
// log(P_s/P_2s) exceeds its prediction by, written as γ·(measured + offset).
func (assessed assessedGrid) correction() (gamma, offset float64) {
	gamma = min(assessed.deficit/assessed.further, maxGamma)
	return gamma, assessed.deficit/gamma - assessed.further
}

// offsetSampler lowers the coarse column, which raises the measured further deficit.
type offsetSampler struct {
	estimate.Sampler
	offset float64
}

func (s offsetSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	s.Sampler.Fill(ctx, rng, batch)
	floats.AddConst(-s.offset, batch[1])
}

// correct makes a plan's estimate P_s·(P_s/P_2s)^γ, from its two columns.
func (b *barrier) correct(plan *traffic.Plan, assessed assessedGrid) {
	if b.alternates() {
		// Every second point could be an even slot, which says nothing of the odd ones.
		plan.Warnings = append(plan.Warnings, warn.StrideUncorrected())
		return
	}
	gamma, offset := assessed.correction()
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
		switch uncertainty := math.Expm1(min(b.correctionError*logFactor, -s.Columns[0].Log)); {
		case uncertainty > maxUsefulUncertainty || math.IsInf(math.Exp(logFactor), 1):
			found.Warnings = warn.List{warn.StrideCorrectionHuge()}
		case uncertainty > s.HalfWidth:
			found.Warnings = warn.List{warn.StrideCorrectionUncertain(math.Exp(logFactor), uncertainty)}
		}
		return found
	}
}
