package warn

// The doubts that a trace raises about any estimate of H.
const (
	CodeRunningTotal   Code = "running_total"
	CodeHurstAtEdge    Code = "hurst_at_edge"
	CodeTrend          Code = "trend"
	CodeCycle          Code = "cycle"
	CodeHurstByScale   Code = "hurst_changes_with_scale"
	CodeExcessVariance Code = "excess_variance"
	CodeSpike          Code = "spike"
	CodeShortTrace     Code = "short_trace"
)

// RunningTotal says that the values look cumulative.
func RunningTotal() Warning {
	return CodeRunningTotal.worded("The values wander like a running total, not the work in each slot: if they are one, use --difference.")
}

// WrappingCounter says that the values look like readings of a 32-bit counter.
func WrappingCounter() Warning {
	return CodeRunningTotal.worded("The values fill the range up to 2^32 evenly, like a counter that wraps between readings: if they are one, use --difference.")
}

// HurstAtUpperEdge says that Whittle's estimate ran into the top of its range.
func HurstAtUpperEdge(edge float64) Warning {
	return CodeHurstAtEdge.worded("Whittle's H is at the edge of its range (%g), so it is no estimate: the series is smoother than fGn; try longer slots.", edge)
}

// HurstAtLowerEdge says that Whittle's estimate ran into the bottom of its range.
func HurstAtLowerEdge(edge float64) Warning {
	return CodeHurstAtEdge.worded("Whittle's H is at the edge of its range (%g), so it is no estimate: the series may be shaped, or differenced twice.", edge)
}

// Trend says that the level moves by so many standard deviations.
func Trend(deviations float64) Warning {
	return CodeTrend.worded("The level has a trend, moving by %+.2g standard deviations over the trace, which inflates H: fit a steadier stretch.", deviations)
}

// Cycle says that the trace repeats with a period, in slots.
func Cycle(period float64) Warning {
	return CodeCycle.worded("A cycle of about %.0f slots, such as a daily one, distorts H: fit a stretch much shorter than it, or use longer slots.", period)
}

// HurstByScale says that sums over blocks of slots have another H than single slots.
func HurstByScale(fine, coarse float64, block int) Warning {
	return CodeHurstByScale.worded("H changes with the time scale, from %.2f over single slots to %.2f over sums of %d: prefer the mfbm fit to a single H.", fine, coarse, block)
}

// ExcessVariance says that, over so many slots, the trace varies more than its mfbm fit.
func ExcessVariance(slots, ratio float64) Warning {
	return CodeExcessVariance.worded("Over %.0f slots the trace has %.1f times the variance of the mfbm fit, which may be optimistic: check it with replay.", slots, ratio)
}

// Spike says that one sample, counted from 1, holds a large share of the variance.
func Spike(sample int, share float64) Warning {
	return CodeSpike.worded("Sample %d alone holds %.0f%% of the variance, which no Gaussian model would give: check that it is real.", sample, 100*share)
}

// ShortTrace says that there are too few samples.
func ShortTrace(samples int) Warning {
	return CodeShortTrace.worded("With only %d samples, every estimate of H is rough and its faults are hard to see: use a longer trace.", samples)
}
