package traffic

import "github.com/burstlab/burstlab/sim/internal/warn"

// Truncate records that a plan's replications end at lastSlot, short of the
// question's horizon. logBeyond bounds the probability that this leaves out. If
// that is above logAllowed, the plan warns that its value is a lower bound.
func (p *Plan) Truncate(lastSlot, logBeyond, logAllowed float64) {
	const longestShown = 1e18 // within an int64
	p.Horizon, p.LogTruncation = int64(min(lastSlot, longestShown)), min(logBeyond, 0)
	if logBeyond > logAllowed {
		p.Warnings = p.Warnings.With(warn.Truncated(lastSlot))
	}
}
