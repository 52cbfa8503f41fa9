package mixture

import (
	"fmt"
	"math"
	"sort"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// The late slots, whose first overflows set the size of the remainder, are the
	// last two octaves: those after this part of the horizon.
	lateDivisor = 4

	// A late overflow is seldom the first. So over an octave at slot k, the logarithm
	// of the first overflows falls by farDecay + nearDecay·√(k*/k) more than that of
	// the crossing probability. The latter falls by more in each octave than in the
	// one before, and that step shrinks by curvatureDamping as it tends to a power law.
	//
	// The three are fitted to the octaves of twelve queues of both families, with
	// tail indices from 1.2 to 1.8, each cut at k* to 25k* and also run to slot 4,096.
	farDecay, nearDecay, curvatureDamping = 0.1, 0.2, 0.7

	// The relative standard error allowed for the series has the same two parts.
	// On those queues it is 0.12, and on others cut near k* up to 0.3.
	farError, nearError = 0.16, 0.16

	// A finite buffer's paths also leave below, which the profile follows only
	// roughly: the series comes out too large, and less sure.
	finiteFactor, finiteSeriesError = 0.6, 0.5

	// minShownShare is the least remainder, over the estimate, that is worth reporting.
	minShownShare = 1e-4

	// maxRemainderError is the standard error, over the estimate, up to which a
	// remainder only widens the interval and gets no warning, however fine the precision.
	maxRemainderError = 0.05
)

// remainder estimates the first overflows that come after the horizon. Under
// heavy tails the rigorous bound on those falls far more slowly than they do.
// Their share by octave of the slot follows the profile closely, so the profile
// gives the shape of the rest, and the last octaves its size.
type remainder struct {
	horizon  int64
	factor   float64 // the remainder over the late octaves' first overflows
	logBound float64 // on the remainder itself
	spread   float64 // the factor's relative standard error
	maxError float64 // a standard error above this, over the estimate, is warned of
}

// truncate records where the paths end, and returns the remainder to add, or nil
// if the limits prove that it is negligible.
func (p problem) truncate(plan *traffic.Plan, pr profile, limits Limits) *remainder {
	logBeyond := limits.LogAfter(pr.end)
	// The remainder estimates what the bound cannot rule out, and warns by itself.
	plan.Truncate(float64(pr.end), logBeyond, math.Inf(1))
	if p.priority != nil {
		// Nothing is proved here. A ragged profile can show no fall over its last octaves,
		// although they are far too rare to matter.
		const maxOverCrossing = 100 // the remainder, over the crossing probability at the horizon
		logBeyond = min(logBeyond, pr.logCrossingAt(float64(pr.end))+math.Log(maxOverCrossing))
	}
	if logBeyond <= p.logAllowed(pr.peak.logCrossing) {
		if p.lastSlot != forever {
			plan.Notes = append(plan.Notes, EarlyStopNote(pr.end))
		}
		return nil
	}
	octavesLeft := math.Log2(float64(p.lastSlot) / float64(pr.end))
	r := &remainder{
		horizon: pr.end, factor: pr.remainderFactor(octavesLeft), logBound: logBeyond,
		spread: farError + nearError*pr.peakRatioRoot(float64(pr.end)), maxError: max(maxRemainderError, p.Precision/2),
	}
	if p.Loss && p.priority == nil {
		r.logBound = 0 // the limits concern probabilities, not amounts of work
	}
	if p.finite() {
		r.factor, r.spread = finiteFactor*r.factor, finiteSeriesError
	}
	// A finite or overloaded queue has nearly always been decided long before.
	undecided := pr.logCrossingAt(float64(pr.end)) > pr.peak.logCrossing+math.Log(p.Precision)
	if undecided || !p.finite() && !p.plainSuffices(pr) {
		plan.Notes = append(plan.Notes,
			"Overflows after the horizon are an estimate from the trend before it, included in the value and its interval.")
	}
	return r
}

// EarlyStopNote explains a run that ends before a finite horizon, and loses nothing by it.
func EarlyStopNote(lastSlot int64) string {
	return fmt.Sprintf("Runs stop at slot %d, since a first overflow after that is too rare to matter.", lastSlot)
}

// remainderFactor sums the first overflows of so many octaves past the profile,
// over those of its late ones.
func (pr profile) remainderFactor(octavesLeft float64) float64 {
	slot := float64(pr.end)
	fall := pr.logCrossingAt(slot/2) - pr.logCrossingAt(slot)
	curvature := max(0, fall-pr.logCrossingAt(slot/4)+pr.logCrossingAt(slot/2))
	decay := func(slot float64) float64 { return farDecay + nearDecay*pr.peakRatioRoot(slot) }

	// Sizes are over that of the last octave. A step goes from one octave's middle
	// to the next one's, so it is half the curvature away from the fall within an octave.
	late := 1 + math.Exp(fall-curvature/2+decay(slot/2))
	beyond := 0.0
	for size := 1.0; octavesLeft > 0; octavesLeft, slot = octavesLeft-1, 2*slot {
		curvature *= curvatureDamping
		size *= math.Exp(-max(0, fall+curvature/2) - decay(slot))
		beyond += size * min(octavesLeft, 1)
		fall += curvature
	}
	return beyond / late
}

// peakRatioRoot is √(k*/k) for a slot k past the peak, and 1 before it.
func (pr profile) peakRatioRoot(slot float64) float64 {
	return math.Sqrt(min(1, float64(pr.peak.Slots)/slot))
}

// logCrossingAt interpolates the crossing probabilities against the logarithm of the slot.
func (pr profile) logCrossingAt(slot float64) float64 {
	after := sort.Search(len(pr.saddles)-1, func(j int) bool { return float64(pr.saddles[j].Slots) >= slot })
	left, right := pr.saddles[max(after-1, 0)], pr.saddles[after]
	if after == 0 || slot >= float64(right.Slots) {
		return right.logCrossing
	}
	share := math.Log(slot/float64(left.Slots)) / math.Log(float64(right.Slots)/float64(left.Slots))
	return left.logCrossing + share*(right.logCrossing-left.logCrossing)
}

// share implements estimate.Plan.Remainder.
func (r *remainder) share(column func(int) estimate.Value) (share, standardError float64) {
	late := column(columnLate)
	if late.Hits == 0 || !(r.factor > 0) {
		return 0, 0
	}
	share = math.Exp(min(late.Log+math.Log(r.factor), r.logBound) - column(columnEstimate).Log)
	// The late overflows are part of the estimate too, which adds a covariance.
	sampling := min(late.RelativeError, 1)
	return share, math.Sqrt(share*share*r.spread*r.spread + share*(share+2*share/r.factor)*sampling*sampling)
}

// review reports the remainder's share, and warns if it is too uncertain to act on.
func (r *remainder) review(summary estimate.Summary, findings *traffic.Findings) {
	share, _ := r.share(func(c int) estimate.Value { return summary.Columns[c] })
	if share < minShownShare {
		return
	}
	share /= 1 + share
	findings.Figures = append(findings.Figures, traffic.Figure{Key: "beyond_horizon", Label: "share beyond the horizon", Value: share})
	if share*r.spread > r.maxError {
		findings.Warnings = findings.Warnings.With(warn.DistantOverflows(r.horizon))
	}
}
