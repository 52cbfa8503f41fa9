package queue

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// settlingDraws is the work that a run would like to do before it stops by precision.
	settlingDraws = 1 << 27

	// maxCutShortShare is the share of replications that may run out of budget unremarked.
	maxCutShortShare = 0.02

	// minCrudeHits is the number of crude hits from which their variance is believed.
	minCrudeHits = 20
)

// newPlan is all of a plan but its sampler, for replications of so many draws.
// If there is a review of the estimator's own, the common one adds to it.
func newPlan(q traffic.Question, l layout, draws float64, own func(estimate.Summary) traffic.Findings) traffic.Plan {
	plan := traffic.Plan{
		Plan: estimate.Plan{
			BatchSize: int(max(1, batchDraws/draws)), ExtraColumns: columnLevels + len(l.levels) - 1,
			Averaging: estimate.PathAveraging, WantedReplications: settlingDraws / draws,
		},
		Bounds:  traffic.Bounds{LogLower: math.Inf(-1), LogUpper: l.theory.LogUpper},
		Horizon: l.length, KStar: math.NaN(), LogTruncation: math.Inf(-1),
		Figures: []traffic.Figure{{Key: "warm_up", Label: "warm-up slots", Value: float64(l.warmUp)}},
	}
	if q.Loss {
		plan.Bounds = traffic.Bounds{LogLower: math.Log(l.minLoss())} // theory bounds only P(Q > b)
	}
	// A queue that remembers its start for far longer than the warm-up is biased in a
	// way that the replications themselves cannot show.
	tooShort := l.needed > 4*float64(l.warmUp)
	if tooShort {
		plan.Warnings = append(plan.Warnings, warn.WarmUp(l.warmUp, l.overloaded() && !l.lossFirst))
	}
	plan.Review = func(summary estimate.Summary) traffic.Findings {
		var findings traffic.Findings
		if len(summary.Columns) < columnLevels+len(l.levels) {
			return findings
		}
		if l.lossFirst {
			summary.Columns = slices.Clone(summary.Columns)
			summary.Columns[columnAbove], summary.Columns[columnLost] = summary.Columns[columnLost], summary.Columns[columnAbove]
			summary.Value = summary.Columns[columnAbove]
		}
		if own != nil {
			findings = own(summary)
		}
		findings.Levels, findings.Tail = l.distribution(summary)
		if loss := summary.Columns[columnLost]; l.hasLoss {
			findings.Loss = &loss
		}
		if !tooShort && unsettled(summary, q.Precision) {
			findings.Warnings = append(findings.Warnings, warn.WarmUp(l.warmUp, l.overloaded() && !l.lossFirst))
		}
		return findings
	}
	return plan
}

// distribution is the tail at each level, less the widening levels never reached.
func (l layout) distribution(summary estimate.Summary) (levels []float64, tail []estimate.Value) {
	tail = summary.Columns[columnLevels:]
	count := len(l.levels)
	for count > l.even && tail[count-1].Hits == 0 {
		count--
	}
	return l.levels[:count:count], tail[:count:count]
}

// unsettled reports whether the starting state may bias the estimate by half its
// interval. A replication misses the excursions that began before it did. Those
// that began over half a replication ago estimate that missing part, also where
// the excursions' ages have a power tail.
func unsettled(summary estimate.Summary, precision float64) bool {
	change := math.Exp(summary.Columns[columnUnsettled].Log - summary.Log)
	return change > max(precision, summary.HalfWidth)/2
}

// review measures the speed-up, Akin and Townsend's (3). The main trajectories
// are a crude simulation in themselves. Where they see too little, its variance
// is taken as that of independent runs above the buffer, which understates it.
func (s *splitting) review(summary estimate.Summary) traffic.Findings {
	var findings traffic.Findings
	columns := summary.Columns
	if math.Exp(columns[columnCutShort].Log) > maxCutShortShare {
		findings.Warnings = append(findings.Warnings, warn.SplittingBudget())
	}
	if summary.Hits > 0 && s.theory.farAbove(summary.LogHigh) {
		findings.Warnings = append(findings.Warnings, warn.SplittingTooLow())
	}
	if s.lossFirst {
		return findings // the speed-up is defined for P(Q > b)
	}
	if len(findings.Warnings) > 0 || summary.Hits < 2 || !(summary.RelativeError > 0) {
		return findings // an estimate that is far too low would show a vast speed-up
	}
	label, n := "speed-up G", float64(summary.Replications)
	crude := columns[columnCrude]
	logCrudeVariance := 2*(crude.Log+math.Log(crude.RelativeError)) + math.Log(n)
	if crude.Hits < minCrudeHits {
		label = "speed-up G, at least"
		logCrudeVariance = columns[columnRuns].Log - math.Log(s.watched())
	}
	logVariance := 2*summary.Log + math.Log(summary.RelativeVariance())
	logEffort := columns[columnEffort].Log + math.Log(s.costRatio/float64(s.length))
	findings.Figures = []traffic.Figure{{Key: "speed_up", Label: label, Value: math.Exp(logCrudeVariance - logVariance - logEffort)}}
	return findings
}
