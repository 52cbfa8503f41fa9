package gaussian

import (
	"context"
	"math"
	"slices"
	"sort"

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

	fewestAnchors = 64

	// tempering is the power of p_k in the anchors' weights. At 1 the variance
	// is least, but rare crossings far from k* skew the values, and a short
	// run's interval then falls too low.
	tempering = 0.7

	// evenShare of the weight is spread evenly over the anchors. Where one slot
	// rules, a short run would otherwise draw no other, and see no variance.
	evenShare = 0.1

	// At bias 1 a replication is an average of even weights, whose variance
	// can be believed after this many. Where overflow is nearly certain, that
	// variance comes from the few paths that stay down, and needs the usual number.
	fewestReplications = 48
	nearlyCertainZ     = 0.1
)

// bridge is conditional Monte Carlo under a mixture of twists. With ξ the
// standardised sum at the pivot and ρ_k = Cov(S_k, ξ), the bridge Y = S − ρξ is
// independent of ξ, so P(overflow | Y) = Φ̄(min_k (a_k − Y_k)/ρ_k). Y is drawn
// twisted towards a crossing at a random anchor, and weighed by the likelihood
// ratio of the whole mixture.
type bridge struct {
	grid
	field
	pivot      int
	levels     []float64
	inverseRho []float64
	anchors    []anchor
	running    []float64 // the anchors' cumulative weights
}

// anchor is a point j towards which a path may be twisted.
type anchor struct {
	point      int
	theta, rho float64
	offset     float64 // log w − θ²·Var(Y_j)/2
}

func prepareBridge(ctx context.Context, b *barrier, g grid, bias float64) (estimate.Plan, error) {
	f, err := newField(ctx, b, g)
	if err != nil {
		return estimate.Plan{}, err
	}
	variances := f.variances()
	br := &bridge{grid: g, field: f, pivot: g.index(b.kStar), levels: b.levels(g, len(variances))}
	br.inverseRho = slices.Repeat([]float64{1}, len(variances))
	deviation := math.Sqrt(variances[br.pivot])
	for i, c := range f.covariances(br.pivot, make([]float64, len(variances)))[:len(g.slots)] {
		br.inverseRho[i] = deviation / c
	}
	br.placeAnchors(b, bias)
	cost := f.cost() + twistsPerPath*(300+len(variances)/2+3*len(br.anchors))
	plan := estimate.Plan{NewSampler: br.newSampler, BatchSize: min(batchSize(cost), fewestReplications/2)}
	if bias == 1 && b.z(b.kStar) > nearlyCertainZ {
		plan.MinReplications = fewestReplications
	}
	return plan, ctx.Err()
}

// placeAnchors cuts the grid into cells of equal Σ√(p_k/k), each with an anchor
// in its middle and a tempered weight Σ p_k/k, and adds an anchor at the end.
// Rough paths need more cells: a crossing far from every anchor would be drawn
// too seldom, and weigh too much.
func (br *bridge) placeAnchors(b *barrier, bias float64) {
	variances := br.variances()
	logWeights, roots := make([]float64, len(br.slots)), make([]float64, len(br.slots))
	for i, t := range br.slots {
		step := br.step(i, 1)
		logP, logStep := estimate.LogNormalTail(br.levels[i]/math.Sqrt(variances[i])), math.Log(step/t)
		logWeights[i], roots[i] = tempering*logP+logStep, (logP+logStep)/2
	}
	running, last := cumulative(roots), len(br.slots)-1
	points := slices.Compact(append(quantiles(running, br.countCells(b, running)), last))
	// Paths that would peak just after the horizon peak on it instead.
	logWeights[last] += math.Log1p(b.excursion(br.last()) / br.step(last, 1))
	shares, before := cumulative(logWeights), 0.0
	for i, j := range points {
		upTo := 1.0
		if i+1 < len(points) {
			upTo = (1-evenShare)*shares[(j+points[i+1])/2] + evenShare*float64(i+1)/float64(len(points))
		}
		a := anchor{point: j, theta: bias * b.theta(br.slots[j], variances[j]), rho: 1 / br.inverseRho[j]}
		a.offset = math.Log(upTo-before) - a.theta*a.theta*(variances[j]-a.rho*a.rho)/2
		br.anchors, br.running, before = append(br.anchors, a), append(br.running, upTo), upTo
	}
}

