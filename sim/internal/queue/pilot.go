package queue

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// roundSlots is the main trajectories' length in one round of the pilot.
	roundSlots = 4096

	// A pilot stops at pilotDraws once it has reached the buffer, and at
	// maxPilotDraws in any case.
	pilotDraws, maxPilotDraws = 1 << 23, 1 << 26

	// minVisits is how often a subset must be seen before its factor is set.
	minVisits = 24

	// effortBeyond is the effort on the levels above the buffer, over that below.
	// They serve the distribution and the loss, but not P(Q > buffer).
	effortBeyond = 0.5

	// dampingExponent is the power of 1/P in an oversampling factor. Too little splitting costs far
	// less than too much, and a pilot errs both ways.
	dampingExponent = 0.9

	// maxLogFactor keeps the weights within a float64.
	maxLogFactor = 600

	// pilotBudgetMargin is a pilot replication's budget over its expected effort.
	pilotBudgetMargin = 8

	// trialReplications decide whether splitting pays.
	trialReplications = 32

	// minSpeedUp is the speed-up that they must show. It is above 1 because so few
	// replications tend to understate a skewed variance.
	minSpeedUp = 2

	// minCrudeP is the probability that crude simulation needs minutes to see.
	minCrudeP = 1e-7
)

// pilotStream is one that no batch draws from.
func pilotStream(seed uint64) *random.Stream { return random.New(seed, math.MaxUint64) }

// pilot finds the oversampling factors by iterative subset exploration: each
// round splits by the factors so far, and so sees a little further.
type pilot struct {
	*splitting
	sampler *splitSampler
	rng     *random.Stream

	// Over all rounds, the visits to subset j or above, and to those above j,
	// both in units of a visit to j.
	reached, passed [subsets]float64

	draws     float64
	effort    float64 // of a replication in the last round
	logAbove  float64 // P(Q > buffer) in the last round that saw it
	aboveSeen float64 // how often that was seen, over all rounds
	explored  bool    // the last subset that the queue can reach has its factor
}

func newPilot(s *splitting, seed uint64) *pilot {
	p := &pilot{splitting: s, sampler: s.newSampler(), rng: pilotStream(seed), logAbove: math.Inf(-1)}
	for j := range s.factors {
		s.factors[j] = 1
	}
	return p
}

// reachedBuffer says that the factors lead all the way to the buffer.
func (p *pilot) reachedBuffer() bool { return p.aboveSeen >= minVisits }

// explore runs rounds until done says so or the work allowed is spent.
func (p *pilot) explore(ctx context.Context, allowed float64, done func() bool) {
	for p.draws < allowed && ctx.Err() == nil && !done() {
		p.round(ctx)
		p.setFactors()
	}
}

func (p *pilot) round(ctx context.Context) {
	s := p.sampler
	s.visits = [subsets]float64{}
	replications := math.Ceil(min(roundSlots, pilotDraws/32/p.forks.DrawsPerSlot) / float64(p.length))
	p.budget = pilotBudgetMargin * p.expectedEffort()
	effort, above := 0.0, 0.0
	for range int(replications) {
		s.replicate(ctx, p.rng)
		effort += s.sums[columnEffort]
		above += s.sums[columnAbove]
	}
	p.draws += effort * p.forks.DrawsPerSlot
	p.effort = effort / replications
	tail := 0.0
	for j := subsets - 1; j >= 0; j-- {
		p.passed[j] += tail * p.factors[j]
		tail += s.visits[j]
		p.reached[j] += tail * p.factors[j]
	}
	if above > 0 {
		p.logAbove = math.Log(above / (replications * p.watched()))
		if p.bursts {
			p.aboveSeen += minVisits / 4 // the visits' weights vary too widely to count them
		} else {
			p.aboveSeen += above * p.factors[p.subset(p.buffer)]
		}
	}
}

// expectedEffort is that of a replication in which each factor of e in the
// oversampling costs as much as two main trajectories.
func (p *pilot) expectedEffort() float64 {
	return float64(p.length) * (1 + 2*math.Log(p.factors[subsets-1]))
}

// setFactors makes each factor nearly 1/P(subset ≥ j) as far as that is known, so
// that all levels are visited alike. Above the buffer they are visited less.
func (p *pilot) setFactors() {
	var negLogP [subsets]float64
	top, known := subsets-1, 0
	if !p.bursts {
		top = p.subset(p.dropAt)
	}
	for j := 1; j < subsets; j++ {
		negLogP[j] = negLogP[j-1]
		if known == j-1 && p.passed[j-1] >= minVisits {
			negLogP[j] += math.Log(p.reached[j-1] / p.passed[j-1])
			known = j
		}
	}
	p.explored = known >= top
	atBuffer := min(negLogP[p.subset(p.buffer)], p.approximation.maxNegLogP(p.buffer))
	for j, r := range negLogP {
		if p.bursts {
			r = min(r, -p.logAbove)
		} else {
			r = min(r, p.approximation.maxNegLogP(p.level(j)))
			if r > atBuffer {
				r = max(atBuffer, r-max(0, math.Log((r-atBuffer)/(effortBeyond*max(atBuffer, 1)))))
			}
		}
		p.factors[j] = max(math.Exp(min(dampingExponent*r, maxLogFactor)), p.factors[max(j-1, 0)])
	}
}

// promising says whether splitting could pay for a probability. At best its
// work grows as log²(1/P) where crude simulation's grows as 1/P.
func (p *pilot) promising(logAbove float64) bool {
	const logCommon, overhead = -2, 5 // the overhead is the factor by which the best is missed
	return logAbove < logCommon && -logAbove > math.Log(overhead*logAbove*logAbove*p.costRatio*minSpeedUp)
}

// pays explores up to the buffer, and says whether splitting beats crude simulation.
func (p *pilot) pays(ctx context.Context) bool {
	logLowest := -p.approximation.maxNegLogP(p.buffer)
	if !math.IsInf(logLowest, -1) && !p.promising(logLowest) {
		return false
	}
	allowed := float64(maxPilotDraws)
	if logLowest > math.Log(minCrudeP) {
		allowed = pilotDraws
	}
	p.explore(ctx, allowed, p.reachedBuffer)
	if min(max(p.logAbove, logLowest), p.theory.LogUpper) < math.Log(minCrudeP) {
		return true
	}
	return p.reachedBuffer() && !p.theory.farAbove(p.logAbove) && p.promising(p.logAbove) &&
		p.needed <= float64(p.warmUp) && p.trial(ctx) > minSpeedUp
}

// trial measures the speed-up over a few replications, as review does over all.
func (p *pilot) trial(ctx context.Context) float64 {
	s := p.sampler
	p.budget = pilotBudgetMargin * p.expectedEffort()
	var above []float64
	var runs, effort float64
	for len(above) < 8 || (len(above) < trialReplications && effort*p.forks.DrawsPerSlot < pilotDraws) {
		s.replicate(ctx, p.rng)
		above = append(above, s.sums[columnAbove])
		runs += s.sums[columnRuns]
		effort += s.sums[columnEffort]
	}
	return runs * float64(p.length) / (stat.Variance(above, nil) * effort * p.costRatio)
}
