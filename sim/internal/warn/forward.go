package warn

// The doubts of the estimators that run a finite buffer forward in time.
const (
	CodeTooRareForCrude Code = "too_rare_for_crude"
	CodeWarmUp          Code = "warm_up"
	CodeSplittingPilot  Code = "splitting_pilot"
	CodeSplittingBudget Code = "splitting_budget"
	CodeSplittingTooLow Code = "splitting_below_theory"
)

// TooRareForCrude says that counting will see no overflow.
func TooRareForCrude() Warning {
	return CodeTooRareForCrude.worded("By its upper bound this is too rare for crude simulation; " +
		"use the auto estimator, or an unbounded buffer for a close upper limit.")
}

// WarmUp says that the queue still depends on its start after so many slots.
func WarmUp(slots int64, biasedHigh bool) Warning {
	side := "low"
	if biasedHigh {
		side = "high"
	}
	return CodeWarmUp.worded("The queue has not settled after %d slots, so this may be too %s; "+
		"a smaller buffer or a load further from 1 helps.", slots, side)
}

// SplittingPilot says that the oversampling factors stop short of the buffer level.
func SplittingPilot() Warning {
	return CodeSplittingPilot.worded("The pilot runs did not reach the buffer, so splitting may see too little; " +
		"a lower buffer or service would help.")
}

// SplittingBudget says that many replications reached their limit on work.
func SplittingBudget() Warning {
	return CodeSplittingBudget.worded("Many replications used up their work and stopped splitting, " +
		"so this may be too low; a lower bias would help.")
}

// SplittingTooLow says that the estimate is far below the unbounded queue's theory.
func SplittingTooLow() Warning {
	return CodeSplittingTooLow.worded("This is far below theory, so splitting may have missed rare, " +
		"long periods; use the auto estimator, or an unbounded buffer for an upper limit.")
}