// countCells doubles the cells until a path changes little, on the scale 1/θ,
// from one anchor to the next.
func (br *bridge) countCells(b *barrier, running []float64) int {
	quartiles := quantiles(running, 2)
	spread := 2 * (br.slots[quartiles[1]] - br.slots[quartiles[0]])
	middle := br.slots[quantiles(running, 1)[0]]
	spread = min(spread, 4*middle)
	theta := b.theta(middle, b.variance(middle))
	cells := fewestAnchors
	for cells < 8*len(br.slots) && theta*math.Sqrt(b.ceiling(spread/float64(cells))) > 1 {
		cells *= 2
	}
	return cells
}

type bridgeSampler struct {
	*bridge
	draw      func(*kernel.Normals) []float64
	normals   kernel.Normals
	least     kernel.Minima
	scratch   []float64
	noise     []float64    // θ_j·Y_j at each anchor, before the twist
	exponents [2][]float64 // of the likelihood ratio's terms, for the path and its negative
	values    [2][]float64 // by column, the logarithms that a replication averages
}

func (br *bridge) newSampler() estimate.Sampler {
	s := &bridgeSampler{
		bridge: br, draw: br.newDrawer(),
		scratch: make([]float64, len(br.levels)), noise: make([]float64, len(br.anchors)),
	}
	for i := range 2 {
		s.exponents[i] = slices.Repeat([]float64{math.Inf(-1)}, kernel.Padded(len(br.anchors)))
		s.values[i] = slices.Repeat([]float64{math.Inf(-1)}, kernel.Padded(valuesPerPath))
	}
	return s
}

// Fill makes each replication from one path: the average, over stratified
// anchors, of the values of the path and of its negative.
func (s *bridgeSampler) Fill(_ context.Context, rng *random.Stream, batch estimate.Batch) {
	s.normals.Seed(rng)
	for i := range batch[0] {
		path := s.draw(&s.normals)
		xi := path[s.pivot] * s.inverseRho[s.pivot]
		for j, a := range s.anchors {
			s.noise[j] = a.theta * (path[a.point] - a.rho*xi)
		}
		for stratum := range twistsPerPath {
			u := (float64(stratum) + rng.Float64()) / twistsPerPath
			s.twist(path, xi, s.anchors[sort.SearchFloat64s(s.running, u)], stratum, len(batch))
		}
		for c, column := range batch {
			sum, largest := kernel.SumExp(s.values[c])
			column[i] = largest + math.Log(sum/valuesPerPath)
		}
	}
}

// twist records the values of ±Y + θ·Cov(Y, Y_j) for one anchor j.
func (s *bridgeSampler) twist(path []float64, xi float64, towards anchor, stratum, columns int) {
	gamma := s.covariances(towards.point, s.scratch)
	kernel.Clearance(&s.least, path, s.levels, gamma, s.inverseRho, towards.theta)
	plain, mirrored := s.exponents[0], s.exponents[1]
	for j, a := range s.anchors {
		mean := a.offset + a.theta*towards.theta*(gamma[a.point]-a.rho*towards.rho)
		plain[j], mirrored[j] = mean+s.noise[j], mean-s.noise[j]
	}
	for side, signed := range []float64{xi, -xi} {
		sum, largest := kernel.SumExp(s.exponents[side])
		logRatio, room := largest+math.Log(sum), s.byColumn(&s.least[side])
		for c := range columns {
			s.values[c][2*stratum+side] = estimate.LogNormalTail(room[c]+signed+towards.theta*towards.rho) - logRatio
		}
	}
}
