package warn

// CodeTruncated says that overflows after the last simulated slot may matter.
const CodeTruncated Code = "truncated_horizon"

// Truncated is the warning of a run that stops at the given slot too early.
func Truncated(lastSlot float64) Warning {
	return CodeTruncated.worded("Overflows after slot %.7g could not be ruled out, so this is only a lower bound: "+
		"raise service, or give a horizon up to that slot.", lastSlot)
}
