package hurst

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/warn"
)

// evidence is what the diagnoses look at, besides the estimates.
type evidence struct {
	series         series
	timeline       Timeline
	shape          shape
	spectrum       spectrum
	local          spectralFit
	wavelet        spectralFit
	coarse         coarseHurst
	excessVariance misfit
}

func (f *Fit) warn(w warn.Warning) { f.Warnings = append(f.Warnings, w) }

// diagnose names whatever would make a single H, or any stationary model, mislead.
func (f *Fit) diagnose(ctx context.Context, e evidence) {
	// A stationary series has H below 1, and the sum of one has H + 1. A trend
	// or a slow cycle raises the local estimate too, but hardly the wavelet one.
	const pathHurst = 1.2
	steepness := min(e.local.hurst, e.wavelet.hurst)
	period, daily := e.findCycle(steepness)
	steep := steepness > max(pathHurst, 1+2*e.local.stdError) && f.Whittle.AtEdge
	wanders := steep && e.shape.mayBePath() && period == 0
	f.Cumulative = wanders || e.shape.isWrappingCounter()
	if f.Cumulative {
		f.warn(warn.RunningTotal())
		f.diagnoseEdge()
		return // the rest would be symptoms of that
	}
	f.Period = period
	if period > 0 {
		f.warn(e.cycleWarning(period, daily))
	}
	if change := e.series.levelChange(ctx); change.found {
		f.warn(e.levelWarning(change))
	}
	f.diagnoseEdge()
	if e.coarse.block > 0 {
		f.warn(warn.HurstByScale(f.Whittle.Hurst, e.coarse.hurst, e.coarse.block))
	}
	if e.excessVariance.ratio > 0 {
		f.warn(warn.ExcessVariance(e.excessVariance.scale, e.excessVariance.ratio))
	}
	if at, share := e.series.spike(ctx); share > 0 {
		f.warn(warn.Spike(e.timeline.Skipped+at+1, share))
	}
	// Below this, the intervals of the long-scale estimates span most of the range of H.
	const minReliableSamples = 256
	if n := len(e.series.x); n < minReliableSamples {
		f.warn(warn.ShortTrace(n))
	}
	const z95 = 1.96 // the half-width of a 95% interval, in standard errors
	if margin := z95 * e.local.stdError; e.local.hurst+margin >= 1 {
		f.warn(warn.HurstNearOne(e.local.hurst, margin))
	}
}

func (f *Fit) diagnoseEdge() {
	switch {
	case f.Whittle.AtEdge && f.Whittle.Hurst == maxHurst:
		f.warn(warn.HurstAtUpperEdge(maxHurst))
	case f.Whittle.AtEdge:
		f.warn(warn.HurstAtLowerEdge(minHurst))
	}
}

// findCycle returns the period in slots of the strongest cycle, or 0, and whether
// that is a day. h levels the spectrum.
func (e evidence) findCycle(h float64) (period float64, daily bool) {
	period = e.spectrum.cycle(h)
	if e.timeline.Slot == 0 {
		return period, false
	}
	const tolerance = 0.05 // the relative error of a period that is seen only a few times
	slotsInDay := day / e.timeline.Slot
	if math.Abs(period/slotsInDay-1) < tolerance || e.series.repeatsAfter(slotsInDay) {
		return slotsInDay, true
	}
	return period, false
}

// cycleWarning offers the top of the cycle: an eighth of the period, over which a
// sinusoid stays within 8% of its peak, or up to half if a fit needs more slots.
func (e evidence) cycleWarning(period float64, daily bool) warn.Warning {
	cycle := warn.Period{Length: e.timeline.describe(period), Daily: daily}
	if top, ok := e.timeline.busiest(e.series.x, period/8, period/2); ok {
		return warn.Cycle(cycle, top)
	}
	if len(e.series.x)/int(math.Round(period)) >= MinSamples {
		return warn.ShortCycle(cycle)
	}
	top, _ := e.timeline.busiest(e.series.x, MinSamples, MinSamples)
	return warn.CoarseCycle(cycle, top)
}

// levelWarning offers the higher side of a step, or the highest quarter of a trend.
func (e evidence) levelWarning(change levelChange) warn.Warning {
	n := len(e.series.x)
	if change.at == 0 {
		top, _ := e.timeline.busiest(e.series.x, float64(n)/4, float64(n))
		return warn.Trend(change.size, top)
	}
	from, to := 0, max(change.at, MinSamples)
	if change.size > 0 {
		from, to = min(change.at, n-MinSamples), n
	}
	return warn.LevelChange(change.size, e.timeline.Skipped+change.at+1, e.timeline.stretch(from, to))
}

// coarseHurst is the H of sums over blocks of slots.
type coarseHurst struct {
	block int
	hurst float64
}

// findCoarseHurst looks for sums of 10, 100, … slots whose H differs from that of
// single slots, and returns the clearest case, if any. Sums of fGn and of FARIMA
// both tend to fGn, so a difference counts only if it is from both fits.
func (f *Fit) findCoarseHurst(ctx context.Context, s series) (other coarseHurst) {
	const minSums, minGap = 64, 0.08 // a smaller gap in H hardly moves a queue
	threshold := 3.5                 // standard errors, and then the largest gap so far
	low, high := min(f.Whittle.Hurst, f.WhittleFARIMA.Hurst), max(f.Whittle.Hurst, f.WhittleFARIMA.Hurst)
	for m := 10; m*minSums <= len(s.x) && ctx.Err() == nil; m *= 10 {
		coarse := newSpectrum(ctx, s.sums(m)).fitFGN()
		gap := max(low-coarse.hurst, coarse.hurst-high)
		if gap > minGap && gap > threshold*coarse.stdError {
			other, threshold = coarseHurst{m, coarse.hurst}, gap/coarse.stdError
		}
	}
	return other
}

// spike returns the sample that holds a large share of the variance, if any.
func (s series) spike(ctx context.Context) (at int, share float64) {
	const minDeviations, minShare = 6, 0.2 // a Gaussian sample passes 6 deviations once in 5e8
	var peak float64
	for from, to := range chunks(ctx, len(s.x)) {
		for i := from; i < to; i++ {
			if size := math.Abs(s.x[i]); size > peak {
				at, peak = i, size
			}
		}
	}
	share = peak * peak / float64(len(s.x)-1)
	if peak < minDeviations || share < minShare {
		return 0, 0
	}
	return at, share
}
