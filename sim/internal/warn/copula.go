package warn

import "math"

// The warnings of the copula's estimators.
const (
	CodeShortRing      Code = "short_ring"
	CodeCoarseBlocks   Code = "coarse_blocks"
	CodePoorWindows    Code = "poor_windows"
	CodeBeyondMarginal Code = "beyond_marginal"
)

// ShortRing says that the queue remembers more than scan's periodic path of so many slots holds.
func ShortRing(slots int64) Warning {
	return CodeShortRing.worded("The queue remembers more than the %d slots of the simulated paths, "+
		"so this may be off by more than its interval: raise service, or give a horizon.", slots)
}

// CoarseBlocks says that taking slots in blocks may cause a relative error beyond the precision.
func CoarseBlocks(slots, relativeError float64) Warning {
	return CodeCoarseBlocks.worded("Overflow takes so long that slots were simulated in blocks of %.0f, "+
		"which may move this by about %.0f%%: raise service, or lower the buffer.",
		slots, math.Ceil(100*relativeError))
}

// PoorWindows says that scan's replications vary so much that some overflows may be missing.
func PoorWindows() Warning {
	return CodePoorWindows.worded("Scan aims poorly at this overflow, as at one that takes many separate spikes, " +
		"so the estimate may be too low: ask for a finer precision, or lower the buffer.")
}

// BeyondMarginal says that overflow takes slots rarer than the marginal's table holds.
func BeyondMarginal() Warning {
	return CodeBeyondMarginal.worded("Overflow takes slots rarer than 1e-284, where the marginal is only extrapolated, " +
		"so even the exponent is rough: lower the service or the buffer.")
}

// CutMarginal says that an answer is so small that the slots which a marginal leaves out may matter.
func CutMarginal(mass float64) Warning {
	return CodeBeyondMarginal.worded("The marginal leaves out slots rarer than %g, so an answer this small may be too low: "+
		"lower the service or the buffer, or use --model copula.", mass)
}
