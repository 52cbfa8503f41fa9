package gaussian

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// maxHoskingLength keeps a path, whose cost is quadratic, to a fraction of a second.
const maxHoskingLength = 1 << 15

// durbin is the Durbin–Levinson recursion, which gives the law of each slot
// given those before it (Hosking, 1984).
type durbin struct {
	r                 []float64 // autocovariances, up to the path's length
	forward, backward []float64 // the coefficients, nearest slot first and last
	order             int       // the number of slots that they weigh
	variance          float64   // of the next slot, given those
}

func newDurbin(r []float64) *durbin {
	return &durbin{r: r, forward: make([]float64, len(r)), backward: make([]float64, len(r)), variance: r[0]}
}

func (d *durbin) restart() { d.order, d.variance = 0, d.r[0] }

// coefficients weigh the slots so far, oldest first, into the next one's mean.
func (d *durbin) coefficients() []float64 { return d.backward[len(d.backward)-d.order:] }

func (d *durbin) advance() {
	kappa := (d.r[d.order+1] - kernel.Dot(d.coefficients(), d.r[1:])) / d.variance
	kernel.Lattice(d.forward[:d.order], d.coefficients(), kappa)
	d.forward[d.order] = kappa
	d.order++
	d.coefficients()[0] = kappa
	d.variance = max(d.variance*(1-kappa*kappa), d.r[0]*minNugget)
}

// variates hands out standard normal variates one at a time.
type variates struct {
	source kernel.Normals
	block  [8 * kernel.NormalBlock]float64
	left   int
}

// ones are the deviations of standard variates, as many as any caller draws at once.
var ones = slices.Repeat([]float64{1}, maxGradedPoints)

func (v *variates) seed(rng *random.Stream) {
	v.source.Seed(rng)
	v.left = 0
}

func (v *variates) next() float64 {
	if v.left == 0 {
		v.source.Fill(v.block[:], ones)
		v.left = len(v.block)
	}
	v.left--
	return v.block[v.left]
}

// Hosking returns the same traffic, drawn slot by slot by Hosking's recursion.
func (m *Model) Hosking() traffic.Source { return hoskingSource{m} }

type hoskingSource struct{ *Model }

func (s hoskingSource) Generators(ctx context.Context, length int64) (func() traffic.Generator, error) {
	if length > maxHoskingLength {
		return nil, input.Errorf("length %d is too long for Hosking's method; use at most %d, or circulant embedding",
			length, maxHoskingLength)
	}
	r, err := s.covariance.autocovariances(ctx, 1, int(length))
	if err != nil {
		return nil, err
	}
	return func() traffic.Generator {
		return &hoskingGenerator{model: s.Model, law: newDurbin(r), history: make([]float64, length)}
	}, nil
}

type hoskingGenerator struct {
	model   *Model
	law     *durbin
	history []float64
	normals variates
}

func (g *hoskingGenerator) Start(rng *random.Stream) {
	g.normals.seed(rng)
	g.law.restart()
}

func (g *hoskingGenerator) Next(_ *random.Stream, work []float64) {
	for i := range work {
		x := kernel.Dot(g.law.coefficients(), g.history) + math.Sqrt(g.law.variance)*g.normals.next()
		g.history[g.law.order] = x
		g.law.advance()
		work[i] = g.model.mean + g.model.sigma*x
	}
}
