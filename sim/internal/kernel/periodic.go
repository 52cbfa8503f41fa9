package kernel

import (
	"context"
	"math/bits"
)

// Periodic is a Hartley transform that also yields its second half, so that
// its 2n values are one whole period of a periodic path.
type Periodic struct {
	*Hartley
	negatedRoots []float64 // those of the last pass, half a circle further on
}

// NewPeriodic prepares a transform whose period is at least the given one.
func NewPeriodic(ctx context.Context, period int) (*Periodic, error) {
	h, err := NewHartley(ctx, (period+1)/2)
	if err != nil {
		return nil, err
	}
	roots := h.roots[len(h.roots)-1]
	p := &Periodic{h, make([]float64, len(roots))}
	Affine(p.negatedRoots, roots, -1, 0)
	return p, nil
}

// Period is 2n.
func (p *Periodic) Period() int { return 2 * p.n }

// LoadPeriod fills a buffer with any sequence u_0 … u_{2n−1}.
func (p *Periodic) LoadPeriod(buffer, u []float64) {
	re, im := p.halves(buffer)
	shift, step := bits.LeadingZeros(uint(p.n))+1, p.n/minLength
	// The order is bit-reversed, and then transposed within each block of minLength.
	for block := 0; block < p.n; block += minLength {
		base := int(bits.Reverse(uint(block)) >> shift)
		for at, offset := range blockOrder {
			k := 2 * (base + offset*step)
			re[block+at], im[block+at] = u[k], u[k+1]
		}
	}
}

// blockOrder is the four-bit reversal of each transposed place in a block of minLength.
var blockOrder = [minLength]int{0, 2, 1, 3, 8, 10, 9, 11, 4, 6, 5, 7, 12, 14, 13, 15}

// TransformPeriod writes x_0 … x_{2n−1} to dst, and spoils the buffer. It gives
// up early if ctx ends.
func (p *Periodic) TransformPeriod(ctx context.Context, dst, buffer []float64) {
	p.Transform(ctx, dst, buffer)
	re, im := p.halves(buffer)
	unfold(dst[p.n:2*p.n], re, im, re[1:p.n+1], im[1:p.n+1], p.negatedRoots)
}
