package onoff

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// maxSlots limits one replication, over all its runs.
	maxSlots = 1 << 20

	// maxSteadySlots is the most that crude simulation spends on nearing steady state.
	maxSteadySlots = maxSlots / 8

	// truncationDivisor is the precision over the share that a horizon aims to
	// leave out. A warning comes only once that share reaches the precision.
	truncationDivisor = 10
)

// truncationShare is the part of the largest slot's probability that a horizon may leave out.
func truncationShare(q traffic.Question) float64 {
	const unstatedShare, minPrecision, maxPrecision = 1e-3, 1e-6, 0.1
	if q.Precision <= 0 {
		return unstatedShare
	}
	return min(max(q.Precision, minPrecision), maxPrecision) / truncationDivisor
}

// setHorizon stops a run of crude simulation, or of one of the paper's
// estimators, where the rest is negligible or unaffordable.
func (s *chernoffTable) setHorizon(plan *traffic.Plan, plain bool) {
	horizon := max(s.lastSignificant(s.logNegligible()-math.Ln2), s.best.k)
	if plain && s.logAfter(horizon) > s.logNegligible() {
		horizon = s.lengthenPlain(horizon)
	}
	// A finite horizon is not worth cutting if that saves less than half of it.
	if s.horizon <= max(shortHorizon, 2*horizon) && (plain || s.horizon <= s.last()) {
		horizon = min(s.horizon, max(horizon, s.maxRunSlots()))
	}
	logAllowed := s.logNegligible() + math.Log(truncationDivisor)
	s.truncate(plan, horizon, s.logAfter(horizon), logAllowed)
	if horizon < s.horizon && !s.steady && plan.LogTruncation <= logAllowed {
		plan.Notes = append(plan.Notes, mixture.EarlyStopNote(horizon))
	}
}

// lengthenPlain takes a horizon on past the table, as a run with no twist to
// prepare can go, until the martingale bound on the rest is negligible.
func (s *chernoffTable) lengthenPlain(horizon int64) int64 {
	const steadyMultiple, stepDivisor = 16, 8 // of k*, and of the horizon so far
	affordable := min(s.horizon, s.maxRunSlots())
	if s.steady {
		affordable = min(max(steadyMultiple*s.best.k, s.farthest), maxSteadySlots, affordable)
	}
	for horizon < affordable && s.logDistant(max(horizon, s.last())) > s.logNegligible() {
		horizon = min(horizon+horizon/stepDivisor+1, affordable)
	}
	return horizon
}

// maxRunSlots is the most slots for which the long periods fit in memory.
func (p problem) maxRunSlots() int64 {
	slots := int64(maxSlots)
	for p.farPeriods(slots) > maxFarPeriods {
		slots /= 2
	}
	return slots
}

// truncate is traffic.Plan.Truncate, but an overloaded queue gets its warning only
// if the runs call for it. Usually every one has overflowed by the horizon, and
// an interval that reaches 1 leaves nothing out.
func (p problem) truncate(plan *traffic.Plan, horizon int64, logBeyond, logAllowed float64) {
	plan.Truncate(float64(horizon), logBeyond, logAllowed)
	if warnings := plan.Warnings; len(warnings) > 0 && p.spare() <= 0 {
		plan.Warnings, plan.Review = nil, func(summary estimate.Summary) traffic.Findings {
			if summary.LogHigh >= -roundingTolerance {
				return traffic.Findings{}
			}
			return traffic.Findings{Warnings: warnings}
		}
	}
}
