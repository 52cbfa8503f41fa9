package mginf

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// A replication covers at most maxSlots slots with at most maxDraws draws.
const (
	maxSlots = 1 << 20
	maxDraws = 1 << 26
)

// Prepare sets up "mixture", or "crude", which is the mixture without a twist.
func (m *Model) Prepare(ctx context.Context, estimator string, q traffic.Question) (traffic.Plan, error) {
	switch {
	case estimator == mixture.Name:
	case estimator != mixture.Crude:
		return traffic.Plan{}, input.Errorf("estimator %q does not apply to M/G/∞ traffic: use mixture or crude", estimator)
	case q.DropAt > 0:
		return traffic.Plan{}, input.Errorf("estimator %q cannot reverse time for a finite buffer: use mixture", estimator)
	default:
		q.Bias = 0
	}
	if m.mapping != nil {
		return m.prepareMapped(ctx, q)
	}
	if q.DropAt > 0 && !traffic.Stable(m.flows, q.Service) {
		return mixture.PrepareWithin(ctx, m, q, mixture.NoLimits())
	}
	p, err := m.newChernoffProfile(ctx, q)
	if err != nil {
		return traffic.Plan{}, err
	}
	limits := mixture.Limits{Bounds: m.bounds(q, p), LogAfter: func(slot int64) float64 { return p.logAfter(float64(slot)) }}
	plan, err := mixture.PrepareWithin(ctx, m, q, limits)
	plan.KStar = p.kStar
	return plan, err
}

// maxPathSlots is the most slots that a replication can cover.
func (m *Model) maxPathSlots() float64 { return math.Floor(min(maxSlots, maxDraws/m.DrawsPerSlot())) }

// prepareMapped warns where the values that the mapping's table leaves out could matter.
func (m *Model) prepareMapped(ctx context.Context, q traffic.Question) (traffic.Plan, error) {
	limits := mixture.NoLimits()
	limits.Bounds = m.mappedTheory(q).Bounds
	plan, err := mixture.PrepareWithin(ctx, m, q, limits)
	if err != nil {
		return plan, err
	}
	if plan.Exact {
		plan.Warnings = plan.Warnings.With(warn.CutMarginal(unmappedMass))
		return plan, nil
	}
	// One of the k* slots of an overflow lies beyond the table with at most k* times its mass.
	const noticeableShare = 0.01
	review, logDoubtful := plan.Review, math.Log(plan.KStar*unmappedMass/noticeableShare)
	plan.Review = func(summary estimate.Summary) traffic.Findings {
		findings := review(summary)
		if summary.Seen() && summary.Log < logDoubtful {
			findings.Warnings = findings.Warnings.With(warn.CutMarginal(unmappedMass))
		}
		return findings
	}
	return plan, nil
}
