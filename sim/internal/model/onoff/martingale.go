package onoff

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// blockEnds cut time into blocks, finely where horizons are chosen.
var blockEnds = func() []float64 {
	// No horizon is chosen past maxSteadySlots, so blocks may be wider there.
	const fineRatio, coarseRatio = 1.06, 1.4
	cuts := []float64{0}
	for t := 1.0; t < forever; {
		cuts = append(cuts, t)
		ratio := fineRatio
		if t > maxSteadySlots {
			ratio = coarseRatio
		}
		t = math.Floor(t*ratio) + 1
	}
	return append(cuts, forever)
}()

// distantBounds bound overflows too late for the recursions: cell i is the
// logarithm for all the slots after blockEnds[i].
type distantBounds []float64

// after bounds the overflows after slot k.
func (d distantBounds) after(k int64) float64 {
	i, exact := slices.BinarySearch(blockEnds, float64(k))
	if !exact {
		i--
	}
	return d[i]
}

// martingaleBound bounds overflow within a block (t₀, t₁] by Ville's inequality.
//
// Cut on periods at t₁, which changes nothing so far, and off periods at some
// L, which only adds work. For x > 0 let φ ≥ E e^(xA), take s with
// φ·E e^(−sS) ≤ 1, and let θ = x + s. Then e^(θA(t) − st)·h is a supermartingale,
// where h is e^(xR) while on and φe^(−sR) while off, and R is what remains of the
// period. For geometric off periods h = 1 while off will do. So is the product
// over sources one, and an overflow at t takes it above
// exp(θB + (θC − ns)t)·(min h)^n.
type martingaleBound struct {
	*Model
	logAreas  [states][]float64 // log E(A − t)⁺ at each block end
	logBlocks [states][]float64 // log Σ P(A > j), from each block end to just before the next
	lastSlots []float64         // the last j of each block
	terms     []float64         // scratch, which each user has of its own
}

// newMartingales returns the model's bound, for one goroutine.
func (m *Model) newMartingales() *martingaleBound {
	c := *m.martingaleTables()
	c.terms = make([]float64, kernel.Padded(len(blockEnds)))
	return &c
}

// distantBounds bounds the blocks from slot k on. It takes no trouble to
// improve a block's bound below logEnough.
func (p problem) distantBounds(ctx context.Context, k int64, logEnough float64) (distantBounds, error) {
	bounds := make(distantBounds, len(blockEnds))
	if p.spare() <= 0 {
		return bounds, nil
	}
	c := p.newMartingales()
	logX := 0.0
	for i := range bounds {
		switch {
		case blockEnds[i] >= float64(p.horizon):
			bounds[i] = math.Inf(-1)
		case blockEnds[i+1] > float64(k):
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			// The best x falls about as 1/t, so the last block's is a good start.
			logX += math.Log(blockEnds[i] / blockEnds[i+1])
			bounds[i] = p.blockBound(c, i, logX)
			if !(bounds[i] <= logEnough) {
				logX = p.bestLogX(c, i, logX)
				bounds[i] = p.blockBound(c, i, logX)
			}
		}
	}
	for i := len(bounds) - 2; i >= 0; i-- {
		bounds[i] = min(0, estimate.LogAdd(bounds[i], bounds[i+1]))
	}
	return bounds, nil
}

// bestLogX returns the log x that gives block i its least bound. It looks near a guess first.
func (p problem) bestLogX(c *martingaleBound, i int, guess float64) float64 {
	// x·t is not worth trying below minExponent, nor log x finding more closely than logTolerance.
	const minExponent, logTolerance, near = 1e-3, 0.002, 0.1
	bound := func(logX float64) float64 { return p.blockBound(c, i, logX) }
	least, most := math.Log(minExponent/blockEnds[i+1]), math.Log(maxTheta)
	if low, high := guess-near, guess+near; low > least && high < most {
		if logX := numeric.Minimise(bound, low, high, logTolerance); logX > low && logX < high {
			return logX
		}
	}
	return numeric.Minimise(bound, least, most, logTolerance)
}

func (m *Model) tabulateMartingales() *martingaleBound {
	c := &martingaleBound{Model: m, lastSlots: slices.Clone(blockEnds[1:])}
	floats.AddConst(-1, c.lastSlots)
	for s, law := range m.laws {
		t, areas, blocks := law.tail(), make([]float64, len(blockEnds)), make([]float64, len(blockEnds)-1)
		for i, blockEnd := range blockEnds {
			areas[i] = logArea(t, blockEnd)
		}
		for i := range blocks {
			blocks[i] = areas[i]
			if !math.IsInf(areas[i+1], -1) {
				blocks[i] += math.Log(-math.Expm1(areas[i+1] - areas[i]))
			}
		}
		c.logAreas[s], c.logBlocks[s] = areas, blocks
	}
	return c
}

