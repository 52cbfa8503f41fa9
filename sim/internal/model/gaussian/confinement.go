package gaussian

import (
	"context"
	"math"
)

const (
	// confinementBlocks take the bound below e^−100 for a random walk.
	confinementBlocks = 256

	// blockDeviation, as a share of the strip's width, is the deviation of a
	// block that makes the bound fall fastest for a random walk.
	blockDeviation = 0.45
)

// confinement bounds the probability that a path stays within a strip. It ends
// a finite buffer's horizon at any load, since a path that leaves the strip has
// decided the question.
//
// Given the blocks of slots before it, the sum of a block is normal with a
// deviation σ_i from the Durbin–Levinson recursion. Whatever its mean, it lands
// in an interval of width L with probability at most erf(L/(σ_i√8)).
type confinement struct {
	block   float64   // in slots
	logStay []float64 // the bound after 0, 1, 2, … blocks
}

func newConfinement(ctx context.Context, c *covariance, width float64) (confinement, error) {
	target := blockDeviation * width * blockDeviation * width
	block := math.Round(findBoundary(func(t float64) bool { return detrendedVariance(c, t) < target }, 1, steadyHorizon/confinementBlocks))
	r, err := c.autocovariances(ctx, block, confinementBlocks)
	if err != nil {
		return confinement{}, err
	}
	law, logStay := newDurbin(r), make([]float64, 1+confinementBlocks)
	for i := range confinementBlocks {
		logStay[i+1] = logStay[i] + math.Log(math.Erf(width/math.Sqrt(8*law.variance)))
		law.advance()
	}
	return confinement{block, logStay}, nil
}

// logBound is that on staying within the strip for t slots.
func (c confinement) logBound(t float64) float64 {
	return c.logStay[int(min(t/c.block, confinementBlocks))]
}

// horizon is the first slot at which the bound is within an allowance, or +Inf.
func (c confinement) horizon(logAllowance float64) float64 {
	for i, logStay := range c.logStay[1:] {
		if logStay <= logAllowance {
			return float64(i+1) * c.block
		}
	}
	return math.Inf(1)
}
