package warn

// The reasons to doubt an answer from copies of a trace.
const (
	CodeFewTraceBursts Code = "few_trace_bursts"
	CodeTraceExhausted Code = "trace_exhausted"
)

// FewTraceBursts says that one or two bursts of a trace bring most of an overflow's work.
func FewTraceBursts() Warning {
	return CodeFewTraceBursts.worded("The answer hangs on one or two of the trace's bursts, " +
		"so another recording could give a very different one: " +
		"use a longer trace, or compare with a fitted model.")
}

// TraceExhausted says that an answer of 0 shows only where the trace ends.
func TraceExhausted() Warning {
	return CodeTraceExhausted.worded("Overflow ends here only because the trace has no larger burst, and real traffic may have: " +
		"use a longer trace, or compare with a fitted model.")
}
