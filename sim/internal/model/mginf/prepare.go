package mginf

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// A replication covers at most maxSlots slots with at most maxDraws draws.
	maxSlots = 1 << 20
	maxDraws = 1 << 26

	// steadyDraws is what a replication may spend on coming nearer to steady state.
	steadyDraws = 1 << 19

	// batchDraws is about a millisecond's work.
	batchDraws = 1 << 18

	// startSlots is the cost of starting a path, in slots, and maxBatch the most replications in a batch.
	startSlots, maxBatch = 16, 4096

	// truncationShare is the part of the asked precision that truncation may take.
	truncationShare = 0.1
)

// Prepare sets up "crude" or "mixture".
func (m *Model) Prepare(ctx context.Context, estimator string, q traffic.Question) (traffic.Plan, error) {
	switch {
	case estimator != "crude" && m.mapping != nil:
		return traffic.Plan{}, input.Errorf("estimator %q needs the Poisson marginal: use crude", estimator)
	case estimator != "crude" && estimator != mixture.Name:
		return traffic.Plan{}, input.Errorf("estimator %q does not apply to M/G/∞ traffic: use mixture or crude", estimator)
	case estimator != mixture.Name && q.DropAt > 0:
		return traffic.Plan{}, input.Errorf("estimator %q cannot reverse time for a finite buffer: use mixture", estimator)
	case m.mapping != nil:
		return m.prepareMapped(q)
	case q.DropAt > 0 && !traffic.Stable(m.flows, q.Service):
		return mixture.PrepareWithin(ctx, m, q, mixture.NoLimits())
	}
	p, err := m.newChernoffProfile(ctx, q)
	if err != nil {
		return traffic.Plan{}, err
	}
	plan := traffic.Plan{Bounds: m.bounds(q, p), KStar: p.kStar}
	if estimator == mixture.Name {
		limits := mixture.Limits{Bounds: plan.Bounds, LogAfter: func(slot int64) float64 { return p.logAfter(float64(slot)) }}
		plan, err = mixture.PrepareWithin(ctx, m, q, limits)
		plan.KStar = p.kStar
		return plan, err
	}
	if err := m.truncate(&plan, q, p, max(p.likeliest.logRefined(), plan.LogLower)); err != nil {
		return traffic.Plan{}, err
	}
	plan.Plan = m.crude(q, plan.Horizon)
	return plan, nil
}

// maxPathSlots is the most slots that a replication can cover.
func (m *Model) maxPathSlots() float64 { return math.Floor(min(maxSlots, maxDraws/m.DrawsPerSlot())) }

// maxHorizon is the horizon to simulate if no shorter one will do.
func (m *Model) maxHorizon(q traffic.Question, kStar float64) (float64, error) {
	reach := m.maxPathSlots()
	switch {
	case q.Horizon != traffic.Steady && float64(q.Horizon) <= reach:
		return float64(q.Horizon), nil
	case kStar > reach:
		return 0, input.Errorf("buffer %g takes about %.3g slots to overflow, and %.0f can be simulated: lower buffer, raise service, or set horizon to at most that",
			q.Buffer, kStar, reach)
	case q.Horizon != traffic.Steady:
		return reach, nil
	}
	const steadyMultiple = 32 // of k*, which a steady horizon reaches whatever that costs
	return math.Floor(min(reach, max(steadyDraws/m.DrawsPerSlot(), steadyMultiple*kStar))), nil
}

// truncate sets the horizon of crude simulation: the first beyond which little can lie.
func (m *Model) truncate(plan *traffic.Plan, q traffic.Question, p chernoffProfile, logGuess float64) error {
	horizon, err := m.maxHorizon(q, p.kStar)
	if err != nil {
		return err
	}
	plan.Horizon, plan.LogTruncation = int64(horizon), math.Inf(-1)
	if plan.Horizon == q.Horizon {
		return nil
	}
	const minPrecision = 1e-4
	logAllowed := logGuess + math.Log(truncationShare*max(q.Precision, minPrecision))
	for _, b := range p.blocks {
		if b.last >= p.kStar && b.last < horizon && p.logAfter(b.last) <= logAllowed {
			horizon = b.last
			break
		}
	}
	plan.Truncate(horizon, p.logAfter(horizon), logAllowed)
	return nil
}

// prepareMapped has no bound to truncate by. It stops where the Gaussian
// approximation has become negligible, with a wide margin, and says so.
func (m *Model) prepareMapped(q traffic.Question) (traffic.Plan, error) {
	theory := m.mappedTheory(q)
	horizon, err := m.maxHorizon(q, theory.KStar)
	if err != nil {
		return traffic.Plan{}, err
	}
	plan := traffic.Plan{Bounds: theory.Bounds, KStar: theory.KStar, LogTruncation: math.Inf(-1)}
	if int64(horizon) != q.Horizon {
		// A slot is relevant while the logarithm of its probability is within relevantRange of the largest.
		const minRelevant, relevantRange, margin = 16, 10, 4
		relevant := max(minRelevant, theory.KStar)
		m.gaussianScan(q, func(k, z float64) {
			if estimate.LogNormalTail(z) > theory.LogAsymptote-relevantRange {
				relevant = max(relevant, k)
			}
		})
		horizon = min(horizon, margin*relevant)
		plan.Truncate(horizon, 0, math.Inf(-1))
	}
	plan.Horizon, plan.Plan = int64(horizon), m.crude(q, int64(horizon))
	return plan, nil
}

func batchSize(draws float64) int { return int(min(max(batchDraws/draws, 1), maxBatch)) }
