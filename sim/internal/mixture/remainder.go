package mixture

import (
	"fmt"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// octaves is the number of doublings before the horizon whose first overflows are kept apart.
	octaves = 3

	// maxOctaveRatio keeps the series finite where the octaves show no fall.
	maxOctaveRatio = 0.9

	// seriesError is the relative standard error of taking the octaves to fall geometrically.
	seriesError = 0.2

	// maxRemainderError is the standard error, over the estimate, up to which the
	// interval is left to speak for the remainder, however fine the precision.
	maxRemainderError = 0.05
)

// remainder estimates the first overflows that come after the horizon. Under
// heavy tails the rigorous bound on those falls far more slowly than they do.
// Their share by octave of the slot falls about geometrically, so the last
// octaves before the horizon predict the rest.
type remainder struct {
	horizon     int64
	octavesLeft float64 // from the horizon to the question's own
	maxRatio    float64 // of one octave to the one before, by the profile
	maxError    float64 // a standard error above this, over the estimate, is warned of
}

// truncate records where the paths end, and returns the remainder to add, or nil
// if the limits prove that there is none to speak of.
func (p problem) truncate(plan *traffic.Plan, pr profile, limits Limits) *remainder {
	logBeyond := limits.logAfter(pr.end)
	// The remainder answers for what the bound cannot rule out, and warns by itself.
	plan.Truncate(float64(pr.end), logBeyond, math.Inf(1))
	if logBeyond <= p.logAllowed(pr.peak.logChance) {
		if p.lastSlot != forever {
			plan.Notes = append(plan.Notes, fmt.Sprintf("Runs stop at slot %d, since a first overflow after that is too rare to matter.", pr.end))
		}
		return nil
	}
	if !p.finite() && !p.counts(pr) {
		plan.Notes = append(plan.Notes, fmt.Sprintf("Overflows after slot %d are estimated from the trend before it, and are part of the value and its interval.", pr.end))
	}
	return &remainder{
		horizon: pr.end, octavesLeft: math.Log2(float64(p.lastSlot) / float64(pr.end)),
		maxRatio: pr.lastOctaveRatio(), maxError: max(maxRemainderError, p.Precision/2),
	}
}

// lastOctaveRatio is how the slots' chances fall over the profile's last
// doubling. First overflows fall faster, since late ones are seldom the first.
func (pr profile) lastOctaveRatio() float64 {
	last := pr.saddles[len(pr.saddles)-1]
	for j := len(pr.saddles) - 1; j >= 0; j-- {
		if s := pr.saddles[j]; 2*s.Slots <= last.Slots {
			return min(maxOctaveRatio, math.Exp((last.logChance-s.logChance)/math.Log2(float64(last.Slots)/float64(s.Slots))))
		}
	}
	return maxOctaveRatio
}

// share implements estimate.Plan.Remainder.
func (r *remainder) share(column func(int) estimate.Value) (share, standardError float64) {
	total, last, before := column(0), column(columnOctaves), column(columnOctaves+1)
	if last.Hits == 0 {
		return 0, 0
	}
	// A single hit has an error of about its own size.
	lastError, beforeError := min(last.RelativeError, 1), min(before.RelativeError, 1)
	series := func(ratio float64) float64 {
		ratio = min(ratio, r.maxRatio)
		return math.Exp(last.Log-total.Log) * ratio * (1 - math.Pow(ratio, r.octavesLeft)) / (1 - ratio)
	}
	ratio, spread := math.Exp(last.Log-before.Log), math.Exp(math.Hypot(lastError, beforeError))
	share = series(ratio)
	fromRatio := (series(ratio*spread) - series(ratio/spread)) / 2
	return share, math.Hypot(share*lastError+fromRatio, share*seriesError)
}

// review reports the remainder's share, and warns if it is too uncertain to act on.
func (r *remainder) review(summary estimate.Summary, findings *traffic.Findings) {
	share, standardError := r.share(func(c int) estimate.Value { return summary.Columns[c] })
	if share == 0 {
		return
	}
	findings.Figures = append(findings.Figures, traffic.Figure{Key: "beyond_horizon", Label: "share beyond the horizon", Value: share / (1 + share)})
	if standardError/(1+share) > r.maxError {
		findings.Warnings = findings.Warnings.With(warn.DistantOverflows(r.horizon))
	}
}
