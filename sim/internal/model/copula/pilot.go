package copula

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// lossShare of the effort in a finite buffer goes to its loss, if that is not the answer.
	lossShare = 0.2

	// A round replaces at most maxStep of the weights, and half as much if its
	// paths are worth only halfStepSize equal ones.
	maxStep, halfStepSize = 0.75, 6

	// smoothing is the deviation, in heights, over which a round's shares are spread.
	smoothing = 0.15

	// The first two rounds have firstSlots slots each, in from minRoundPaths to
	// firstPaths paths. Then they double, until the pilot has cost pilotShare of what
	// the run is expected to, or the next round would pass maxRoundPaths or maxRoundSlots.
	firstSlots, minRoundPaths, firstPaths = 1 << 19, 16, 100
	pilotShare                            = 0.2
	maxRoundPaths, maxRoundSlots          = 4000, 1 << 22

	// Tilts triple a path's cost, so they are dropped if they earn less than this weight.
	minTiltWeight = 0.1
)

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

	// logSquares estimate the answer's second moment under each of dilutions.
	logSquares [len(dilutions)]float64
}

// dilutions are further shares of the paths that may be left untouched. Where
// overflow is common that lowers the variance, and the cross-entropy method,
// to which a slightly raised path is as good as any, is slow to find it.
var dilutions = [...]float64{0, 0.5, 0.8, 0.95}

func (s *sampler) runRound(ctx context.Context, rng *random.Stream, paths int) *round {
	r := &round{paths: paths}
	s.shares = s.newWeights()
	for c := range r.columns {
		r.columns[c].shares = s.newWeights()
	}
	for i := range r.logSquares {
		r.logSquares[i] = math.Inf(-1)
	}
	s.normals.Seed(rng)
	for i := 0; i < paths && ctx.Err() == nil; i++ {
		logWeight := s.replicate(ctx, rng)
		for c := range r.columns {
			r.columns[c].add(logWeight+math.Log(s.meter.averages[c]), s.shares)
		}
		logSquare := 2*math.Log(s.meter.averages[columnAnswer]) + logWeight
		for i, share := range dilutions {
			logDensity := estimate.LogAdd(math.Log(share), math.Log1p(-share)-logWeight)
			r.logSquares[i] = estimate.LogAdd(r.logSquares[i], logSquare-logDensity)
		}
	}
	return r
}

// effectiveSize is the number of equal values that the paths' answers are worth.
func (r *round) effectiveSize() float64 {
	if a := r.columns[columnAnswer]; a.sum > 0 {
		return a.sum * a.sum / a.squares
	}
	return 0
}

// unsettledShare is the part of the answer that a longer ring might change.
func (r *round) unsettledShare() float64 {
	return math.Exp(r.columns[columnUnsettled].log() - r.columns[columnAnswer].log())
}

// pilot learns a mixture's weights by the cross-entropy method.
type pilot struct {
	*scan
	*scanMixture
	weights    weights // as learnt, before [mixture.defended]
	precision  float64
	aimsAtLoss bool

	// These are from the latest round: the best of dilutions, and a path's relative variance.
	dilution, variance float64
}

// run improves the weights round by round. If the ring can grow, it reports false
// as soon as a round shows it to be too short.
func (p *pilot) run(ctx context.Context, rng *random.Stream, canGrow bool) bool {
	sampler := p.newSampler(p.newProposal(p.defended(p.weights, firstEvenShare)))
	paths := min(max(firstSlots/p.period, minRoundPaths), firstPaths)
	for spent := paths; ctx.Err() == nil; spent += paths {
		r := sampler.runRound(ctx, rng, paths)
		if canGrow && r.unsettledShare() > p.precision {
			return false
		}
		p.learn(r)
		p.dilution, p.variance = dilutions[floats.MinIdx(r.logSquares[:])], float64(paths)/r.effectiveSize()-1
		sampler.proposal = p.newProposal(p.defended(p.weights, evenShare))
		if spent == paths {
			continue
		}
		paths *= 2
		if float64(spent+paths) > pilotShare*p.pathsFor(p.precision) || paths > maxRoundPaths || paths*p.period > maxRoundSlots {
			break
		}
	}
	return true
}

// pathsFor is the number that a run is expected to need, for a 95% interval.
func (p *pilot) pathsFor(precision float64) float64 {
	return estimate.Z95 * estimate.Z95 * p.variance / (precision * precision)
}

// learn moves each component's weight towards its share of a round's estimate.
func (p *pilot) learn(r *round) {
	shares := r.columns[columnAnswer].shares.normalised()
	if p.aimsAtLoss {
		floats.AddScaled(shares, lossShare/(1-lossShare), r.columns[columnLost].shares.normalised())
	}
	learnt := p.newWeights()
	learnt[0] = shares[0]
	copy(learnt[p.raisedLen():], shares[p.raisedLen():])
	for i, share := range shares[:p.raisedLen()] {
		if bin := i % p.bins.len(); bin > 0 && share > 0 {
			p.spread(learnt, i/p.bins.len(), share, p.bins.middle(bin), smoothing)
		}
	}
	step := maxStep * r.effectiveSize() / (r.effectiveSize() + halfStepSize)
	floats.AddScaled(p.weights, step/(1-step), learnt.normalised())
	p.weights.normalised()
}

// proposal is the one to run with.
func (p *pilot) proposal(bias float64) *proposal {
	m, w := *p.scanMixture, p.weights
	if floats.Sum(w[m.raisedLen():]) < minTiltWeight {
		m.tilts, w = nil, w[:m.raisedLen()].normalised()
	}
	w = m.defended(w, evenShare)
	if !p.aimsAtLoss {
		floats.Scale(1-p.dilution, w)
		w[0] += p.dilution
	}
	return m.biased(w, bias)
}
