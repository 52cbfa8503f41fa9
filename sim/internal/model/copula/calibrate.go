package copula

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// The aim is a service this share above what the trace needs, but never above its ceiling.
	margin = 0.015

	// varianceWeight is that of an error in the logarithm of a variance, against 1
	// for a service. It decides the time scales on which no need depends, and keeps
	// the others near the trace's, on which a sum of many sources depends.
	varianceWeight = 0.1

	// A trace that needs under minSpare deviations above its mean is too short to
	// fill that buffer, which says nothing about its source.
	minSpare = 2e-3

	// softness, as a share of the spare service, rounds off the maximum over the
	// time scales, whose corners would stall the descent.
	softness = 0.02

	// clumpingPaths measure [traffic.UsualClumping] to about 10%, on rings of up to maxClumpingPeriod.
	clumpingPaths     = 64
	maxClumpingPeriod = 1 << 14
)

// FitToNeeds is [Sample.Fit] with the memory then adjusted until the model needs
// about the service that the trace does, and rather more than less. The variance
// alone leaves it up to 15% short where bursts are longer than a Gaussian
// process makes them, and far over where the traffic is periodic.
func (s *Sample) FitToNeeds(ctx context.Context, needs []traffic.Need, maxScale int, hurst float64) (Spec, error) {
	// A large buffer's likeliest span may be longer than the memory by these octaves.
	const extraScales = 5
	c := calibration{source: s.source(), targets: s.targets(maxScale)}
	for _, need := range needs {
		if spare := (need.Service - s.mean) / s.sigma; spare > minSpare {
			// Where the mean is no yardstick, errors count against the spare service.
			base := spare
			if c.nonNegative {
				base = s.mean / s.sigma
			}
			aim := min((base+spare)*(1+margin)-base, c.marginal.top())
			c.needs = append(c.needs, scaledNeed{need.Buffer / s.sigma, need.Target, aim, base, traffic.UsualClumping})
		}
	}
	w, scales := fitTriangles(c.targets, len(c.targets)+1, c.distortion), len(c.targets)+extraScales
	if len(c.needs) == 0 {
		return s.spec(w, hurst), ctx.Err()
	}
	w = w.improved(c.distortion, scales, c.misfit)
	m := New(s.spec(w, hurst))
	loadings := c.loadings(w.workVariances(c.distortion, lagNodes(fitLagsPerOctave, math.Ldexp(1, scales)), scales))
	for i := range c.needs {
		spare, _ := c.needs[i].modelled(loadings)
		if err := c.needs[i].measureClumping(ctx, m, spare); err != nil {
			return Spec{}, err
		}
	}
	return s.spec(w.improved(c.distortion, scales, c.misfit), hurst), ctx.Err()
}

// scaledNeed is a need in the package's units.
type scaledNeed struct {
	level, target float64
	spare         float64 // the service aimed at, less the mean
	base          float64 // what is added to a spare service before ratios are taken
	clumping      float64 // P(Q > level) over the probability of its likeliest span
}

// calibration judges a memory by the discrete Gaussian model, which is smooth
// and takes microseconds.
type calibration struct {
	*source
	targets []float64 // the trace's variances
	needs   []scaledNeed
}

// loading gives the mean work of a time scale's slots at a height.
type loading func(height float64) float64

func (c calibration) loadings(variances []float64) []loading {
	loadings := make([]loading, len(variances))
	for i, variance := range variances {
		loadings[i] = c.marginal.givenCommon(math.Sqrt(c.distortion.inverse(math.Ldexp(variance, -2*i))))
	}
	return loadings
}

// height is that of the likeliest span when the model just meets the target.
func (c scaledNeed) height() float64 { return -distuv.UnitNormal.Quantile(c.target / c.clumping) }

// modelled returns the spare service that the model needs, which is the most that
// any time scale does, and each scale's part in that.
func (c scaledNeed) modelled(loadings []loading) (spare float64, parts []float64) {
	parts, height, unit := make([]float64, len(loadings)), c.height(), softness*c.spare
	for i, meanWork := range loadings {
		parts[i] = (meanWork(height) - math.Ldexp(c.level, -i)) / unit
	}
	largest := floats.LogSumExp(parts)
	for i := range parts {
		parts[i] = math.Exp(parts[i] - largest)
	}
	return max(largest*unit, 0), parts
}

func (c calibration) misfit(variances []float64) ([]float64, *mat.Dense) {
	const step, minPart = 0.02, 1e-3 // of the numerical derivative
	residuals := make([]float64, len(c.needs)+len(c.targets))
	derivatives := mat.NewDense(len(residuals), len(variances), nil)
	loadings, lowered := c.loadings(variances), c.loadings(floats.ScaleTo(make([]float64, len(variances)), 1-step, variances))
	varianceMisfit(residuals, derivatives, variances, c.targets, varianceWeight)
	for index, need := range c.needs {
		row := len(c.targets) + index
		spare, parts := need.modelled(loadings)
		logRatio := math.Log((need.base + spare) / (need.base + need.spare))
		weight := weightOf(logRatio)
		residuals[row] = weight * logRatio
		for i, part := range parts {
			if part > minPart {
				slope := (loadings[i](need.height()) - lowered[i](need.height())) / (step * variances[i])
				derivatives.Set(row, i, weight*part*slope/(need.base+spare))
			}
		}
	}
	return residuals, derivatives
}

// measureClumping runs a short scan at the spare service that the model is thought
// to need. It leaves the clumping as it is if that would be slow or sees too little.
func (c *scaledNeed) measureClumping(ctx context.Context, m *Model, spare float64) error {
	const minClumping, maxClumping, minSize = 0.5, 30, 10
	p, err := m.newProblem(ctx, traffic.Question{Service: m.Mean() + m.spec.Sigma*spare, Buffer: m.spec.Sigma * c.level, Precision: 1})
	if err != nil || spare <= 0 || p.impossible() {
		return err
	}
	d := newDesign(p, p.profile())
	if d.period > maxClumpingPeriod {
		return nil
	}
	s, mix, w, err := d.build(ctx, 1)
	if err != nil {
		return err
	}
	sampler := s.newSampler(mix.newProposal(mix.defended(w, firstEvenShare)))
	// Short rings are cheap, and each sees fewer overflows.
	paths := clumpingPaths * int(math.Sqrt(float64(maxClumpingPeriod/d.period)))
	r := sampler.runRound(ctx, random.New(0, 0), paths)
	if r.effectiveSize() >= minSize {
		measured := math.Exp(r.columns[columnAnswer].log()) / float64(paths)
		c.clumping = min(max(c.clumping*measured/c.target, minClumping), maxClumping)
	}
	return ctx.Err()
}
