package gaussian

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// A prefix has at most maxPrefix points, and there are at most
	// maxCandidates, which together may cost as much as the path that follows.
	maxPrefix     = 4 * kernel.NormalBlock
	maxCandidates = 32

	// prefixPointCost is the rough time, in nanoseconds, to draw and score a point.
	prefixPointCost = 10

	// A prefix ends before the pivot's sum explains this share of a point's
	// deviation, since it is scored without knowing that sum.
	maxExplained = 0.35

	// A prefix is scored as if the pivot's sum were this many deviations above
	// the barrier. With less, some that are scored as lost survive, and weigh too much.
	xiMargin = 2.5

	// evenChance of the choice is spread evenly, which bounds the weight of a
	// candidate whose score was wrong.
	evenChance = 0.1
)

// prefixes resamples the first points of a passage's paths. Near the lower
// barrier, most paths fall through it within a few steps and the rest of them is
// drawn in vain. So several prefixes are drawn, one is continued with a chance
// p in proportion to its score, and its value is weighed by 1/(p·candidates).
type prefixes struct {
	law        *choleskyLaw
	candidates int
	loss       bool

	// clearances are how far the first points' mean is above the lower barrier on
	// the way to a passage, with a margin for the part that is not yet known.
	clearances []float64
}

// newPrefixes returns nil where resampling would gain nothing.
func (p *passage) newPrefixes(r *reversal) *prefixes {
	law, graded := r.jointLaw.(*choleskyLaw)
	if !graded {
		return nil
	}
	pre, rise := &prefixes{law: law, loss: p.loss}, max(p.z(p.pivot), 0)+xiMargin
	deviation := func(i int) float64 { return math.Sqrt(law.diagonal[i]) }
	for i := 0; i < min(maxPrefix, r.pivot) && r.rho[i] < maxExplained*deviation(i); i++ {
		pre.clearances = append(pre.clearances, (rise+r.widths[i])*r.rho[i]-r.levels[i])
	}
	points := len(pre.clearances) &^ (kernel.NormalBlock - 1)
	// A lower barrier that is a deviation away stops too few prefixes to matter.
	if points == 0 || p.finite.size-p.buffer > deviation(points-1) {
		return nil
	}
	pre.clearances, pre.candidates = pre.clearances[:points], min(r.pathCost()/(prefixPointCost*points), maxCandidates)
	if pre.candidates < 2 {
		return nil
	}
	return pre
}

// score is roughly in proportion to the value of the paths that begin with
// these sums or with their negatives. The chance to stay above the lower barrier
// grows with the last clearance, and the loss is at most the least one.
func (pre *prefixes) score(sums []float64) (total float64) {
	for _, sign := range [...]float64{1, -1} {
		least, last := math.Inf(1), 0.0
		for i, clearance := range pre.clearances {
			last = clearance + sign*sums[i]
			if last < least {
				least = last
				if least <= 0 {
					break
				}
			}
		}
		switch {
		case least <= 0:
		case pre.loss:
			total += least * math.Sqrt(last)
		default:
			total += math.Sqrt(last)
		}
	}
	return total
}

// prefixSampler draws paths with resampled prefixes for one goroutine.
type prefixSampler struct {
	*prefixes
	starts      []float64 // the candidates' innovations, one after another
	scores      []float64
	white, path []float64
}

func (pre *prefixes) newSampler() *prefixSampler {
	s := &prefixSampler{prefixes: pre, starts: make([]float64, pre.candidates*len(pre.clearances)), scores: make([]float64, pre.candidates)}
	s.white, s.path = pre.law.newBuffers()
	return s
}

// draw returns a path, and the logarithm of its weight.
func (s *prefixSampler) draw(rng *random.Stream, normals *kernel.Normals) (path []float64, logWeight float64) {
	points, total := len(s.clearances), 0.0
	for c := range s.scores {
		start := s.starts[c*points:][:points]
		normals.Fill(start, ones)
		s.law.correlate(s.path[:points], start)
		s.scores[c] = s.score(s.path)
		total += s.scores[c]
	}
	even := evenChance / (1 - evenChance) * total / float64(s.candidates)
	if total == 0 {
		even = 1
	}
	total += even * float64(s.candidates)
	chosen := 0
	for left := rng.Float64() * total; chosen < s.candidates-1; chosen++ {
		left -= s.scores[chosen] + even
		if left < 0 {
			break
		}
	}
	copy(s.white, s.starts[chosen*points:][:points])
	normals.Fill(s.white[points:], ones)
	s.law.correlate(s.path[:len(s.law.factor)], s.white)
	return s.path, math.Log(total / (s.scores[chosen] + even) / float64(s.candidates))
}
