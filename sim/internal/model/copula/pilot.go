package copula

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// Of the weights in use, these shares are spread evenly and left on the
	// untouched path. They bound the harm of a poor pilot, and give the lower tail.
	evenShare, untouchedShare = 0.12, 0.04

	// firstEvenShare replaces evenShare while the weights rest on theory alone.
	firstEvenShare = 0.3

	// keptShare of the weights survives a round, since a round sees few paths.
	keptShare = 0.3

	// lossShare of the effort in a finite buffer goes to its loss, if that is not the answer.
	lossShare = 0.2

	// smoothing is the deviation, in heights, over which a round's shares are spread.
	smoothing = 0.15

	// The pilot stops after minRounds once the relative variance of a path's value
	// is below goodVariance.
	minRounds, maxRounds = 2, 6
	goodVariance         = 4
)

// prior returns theory's weights for a problem: on each span by its probability,
// about the height that the latent sum has when the work overflows.
func (m *mixture) prior(p problem, spans profile) weights {
	// Theory errs by a factor that grows with the rarity, so its odds are flattened.
	const flattening = 0.7
	w, best := m.newWeights(), spans[spans.likeliest()].logP()
	for _, s := range spans {
		octave := min(math.Ilogb(s.slots), len(m.octaves)-1)
		explained, overshoot := p.explained(m.octaves[octave]), 1/max(s.height, 1)
		m.spread(w, octave, math.Exp(flattening*(s.logP()-best)), explained*(s.height+overshoot), math.Hypot(overshoot, math.Sqrt(1-explained*explained)))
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

// defended returns the weights to draw by: the learnt ones, and the safeguards.
func (m *mixture) defended(learnt weights, even float64) weights {
	w := m.even()
	floats.Scale(even, w)
	floats.AddScaled(w, 1-even-untouchedShare, learnt)
	w[0] += untouchedShare
	return w.normalised()
}

// attribution splits an estimate among the components that would have drawn its
// paths. Its sums are in the unit of the largest value so far.
type attribution struct {
	shares                weights
	logUnit, sum, squares float64
}

func (a *attribution) add(logValue float64, shares weights) {
	if math.IsInf(logValue, -1) {
		return
	}
	if a.sum == 0 || logValue > a.logUnit {
		scale := math.Exp(min(a.logUnit-logValue, 0))
		floats.Scale(scale, a.shares)
		a.logUnit, a.sum, a.squares = logValue, a.sum*scale, a.squares*scale*scale
	}
	value := math.Exp(logValue - a.logUnit)
	floats.AddScaled(a.shares, value, shares)
	a.sum, a.squares = a.sum+value, a.squares+value*value
}

func (a *attribution) log() float64 { return a.logUnit + math.Log(a.sum) }

// round is what one round of a pilot saw, in the columns before the tail.
type round struct {
	paths   int
	columns [columnTail]attribution
}

func (s *sampler) runRound(ctx context.Context, rng *random.Stream, paths int) *round {
	r := &round{paths: paths}
	s.shares = s.newWeights()
	for c := range r.columns {
		r.columns[c].shares = s.newWeights()
	}
	s.normals.Seed(rng)
	for i := 0; i < paths && ctx.Err() == nil; i++ {
		logWeight := s.replicate(ctx, rng)
		for c := range r.columns {
			r.columns[c].add(logWeight+math.Log(s.meter.averages[c]), s.shares)
		}
	}
	return r
}

// relativeVariance is that of a path's answer: NaN if no path had one.
func (r *round) relativeVariance() float64 {
	a := r.columns[columnAnswer]
	return float64(r.paths)*a.squares/(a.sum*a.sum) - 1
}

// unsettledShare is the part of the answer that a longer ring might change.
func (r *round) unsettledShare() float64 {
	return math.Exp(r.columns[columnUnsettled].log() - r.columns[columnAnswer].log())
}

// learn takes a step of the cross-entropy method: each component's weight moves
// towards its share of the estimate.
func (m *mixture) learn(old weights, r *round, aimsAtLoss bool) weights {
	shares := r.columns[columnAnswer].shares.normalised()
	if aimsAtLoss {
		floats.AddScaled(shares, lossShare/(1-lossShare), r.columns[columnLost].shares.normalised())
	}
	learnt := m.newWeights()
	learnt[0] = shares[0]
	copy(learnt[m.raisedLen():], shares[m.raisedLen():])
	for i, share := range shares[:m.raisedLen()] {
		if bin := i % m.bins.len(); bin > 0 && share > 0 {
			m.spread(learnt, i/m.bins.len(), share, m.bins.middle(bin), smoothing)
		}
	}
	w := slices.Clone(old)
	floats.AddScaled(w, (1-keptShare)/keptShare, learnt.normalised())
	return w.normalised()
}

// pilot improves the weights in rounds of so many paths, and returns the last
// round with them. It gives up early if more than maxUnsettled of the answer
// shows the ring to be too short.
func (s *scan) pilot(ctx context.Context, rng *random.Stream, m *mixture, w weights, paths int, aimsAtLoss bool, maxUnsettled float64) (weights, *round) {
	sampler := s.newSampler(m.newProposal(m.defended(w, firstEvenShare)))
	for rounds := 1; ; rounds++ {
		r := sampler.runRound(ctx, rng, paths)
		w = m.learn(w, r, aimsAtLoss)
		sampler.proposal = m.newProposal(m.defended(w, evenShare))
		if rounds == maxRounds || ctx.Err() != nil || r.unsettledShare() > maxUnsettled || (rounds >= minRounds && r.relativeVariance() < goodVariance) {
			return w, r
		}
	}
}
