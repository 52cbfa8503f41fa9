package sim

// DelayPercentiles are the waits, in slots, that are exceeded by at most 50%, 10%, 1%, 0.1%
// and 0.01% of the time or of the work. A wait is the queue divided by the service. One that
// is not known, or has no end, does not exist.
type DelayPercentiles struct {
	P50   Number `json:"50"`
	P90   Number `json:"90"`
	P99   Number `json:"99"`
	P999  Number `json:"99.9"`
	P9999 Number `json:"99.99"`
	Max   Number `json:"max"` // the longest; a model has none
}

// newDelayPercentiles takes the queue's level at each of fit.PercentileShares.
func newDelayPercentiles(levels []float64, service float64) DelayPercentiles {
	wait := func(i int) Number { return Number(levels[i] / service) }
	return DelayPercentiles{P50: wait(0), P90: wait(1), P99: wait(2), P999: wait(3), P9999: wait(4), Max: wait(5)}
}
