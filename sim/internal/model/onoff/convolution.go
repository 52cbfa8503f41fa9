package onoff

import "github.com/burstlab/burstlab/sim/internal/kernel"

// A renewal equation gives x[k] from Σ weights[i]·x[k−i], so its sums cannot all be
// taken at once. But most of each sum concerns values from before the current
// block of slots. That part is taken for the whole block together, which reads
// memory far less often than one dot product for each slot would.

// history holds x[1], x[2], … backwards, so that a convolution reads both of its
// factors in one direction. Its last cell is x[0], which stays 0.
type history []float64

func newHistory(length int) history { return make(history, length+1) }

// at returns the cell of x[k].
func (h history) at(k int) *float64 { return &h[len(h)-1-k] }

// before returns x[k−1], x[k−2], …, x[0].
func (h history) before(k int) []float64 { return h[len(h)-k:] }

// newWeights returns room for a convolution's weights, up to the end of the block that holds a slot.
func newWeights(length int) []float64 { return make([]float64, blockEnd(length)+1) }

// blockEnd returns the last slot of the block that holds slot k.
func blockEnd(k int) int { return k | (kernel.CorrelationLags - 1) }

// convolution sums weights against a history that is still growing.
type convolution struct {
	weights []float64
	x       history

	// earlier holds, for each slot of the block from start, the terms from before
	// that block. Those of the first block are 0.
	start   int
	earlier [kernel.CorrelationLags]float64
}

// sum returns Σ weights[i]·x[k−i] over 0 < i < k. It needs x up to k − 1, and the
// weights up to the end of k's block.
func (c *convolution) sum(k int) float64 {
	start := k &^ (kernel.CorrelationLags - 1)
	if start != c.start {
		c.start = start
		kernel.Correlate(&c.earlier, c.x.before(start), c.weights[1:])
	}
	return c.earlier[k-start] + kernel.Dot(c.weights[1:k-start+1], c.x.before(k))
}

// forget discards the partial sums, after the weights or the history have changed.
func (c *convolution) forget() { c.start, c.earlier = 0, [kernel.CorrelationLags]float64{} }
