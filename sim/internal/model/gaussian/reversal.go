package gaussian

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// Most of a passage's variance is whether the path survives its first steps,
	// which no twist changes. So a path is used less often than for an unbounded
	// buffer, and needs fewer anchors.
	twistsPerPassage  = 2
	minPassageAnchors = 16

	// A mirrored passage is twisted only if it is this many deviations rare.
	// Otherwise its weighted value could exceed 1, and the answer be negative.
	minMirroredZ = 2
)

// reversal is the bridge estimator for a passage. With u_k and l_k the values of
// ξ that put the path on the upper and the lower barrier at point k, the passage
// happens exactly when ξ exceeds min_k max(u_k, max_{j<k} l_j).
type reversal struct {
	*bridge
	widths []float64 // u_k − l_k
	rho    []float64
	loss   bool
	block  float64

	prefixes *prefixes // nil if paths are drawn plainly
}

func (p *passage) newReversal(ctx context.Context, g passageGrid, bias float64) (*reversal, error) {
	br, err := newBridge(ctx, p.barrier, g.grid, p.pivot)
	if err != nil {
		return nil, err
	}
	n := len(g.slots)
	r := &reversal{bridge: br, widths: make([]float64, n), rho: make([]float64, n), loss: p.loss, block: g.block}
	logOpen := make([]float64, n)
	for i, t := range g.slots {
		logOpen[i] = p.finite.confinement.logBound(t)
	}
	if p.finite.mirrored && p.z(p.pivot) < minMirroredZ {
		bias = 0
	}
	br.placeAnchors(p.barrier, bias, minPassageAnchors, logOpen)
	for i := range n {
		upper, lower := p.shifts(g, i)
		br.levels[i] -= upper
		r.widths[i], r.rho[i] = max(p.finite.size-upper-lower, 0)*br.inverseRho[i], 1/br.inverseRho[i]
	}
	// A weight could take a mirrored probability above 1, as a twist could.
	if p.loss || !p.finite.mirrored {
		r.prefixes = p.newPrefixes(r)
	}
	return r, ctx.Err()
}

// pathCost is the rough time, in nanoseconds, to draw and evaluate a path.
func (r *reversal) pathCost() int {
	return r.cost() + twistsPerPassage*(r.twistCost()+2*len(r.slots))
}

// reversalSampler averages the values of a number of paths.
type reversalSampler struct {
	*reversal
	latest    twistedPath
	resampler *prefixSampler
	paths     int
	values    []float64
}

func (r *reversal) newSampler(paths int) *reversalSampler {
	s := &reversalSampler{reversal: r, latest: r.newTwistedPath(), paths: paths, values: logZeros(2 * twistsPerPassage * paths)}
	if r.prefixes != nil {
		s.resampler = r.prefixes.newSampler()
	}
	return s
}

// draw replaces the latest path, and returns the logarithm of its weight.
func (s *reversalSampler) draw(rng *random.Stream, normals *kernel.Normals) float64 {
	if s.resampler == nil {
		s.latest.draw(normals)
		return 0
	}
	path, logWeight := s.resampler.draw(rng, normals)
	s.latest.take(path)
	return logWeight
}

// sample returns the logarithm of an unbiased estimate of the passage's value.
func (s *reversalSampler) sample(rng *random.Stream, normals *kernel.Normals) float64 {
	values := s.values[:0]
	for range s.paths {
		logWeight := s.draw(rng, normals)
		for stratum := range twistsPerPassage {
			s.latest.twist((float64(stratum) + rng.Float64()) / twistsPerPassage)
			for side, sign := range [...]float64{1, -1} {
				threshold := s.threshold(sign) + s.latest.xi[side]
				value := logWeight + estimate.LogNormalTail(threshold) - s.latest.logRatio[side]
				if s.loss {
					// The loss is positive, but rounding can leave none of it far in the tail.
					lost := max(s.lost(sign, normalAbove(rng, threshold)-s.latest.xi[side]), math.SmallestNonzeroFloat64)
					value += math.Log(lost) - math.Log(s.block)
				}
				values = append(values, value)
			}
		}
	}
	return logMean(s.values, len(values))
}

// threshold is how far ξ must rise for the passage to happen, on the twisted path
// with the given sign.
func (s *reversalSampler) threshold(sign float64) float64 {
	n := len(s.widths)
	levels, gamma, path, scale := s.levels[:n], s.latest.gamma[:n], s.latest.path[:n], s.inverseRho[:n]
	least, floor, theta := math.Inf(1), math.Inf(-1), s.latest.theta
	for k, width := range s.widths {
		upper := (levels[k] - theta*gamma[k] - sign*path[k]) * scale[k]
		if upper < least {
			least = upper
			if least <= floor {
				return floor
			}
		}
		if upper-width > floor {
			floor = upper - width
			if least <= floor {
				return least
			}
		}
	}
	return least
}

// lost is queue.ReversedLoss between the shifted barriers, once ξ has risen by so much.
func (s *reversalSampler) lost(sign, rise float64) float64 {
	n := len(s.widths)
	levels, gamma, path, rho := s.levels[:n], s.latest.gamma[:n], s.latest.path[:n], s.rho[:n]
	lost, ceiling, theta := 0.0, math.Inf(1), s.latest.theta
	for k, width := range s.widths {
		above := theta*gamma[k] + sign*path[k] + rise*rho[k] - levels[k]
		if clearance := above + width*rho[k]; clearance < ceiling {
			ceiling = clearance
			if ceiling <= lost {
				return lost
			}
		}
		if above > lost {
			lost = above
			if ceiling <= lost {
				return ceiling
			}
		}
	}
	return lost
}
