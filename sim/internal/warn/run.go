package warn

import "github.com/burstlab/burstlab/sim/internal/param"

// The doubts that any run's own numbers can raise.
const (
	CodeNoReplications Code = "no_replications"
	CodeNoOverflow     Code = "no_overflow_seen"
	CodeFewOverflows   Code = "few_overflows"
	CodeUnevenWeights  Code = "uneven_weights"
	CodeOutsideBounds  Code = "outside_bounds"
	CodeTimeRanOut     Code = "time_ran_out"
	CodeUnchecked      Code = "unchecked"
	CodeCheckDisagrees Code = "check_disagrees"
)

// Remedy is what would help a doubtful run.
type Remedy string

// The remedies, the likeliest to help first.
const (
	ResetBias Remedy = "set the bias back to 1"
	UseAuto   Remedy = "try the auto estimator"
	RunLonger Remedy = "run for longer"
)

// NoReplications says that the run did not get past its set-up.
func NoReplications() Warning {
	return CodeNoReplications.worded("The run ended before its first replication, so there is no estimate: allow more time.")
}

// NoOverflow says that every replication was 0.
func NoOverflow(remedy Remedy) Warning {
	return CodeNoOverflow.worded("No overflow was seen, so there is only an upper limit: %s.", remedy)
}

// OnlyBound says that a run gave up, since even paths that were aimed at an overflow saw none.
func OnlyBound() Warning {
	return CodeNoOverflow.worded("Overflow is far too rare to simulate, so there is no estimate, only what theory can bound: " +
		"lower the service or the buffer.")
}

// FewOverflows says that crude simulation counted too few.
func FewOverflows(count int64, remedy Remedy) Warning {
	return CodeFewOverflows.worded("Only %d of the replications overflowed, too few to rely on: %s.", count, remedy)
}

// UnevenWeights gives the effective sample size, and the largest weight's share of the sum.
func UnevenWeights(effectiveSize, largestShare float64, remedy Remedy) Warning {
	return CodeUnevenWeights.worded("A few weights carry the estimate (effective size %.0f, largest %.0f%%), so it may be far off: %s.",
		effectiveSize, 100*largestShare, remedy)
}

// BelowBound says that the estimate is below a rigorous lower bound.
func BelowBound(logBound float64, remedy Remedy) Warning {
	return CodeOutsideBounds.worded("The estimate is below the lower bound %s, so it is wrong: %s.", param.FromLog(logBound, 3), remedy)
}

// AboveBound says that the estimate is above a rigorous upper bound.
func AboveBound(logBound float64, remedy Remedy) Warning {
	return CodeOutsideBounds.worded("The estimate is above the upper bound %s, so it is wrong: %s.", param.FromLog(logBound, 3), remedy)
}

// TimeRanOut says that the interval is wider than was asked for.
func TimeRanOut(precision float64) Warning {
	return CodeTimeRanOut.worded("Time ran out before the precision of %s was reached.", param.Percent(precision))
}

// Unchecked says that the default estimator gave nothing to compare with.
func Unchecked() Warning {
	return CodeUnchecked.worded("There was no time to check this estimate against the default estimator.")
}

// CheckDisagrees gives the default estimator's value and relative half-width.
func CheckDisagrees(logP, halfWidth float64, remedy Remedy) Warning {
	return CodeCheckDisagrees.worded("A check by the default estimator gives %s ± %.2g%%, which disagrees: %s.",
		param.FromLog(logP, 3), 100*halfWidth, remedy)
}

// The doubts of sizing's search.
const (
	CodeSearchCutShort Code = "search_cut_short"
	CodeTargetTooRare  Code = "target_too_rare"
)

// SearchCutShort says that sizing ended before its precise runs did.
func SearchCutShort() Warning {
	return CodeSearchCutShort.worded("The search was cut short, so the value is rough: allow more time.")
}

// TargetTooRare says that a run of the search saw no overflow at all.
func TargetTooRare() Warning {
	return CodeTargetTooRare.worded("The target is rarer than the estimator can see in its share of the time, " +
		"so simulation gives no value: raise the target, or allow far more time.")
}
