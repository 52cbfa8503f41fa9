package warn

import (
	"cmp"
	"slices"
)

// gravity ranks a warning by what it means for the answer. The gravest is 0.
type gravity int

const (
	answerWrong    gravity = iota // there is no answer, or it is known to be wrong
	answerUnsafe                  // it may promise too much
	answerDoubtful                // it may be off either way: any code that is not ranked
	answerRough                   // it is only less precise, or less checked, than was asked for
	aboutHurst                    // a statistic of the trace is off, which the answer may not rest on
)

func (c Code) gravity() gravity {
	switch c {
	case CodeNoReplications, CodeNoOverflow, CodeOutsideBounds, CodeCheckDisagrees, CodeTargetTooRare,
		CodeRunningTotal, CodeReplayOverloaded, CodeTargetAboveHalf, CodeNegativeTraffic:
		return answerWrong
	case CodeModelOptimistic, CodeUnevenWeights, CodeFewOverflows, CodeTruncated, CodeNoModelAnswer, CodeTraceExhausted,
		CodeDelayBelowSlot, CodePartOverloads, CodeLargeHeadroom:
		return answerUnsafe
	case CodeTimeRanOut, CodeUnchecked, CodeModelUnchecked:
		return answerRough
	}
	if c.ConcernsHurstOnly() {
		return aboutHurst
	}
	return answerDoubtful
}

// byGravity returns the warnings with the gravest first. Those of one rank keep their order.
func (l List) byGravity() List {
	return slices.SortedStableFunc(slices.Values(l), func(a, b Warning) int {
		return cmp.Compare(a.Code.gravity(), b.Code.gravity())
	})
}
