package warn

// The warnings of the copula's estimators.
const (
	CodeShortRing      Code = "short_ring"
	CodePoorWindows    Code = "poor_windows"
	CodeBeyondMarginal Code = "beyond_marginal"
)

// ShortRing says that the queue remembers more than scan's periodic path of so
// many slots holds. canGrow says that a finer precision gets a longer one.
func ShortRing(slots int, canGrow bool) Warning {
	advice := "raise service, lower the buffer or give a horizon"
	if canGrow {
		advice = "ask for a finer precision, which lengthens them"
	}
	return CodeShortRing.worded("The queue remembers more than the %d slots of the simulated paths, so this may be off by more than its interval: %s.", slots, advice)
}

// PoorWindows says that scan's replications vary so much that some overflows may be missing.
func PoorWindows() Warning {
	return CodePoorWindows.worded("Overflow here takes several separate spikes, which scan aims at poorly, so the estimate may be too low: run for longer, or lower the buffer.")
}

// BeyondMarginal says that overflow takes slots rarer than the marginal's table holds.
func BeyondMarginal() Warning {
	return CodeBeyondMarginal.worded("Overflow takes slots rarer than 1e-284, where the marginal is only extrapolated, so even the exponent is rough: lower the service or the buffer.")
}
