package mginf

// Under a mapped marginal the work is not a sum over flows, so it has no twist of its
// own. The number of flows has one, and this file offers that to a [copula.Twister].

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/model/copula"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// flowDeviation is the standard deviation of the number of flows under a mapped marginal.
var flowDeviation = math.Sqrt(mappedFlows)

// latentFlows is the number of flows, less its mean and over its deviation.
type latentFlows struct{ flows *Model }

func (m *Model) newTwister() *copula.Twister {
	flows := &Model{law: m.law, flows: mappedFlows, variance: newVarianceCurve(m.law, []float64{mappedFlows})}
	return copula.NewTwister(m, latentFlows{flows}, func(y float64) float64 { return m.mapping.between(mappedFlows + flowDeviation*y) })
}

// Variance implements copula.Latent.
func (l latentFlows) Variance(slots float64) float64 { return l.flows.Variance(slots) / mappedFlows }

// twists returns a function from the height of a window's sum to the twist that reaches it.
func (l latentFlows) twists(width int) func(height float64) twist {
	var w window
	w.set(l.flows, float64(width), coarseResolution)
	deviation := math.Sqrt(l.flows.Variance(float64(width)))
	return func(height float64) twist { return w.twist(height * deviation) }
}

// Scores implements copula.Latent. A few long flows raise a wide window far more easily
// than a normal law would allow, which Chernoff's exponent shows.
func (l latentFlows) Scores(width int) func(height float64) float64 {
	twistTo := l.twists(width)
	return func(height float64) float64 {
		if height <= 0 {
			return height
		}
		return math.Sqrt(2 * twistTo(height).rate)
	}
}

// Shifted implements copula.Latent.
func (l latentFlows) Shifted(ctx context.Context, shifts []copula.Shift, length int64) (func() copula.LatentPath, float64, error) {
	tails, err := l.flows.newLengthTails(ctx, int(length))
	if err != nil {
		return nil, 0, err
	}
	additions, logMoments := make([]addedFlows, len(shifts)), make([]float64, len(shifts))
	for i, s := range shifts {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		theta := l.twists(s.Width)(s.Height).theta
		additions[i] = tails.newAddedFlows(s.Width, theta)
		logMoments[i] = tails.cumulant(s.Width, theta) - theta*mappedFlows*float64(s.Width)
	}
	tables := l.flows.newGeneratorTables(length, l.flows.threshold())
	return func() copula.LatentPath {
		return &latentPath{generator: tables.newGenerator(), additions: additions, logMoments: logMoments}
	}, slotOverhead + l.flows.DrawsPerSlot(), nil
}

// latentPath adds a shift's flows to those of the plain generator.
type latentPath struct {
	*generator
	additions  []addedFlows
	logMoments []float64

	// The steps in the number of added flows: all of them by slot, and those that are
	// in progress when the window opens by the slots since then.
	changes, inProgress []float64
}

// Draw implements copula.LatentPath.
func (p *latentPath) Draw(ctx context.Context, rng *random.Stream, path []float64, shift, start int) {
	p.changes, p.inProgress = zeroed(p.changes, len(path)+1), zeroed(p.inProgress, len(path)+1-start)
	if start == 0 {
		p.additions[shift].draw(ctx, rng, p.changes, p.changes)
	} else {
		p.additions[shift].draw(ctx, rng, p.inProgress, p.changes[start:])
		p.addInProgress(rng, start)
	}
	p.start(rng, int64(len(path)))
	added := 0.0
	for t := range path {
		added += p.changes[t]
		path[t] = (added + float64(p.step(rng)) - mappedFlows) / flowDeviation
	}
}

// addInProgress gives each added flow that is in progress at a slot its age. The twist
// does not depend on the slots before its window, so the age follows the plain law,
// given what is left of the flow.
func (p *latentPath) addInProgress(rng *random.Stream, slot int) {
	m, last := p.model, len(p.inProgress)-1
	for left := 1; left <= last; left++ {
		ending, residual := -p.inProgress[left], float64(left)
		p.changes[slot+left] -= ending
		for range int(ending) {
			var length float64
			if left < last {
				length = m.lengthAt(rng.Float64() * m.lengthTail(residual-1))
			} else {
				// Of a flow that outlasts the path, only that is known: P(age ≥ a) = r(left − 1 + a)/r(left − 1).
				length = m.residualAt(rng.Float64() * m.correlation(residual-1))
			}
			p.changes[slot-int(min(max(length-residual, 0), float64(slot)))]++
		}
	}
}

// Twist implements copula.LatentPath.
func (p *latentPath) Twist(shift int) (theta, logMoment float64) {
	return p.additions[shift].theta * flowDeviation, p.logMoments[shift]
}

// zeroed returns so many zeros, in a slice's memory if they fit.
func zeroed(s []float64, length int) []float64 {
	s = slices.Grow(s[:0], length)[:length]
	clear(s)
	return s
}
