package hurst

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/warn"
)

// evidence is what the diagnoses look at, besides the estimates.
type evidence struct {
	series    series
	steps     steps
	spectrum  spectrum
	local     spectralFit
	wavelet   spectralFit
	coarse    coarseHurst
	shortfall misfit
}

func (f *Fit) warn(w warn.Warning) { f.Warnings = append(f.Warnings, w) }

// diagnose names whatever would make a single H mislead.
func (f *Fit) diagnose(ctx context.Context, e evidence) {
	// A stationary series has H below 1, and the sum of one has H + 1. A trend
	// or a slow cycle raises the local estimate too, but hardly the wavelet one.
	const pathHurst = 1.2
	steepness := min(e.local.hurst, e.wavelet.hurst)
	if e.steps.mostlyRise() || steepness > max(pathHurst, 1+2*e.local.stdError) {
		f.Cumulative = true
		f.warn(warn.RunningTotal())
	}
	switch {
	case f.Whittle.AtEdge && f.Whittle.Hurst == highest:
		f.warn(warn.HurstAtUpperEdge(highest))
	case f.Whittle.AtEdge:
		f.warn(warn.HurstAtLowerEdge(lowest))
	}
	if f.Cumulative {
		return // the rest would be symptoms of that
	}
	n := len(e.series.x)
	if change, found := e.series.trend(ctx); found {
		f.warn(warn.Trend(change))
	}
	if f.Period = e.spectrum.cycle(steepness); f.Period > 0 {
		f.warn(warn.Cycle(f.Period))
	}
	if e.coarse.block > 0 {
		f.warn(warn.HurstByScale(f.Whittle.Hurst, e.coarse.hurst, e.coarse.block))
	}
	if e.shortfall.ratio > 0 {
		f.warn(warn.ExcessVariance(e.shortfall.scale, e.shortfall.ratio))
	}
	if at, share := e.series.spike(ctx); share > 0 {
		f.warn(warn.Spike(at+1, share))
	}
	const comfortable = 256
	if n < comfortable {
		f.warn(warn.ShortTrace(n))
	}
}

// steps counts how often a series goes up and down.
type steps struct{ rises, falls float64 }

func countSteps(ctx context.Context, values []float64) steps {
	var s steps
	for from, to := range pieces(ctx, len(values)-1) {
		for i := from; i < to; i++ {
			if values[i+1] > values[i] {
				s.rises++
			} else if values[i+1] < values[i] {
				s.falls++
			}
		}
	}
	return s
}

// isCounter allows for a few falls, where a counter wraps or is reset.
func (s steps) isCounter() bool { return s.rises >= 20 && s.falls <= s.rises/20 }

// mostlyRise is true of a counter that wraps every few samples.
func (s steps) mostlyRise() bool { return s.rises >= 40 && s.falls <= s.rises/3 }

// coarseHurst is the H of sums over blocks of slots.
type coarseHurst struct {
	block int
	hurst float64
}

// otherHurst looks for sums of 10, 100, … slots whose H differs from that of
// single slots, and returns the clearest case, if any. Sums of fGn and of FARIMA
// both tend to fGn, so a difference counts only if it is from both fits.
func (f *Fit) otherHurst(ctx context.Context, s series) (other coarseHurst) {
	const fewestSums, matters = 64, 0.08
	clearest := 3.5 // standard errors
	low, high := min(f.Whittle.Hurst, f.WhittleFARIMA.Hurst), max(f.Whittle.Hurst, f.WhittleFARIMA.Hurst)
	for m := 10; m*fewestSums <= len(s.x) && ctx.Err() == nil; m *= 10 {
		coarse := newSpectrum(ctx, s.sums(m)).fitFGN()
		gap := max(low-coarse.hurst, coarse.hurst-high)
		if gap > matters && gap > clearest*coarse.stdError {
			other, clearest = coarseHurst{m, coarse.hurst}, gap/coarse.stdError
		}
	}
	return other
}

// spike returns the sample that holds a large share of the variance, if any.
func (s series) spike(ctx context.Context) (at int, share float64) {
	const deviations, matters = 6, 0.2
	var peak float64
	for from, to := range pieces(ctx, len(s.x)) {
		for i := from; i < to; i++ {
			if size := math.Abs(s.x[i]); size > peak {
				at, peak = i, size
			}
		}
	}
	if share = peak * peak / float64(len(s.x)-1); peak < deviations || share < matters {
		return 0, 0
	}
	return at, share
}
