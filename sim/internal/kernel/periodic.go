package kernel

import "context"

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

// TransformPeriod writes x_0 … x_{2n−1} to dst, and spoils the buffer. It gives
// up early if ctx ends.
func (p *Periodic) TransformPeriod(ctx context.Context, dst, buffer []float64) {
	p.Transform(ctx, dst, buffer)
	re, im := p.halves(buffer)
	unfold(dst[p.n:2*p.n], re, im, re[1:p.n+1], im[1:p.n+1], p.negatedRoots)
}
