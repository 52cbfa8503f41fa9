package onoff

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// marks cut time into blocks, finely where horizons are chosen.
var marks = func() []float64 {
	cuts := []float64{0}
	for t := 1.0; t < forever; {
		cuts = append(cuts, t)
		ratio := 1.06
		if t > 1<<17 {
			ratio = 1.4
		}
		t = math.Floor(t*ratio) + 1
	}
	return append(cuts, forever)
}()

// distantBounds bound overflows too late for the recursions: cell i is the
// logarithm for all the slots after marks[i].
type distantBounds []float64

// after bounds the overflows after slot k.
func (d distantBounds) after(k int64) float64 {
	i, exact := slices.BinarySearch(marks, float64(k))
	if !exact {
		i--
	}
	return d[i]
}

// cycleBound bounds overflow within a block (t₀, t₁] by Ville's inequality.
//
// Cut on periods at t₁, which changes nothing so far, and off periods at some
// L, which only adds work. For x > 0 let φ ≥ E e^(xA), take s with
// φ·E e^(−sS) ≤ 1, and let θ = x + s. Then e^(θA(t) − st)·h is a supermartingale,
// where h is e^(xR) while on and φe^(−sR) while off, and R is what remains of the
// period. For geometric off periods h = 1 while off will do. So is the product
// over sources one, and an overflow at t takes it above
// exp(θB + (θC − ns)t)·(min h)^n.
type cycleBound struct {
	problem
	logAreas  [states][]float64 // log E(A − t)⁺ at each mark
	logBlocks [states][]float64 // log Σ P(A > j), from each mark to just before the next
}

// distantBounds bounds the blocks from slot k on. It takes no trouble to
// improve a block's bound below logEnough.
func (p problem) distantBounds(ctx context.Context, k int64, logEnough float64) (distantBounds, error) {
	bounds := make(distantBounds, len(marks))
	if p.spare() <= 0 {
		return bounds, nil
	}
	c := p.newCycleBound()
	logX := 0.0
	for i := range bounds {
		switch {
		case marks[i] >= float64(p.horizon):
			bounds[i] = math.Inf(-1)
		case marks[i+1] > float64(k):
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			// The best x falls about as 1/t, so the last block's is a good start.
			logX += math.Log(marks[i] / marks[i+1])
			if bounds[i] = c.block(i, logX); !(bounds[i] <= logEnough) {
				logX = numeric.Minimise(func(x float64) float64 { return c.block(i, x) }, math.Log(1e-3/marks[i+1]), math.Log(largestTheta), 0.002)
				bounds[i] = c.block(i, logX)
			}
		}
	}
	for i := len(bounds) - 2; i >= 0; i-- {
		bounds[i] = min(0, estimate.LogAdd(bounds[i], bounds[i+1]))
	}
	return bounds, nil
}

func (p problem) newCycleBound() cycleBound {
	c := cycleBound{problem: p}
	for s, law := range p.laws {
		t, areas, blocks := law.tail(), make([]float64, len(marks)), make([]float64, len(marks)-1)
		for i, mark := range marks {
			areas[i] = logArea(t, mark)
		}
		for i := range blocks {
			if blocks[i] = areas[i]; !math.IsInf(areas[i+1], -1) {
				blocks[i] += math.Log(-math.Expm1(areas[i+1] - areas[i]))
			}
		}
		c.logAreas[s], c.logBlocks[s] = areas, blocks
	}
	return c
}

// weightedArea is Σ P(A > j)·e^(xj) over j < marks[blocks], with each j moved to
// the end of its block: an upper bound for x > 0, and a lower one for x < 0.
func (c cycleBound) weightedArea(s, blocks int, x float64) float64 {
	sum := 0.0
	for i, logBlock := range c.logBlocks[s][:blocks] {
		sum += flushedExp(logBlock + x*(marks[i+1]-1))
	}
	return sum
}

// block is the logarithm of the bound after marks[i] and up to the next mark.
func (c cycleBound) block(i int, logX float64) float64 {
	x, end := math.Exp(logX), marks[i+1]
	area := c.weightedArea(stateOn, i+1, x)
	excess := math.Expm1(x) * area // φ − 1
	startOn := (math.Exp(x)*area + math.Exp(c.logAreas[stateOn][i+1]+x*end)) / c.laws[stateOn].mean
	s, startOff, logLeast := math.Log1p(excess/c.laws[stateOff].mean), 1.0, 0.0
	if c.laws[stateOff].kind != geometric {
		var cut float64
		s, cut = c.offRate(excess, end)
		startOff, logLeast = 1+excess, min(0, math.Log1p(excess)-s*cut)
	}
	theta := x + s
	drift := theta*c.service - c.n*s
	logStart := math.Log(c.share(stateOn)*startOn + c.share(stateOff)*startOff)
	if bound := c.n*(logStart-logLeast) - theta*c.buffer - min(drift*(marks[i]+1), drift*end); !math.IsNaN(bound) {
		return bound
	}
	return math.Inf(1)
}

// offRate returns s, or +Inf, and the cut L. The cut is the length exceeded
// about once in the span, which balances the loss of drift against that in min h.
func (c cycleBound) offRate(excess, span float64) (s, cut float64) {
	blocks, logRare := 1, math.Log(c.cycle()/span)
	for marks[blocks] < span && c.logBlocks[stateOff][blocks] > logRare+math.Log(marks[blocks+1]-marks[blocks]) {
		blocks++
	}
	surplus := func(s float64) float64 {
		return -math.Expm1(-s)*c.weightedArea(stateOff, blocks, -s) - excess/(1+excess)
	}
	low := excess / (1 + excess) / c.laws[stateOff].mean
	if !(low > 0) {
		return math.Inf(1), 0
	}
	for high := 1.25 * low; high < largestTheta; low, high = high, 2*high {
		if surplus(high) >= 0 {
			return solveIncreasing(low, high, 1e-3*max(1e-4, c.spare()/c.service), surplus), marks[blocks]
		}
	}
	return math.Inf(1), 0
}
