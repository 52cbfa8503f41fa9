package gaussian

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// A path costs more than a twist of it, so each is used this many times,
	// and its negative too. More than 4 gains little: the values then share
	// most of their noise.
	twistsPerPath = 4
	valuesPerPath = 2 * twistsPerPath

	// minAnchors is enough for smooth paths; rough ones get more.
	minAnchors = 64

	// Where overflow is nearly certain, the variance comes from the few paths that
	// stay down, and the weights are no longer even.
	nearlyCertainZ = 0.1
)

// bridge is conditional Monte Carlo under a mixture of twists. With ξ the
// standardised sum at the pivot and ρ_k = Cov(S_k, ξ), the bridge Y = S − ρξ is
// independent of ξ, so P(overflow | Y) = Φ̄(min_k (a_k − Y_k)/ρ_k). Y is drawn
// twisted towards a crossing at a random anchor, and weighed by the likelihood
// ratio of the whole mixture.
type bridge struct {
	grid
	jointLaw
	anchorMixture
	pivot      int       // the point whose sum is integrated out
	levels     []float64 // the barrier at each point
	inverseRho []float64
}

// newBridge splits a grid's paths at a pivot slot. It leaves the anchors to be placed.
func newBridge(ctx context.Context, b *barrier, g grid, pivot float64) (*bridge, error) {
	law, err := newJointLaw(ctx, b.covariance, g)
	if err != nil {
		return nil, err
	}
	variances := law.variances()
	br := &bridge{grid: g, jointLaw: law, pivot: g.index(pivot), levels: b.levels(g, len(variances))}
	br.inverseRho = slices.Repeat([]float64{1}, len(variances))
	deviation := math.Sqrt(variances[br.pivot])
	for i, c := range law.covariances(br.pivot, make([]float64, len(variances)))[:len(g.slots)] {
		br.inverseRho[i] = deviation / c
	}
	return br, nil
}

// twistCost is the rough time, in nanoseconds, to evaluate a path under one
// twist: the normal tails, a pass over the points, and one over the anchors.
func (br *bridge) twistCost() int { return 300 + len(br.levels)/2 + 3*len(br.anchors) }

func prepareBridge(ctx context.Context, b *barrier, g grid, bias float64) (estimate.Plan, error) {
	br, err := newBridge(ctx, b, g, b.kStar)
	if err != nil {
		return estimate.Plan{}, err
	}
	br.placeAnchors(b, bias, minAnchors, make([]float64, len(g.slots)))
	cost := br.cost() + twistsPerPath*br.twistCost()
	// A batch is short enough that a run can stop as soon as it is allowed to.
	maxSize := int(estimate.EvenAveraging.MinReplications() / 2)
	plan := estimate.Plan{NewSampler: br.newSampler, BatchSize: min(batchSize(cost), maxSize)}
	if bias == 1 && b.z(b.kStar) > nearlyCertainZ {
		plan.Averaging = estimate.EvenAveraging
	}
	return plan, ctx.Err()
}

// bridgeSampler estimates the overflow of an unbounded buffer.
type bridgeSampler struct {
	twistedPath
	normals kernel.Normals
	minima  kernel.Minima
	values  [2][]float64 // by column, the logarithms that a replication averages
}

func (br *bridge) newSampler() estimate.Sampler {
	s := &bridgeSampler{twistedPath: br.newTwistedPath()}
	for c := range s.values {
		s.values[c] = logZeros(valuesPerPath)
	}
	return s
}

// Fill makes each replication from one path: the average, over stratified
// anchors, of the values of the path and of its negative.
func (s *bridgeSampler) Fill(_ context.Context, rng *random.Stream, batch estimate.Batch) {
	s.normals.Seed(rng)
	for i := range batch[0] {
		s.draw(&s.normals)
		for stratum := range twistsPerPath {
			s.twist((float64(stratum) + rng.Float64()) / twistsPerPath)
			kernel.Clearance(&s.minima, s.path, s.levels, s.gamma, s.inverseRho, s.theta)
			for side := range s.minima {
				clearance := s.byColumn(&s.minima[side])
				for c := range batch {
					s.values[c][2*stratum+side] = estimate.LogNormalTail(clearance[c]+s.xi[side]) - s.logRatio[side]
				}
			}
		}
		for c, column := range batch {
			column[i] = logMean(s.values[c], valuesPerPath)
		}
	}
}

// logZeros returns room for the logarithms of count values, padded to whole vectors.
func logZeros(count int) []float64 {
	return slices.Repeat([]float64{math.Inf(-1)}, kernel.Padded(count))
}

// logMean averages count values that are given as logarithms, at least one of them finite.
func logMean(logs []float64, count int) float64 {
	sum, largest := kernel.SumExp(logs)
	return largest + math.Log(sum/float64(count))
}