// weightedArea is Σ P(A > j)·e^(xj) over j < blockEnds[blocks], with each j moved to
// the end of its block: an upper bound for x > 0, and a lower one for x < 0.
func (c *martingaleBound) weightedArea(s, blocks int, x float64) float64 {
	if blocks == 0 {
		return 0
	}
	terms := c.terms[:kernel.Padded(blocks)]
	floats.AddScaledTo(terms[:blocks], c.logBlocks[s][:blocks], x, c.lastSlots[:blocks])
	for i := blocks; i < len(terms); i++ {
		terms[i] = math.Inf(-1)
	}
	sum, largest := kernel.SumExp(terms)
	return sum * math.Exp(largest)
}

// martingale is the supermartingale of one source for an x: up to its last slot,
// E e^(θA(t)) is at most exp(logFactor + s·t).
type martingale struct{ theta, s, logFactor float64 }

// martingale serves the slots up to blockEnds[blocks]. It finds s to a relative tolerance.
func (c *martingaleBound) martingale(blocks int, x, tolerance float64) martingale {
	end := blockEnds[blocks]
	area := c.weightedArea(stateOn, blocks, x)
	excess := math.Expm1(x) * area // φ − 1
	startOn := (math.Exp(x)*area + math.Exp(c.logAreas[stateOn][blocks]+x*end)) / c.laws[stateOn].mean
	s, startOff, logLeast := math.Log1p(excess/c.laws[stateOff].mean), 1.0, 0.0
	if c.laws[stateOff].kind != geometric {
		var cut float64
		s, cut = c.offRate(excess, end, tolerance)
		startOff, logLeast = 1+excess, min(0, math.Log1p(excess)-s*cut)
	}
	return martingale{x + s, s, math.Log(c.share(stateOn)*startOn+c.share(stateOff)*startOff) - logLeast}
}

// blockBound is the logarithm of the bound after blockEnds[i] and up to the next block end.
func (p problem) blockBound(c *martingaleBound, i int, logX float64) float64 {
	// An error in s must be a small part of the drift, which the spare service sets.
	const shareOfDrift, minSpare = 1e-3, 1e-4
	m := c.martingale(i+1, math.Exp(logX), shareOfDrift*max(minSpare, p.spare()/p.service))
	drift := m.theta*p.service - p.n*m.s
	if bound := p.n*m.logFactor - m.theta*p.buffer - min(drift*(blockEnds[i]+1), drift*blockEnds[i+1]); !math.IsNaN(bound) {
		return bound
	}
	return math.Inf(1)
}

// cumulantBound bounds Λ_k(θ) of all the sources' centred work for every k up to
// a slot. Λ rises with θ, so a martingale of a slightly larger θ serves.
func (c *martingaleBound) cumulantBound(theta, slots float64) float64 {
	const tolerance, minShare = 1e-4, 1e-9 // x is about the share of time off, times θ
	blocks, _ := slices.BinarySearch(blockEnds, slots)
	x := solveIncreasing(minShare*theta, theta, tolerance, func(x float64) float64 {
		return c.martingale(blocks, x, tolerance).theta - theta
	})
	m := c.martingale(blocks, x, tolerance)
	if bound := float64(c.sources) * (m.logFactor + max(0, m.s-m.theta*c.share(stateOn))*slots); m.theta >= theta && !math.IsNaN(bound) {
		return bound
	}
	return math.Inf(1)
}

// offRate returns s, or +Inf, and the cut L. The cut is the length exceeded
// about once in the span, which balances the loss of drift against that in min h.
func (c *martingaleBound) offRate(excess, span, tolerance float64) (s, cut float64) {
	blocks, logRare := 1, math.Log(c.cycle()/span)
	for blockEnds[blocks] < span && c.logBlocks[stateOff][blocks] > logRare+math.Log(blockEnds[blocks+1]-blockEnds[blocks]) {
		blocks++
	}
	// s must make 1 − E e^(−sS) at least 1 − 1/φ. That is concave in s, so each secant
	// falls short of the root, until the tolerance takes it just past.
	const maxSteps = 40
	target := excess / (1 + excess)
	previous, atPrevious := 0.0, 0.0
	s = target / c.laws[stateOff].mean
	for step := 0; step < maxSteps && s > previous && s < maxTheta; step++ {
		at := -math.Expm1(-s) * c.weightedArea(stateOff, blocks, -s)
		if at >= target {
			return s, blockEnds[blocks]
		}
		next := s + (target-at)*(s-previous)/(at-atPrevious)
		previous, atPrevious, s = s, at, next*(1+tolerance)
	}
	return math.Inf(1), 0
}
