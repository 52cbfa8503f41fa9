package gaussian

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// describe returns what is known of a column before it runs.
func (c column) describe(precision float64) traffic.Plan {
	logLower, logUpper := c.logLowerBound(), c.logBoundOn(c.newProfile(windowBlocks).logUpper())
	logLower, logUpper = c.logAnswer(logLower)-c.logUnit, c.logAnswer(logUpper)-c.logUnit
	plan := traffic.Plan{Bounds: traffic.Bounds{LogLower: min(logLower, logUpper), LogUpper: max(logLower, logUpper)}, KStar: c.pivot}
	if c.finite.mirrored {
		plan.KStar = math.NaN()
	}
	plan.Stride = saturate(c.grid.step(c.grid.index(c.pivot), 1))
	logAllowed := c.logScale + math.Log(scaleMargin*precision)
	if c.finite.mirrored {
		// The passage may be a tiny part of the answer, which its lower bound measures better.
		logAllowed = max(logAllowed, plan.LogLower+c.logUnit+math.Log(precision))
	}
	describeTruncation(&plan, c.grid.last(), c.logBoundOn(c.logBeyond)-c.logUnit, c.logBoundOn(logAllowed)-c.logUnit)
	if !c.finite.mirrored && c.z(c.kStar) > roundingWarningZ {
		plan.Warnings = plan.Warnings.With(warn.Rounding())
	}
	return plan
}

func (fp *finitePlan) review(s estimate.Summary) (found traffic.Findings) {
	if len(s.Columns) < len(fp.columns) {
		return found
	}
	found.Levels = fp.levels
	for i := range fp.levels {
		// A weighted mean of probabilities near 1 can pass 1 by chance.
		v := fp.columns[1+i].widened(s.Columns[1+i])
		v.Log, v.LogLow, v.LogHigh = min(v.Log, 0), min(v.LogLow, 0), min(v.LogHigh, 0)
		found.Tail = append(found.Tail, v)
	}
	switch c := fp.lossColumn; {
	case c == 0:
		found.Loss = &s.Value
	case c > 0:
		loss := fp.columns[c].widened(s.Columns[c])
		found.Loss = &loss
	}
	switch uncertainty := fp.columns[0].uncertainty(s.Value); {
	case uncertainty > maxUsefulUncertainty:
		found.Warnings = warn.List{warn.BarrierShiftHuge()}
	case uncertainty > max(s.HalfWidth, fp.tolerated):
		found.Warnings = warn.List{warn.BarrierShiftUncertain(uncertainty)}
	}
	return found
}

// uncertainty is the relative error that the column's grid may leave in its estimate.
func (c column) uncertainty(v estimate.Value) float64 {
	if influence := c.influence(v.Log + c.logUnit); influence > 0 && c.reversal != nil {
		return influence * c.grid.uncertainty
	}
	return 0
}

// widened adds the uncertainty to an interval, as if it were two standard errors.
func (c column) widened(v estimate.Value) estimate.Value {
	if uncertainty := c.uncertainty(v); v.Hits > 0 {
		v.RelativeError, v.HalfWidth = math.Hypot(v.RelativeError, uncertainty/2), math.Hypot(v.HalfWidth, uncertainty)
		v.LogLow, v.LogHigh = v.Log+math.Log1p(-min(v.HalfWidth, 1)), v.Log+math.Log1p(v.HalfWidth)
	}
	return v
}
