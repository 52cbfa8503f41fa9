package copula

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// Of the weights in use, these shares are spread evenly and left on the
	// untouched path. They bound the harm of a poor pilot, and give the lower tail.
	evenShare, untouchedShare = 0.12, 0.04

	// firstEvenShare replaces evenShare while the weights rest on theory alone.
	firstEvenShare = 0.3
)

// prior returns theory's weights for a problem: on each span by its probability,
// about the height that the latent sum has when the work overflows.
func (m *scanMixture) prior(p problem, spans profile) weights {
	// Theory errs by a factor that grows with the rarity, so its odds are flattened.
	const flattening = 0.7
	w, best := m.newWeights(), spans[spans.likeliest()].logP()
	for _, s := range spans {
		octave := min(math.Ilogb(s.slots), len(m.octaves)-1)
		explained, overshoot := p.explained(m.octaves[octave]), 1/max(s.height, 1)
		m.spread(w, octave, math.Exp(flattening*(s.logP()-best)), explained*(s.height+overshoot),
			math.Hypot(overshoot, math.Sqrt(1-explained*explained)))
	}
	m.addToTilts(w.normalised(), 1)
	return w.normalised()
}

// explained is about the correlation of the work in an octave's windows with
// their latent sums, which account only for the part that is linear in them.
func (p problem) explained(o octave) float64 {
	width := float64(o.width(0))
	return min(o.deviations[0]/width/p.loading(width), 1)
}

// defended returns the weights to draw by, a defensive mixture (Hesterberg, 1995): the
// learnt ones, a share that is spread evenly, and a share for the untouched path.
func (m *scanMixture) defended(learnt weights, even float64) weights {
	w := m.even()
	floats.Scale(even, w)
	floats.AddScaled(w, 1-even-untouchedShare, learnt)
	w[0] += untouchedShare
	return w.normalised()
}
