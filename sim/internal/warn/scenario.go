package warn

import "github.com/burstlab/burstlab/sim/internal/param"

// The doubts that a scenario raises before anything is simulated.
const (
	CodeCaveat       Code = "caveat"
	CodeAssumedBytes Code = "assumed_bytes"
	CodeNegativeWork Code = "negative_work"
	CodeIgnoredField Code = "ignored_field"
)

// Caveat repeats what a fit, or the user, recorded about the model.
func Caveat(text string) Warning { return CodeCaveat.worded("About the model: %s", text) }

// AssumedBytes shows the mean rate that follows from taking bare values as bytes.
func AssumedBytes(meanRate string) Warning {
	return CodeAssumedBytes.worded("The trace gave no unit, so its values are taken as bytes in a slot, "+
		"a mean of %s: give --unit bytes if that is right, or else fit with its unit.",
		meanRate)
}

// NegativeWork says that the loss is a fraction of a mean that negative work has lowered.
func NegativeWork() Warning {
	return CodeNegativeWork.worded("Slots often bring negative work, so this is the work lost over the mean, not a true fraction: " +
		"set a mean of twice sigma or more, or use the copula model.")
}

// ServiceIgnored tells a program that Load overrides the Service that it set.
func ServiceIgnored(service, load float64) Warning {
	return CodeIgnoredField.worded("Service %s is ignored, since Load %s sets the service rate: set the one that is not meant to 0.",
		param.Short(service), param.Short(load))
}

// HurstIgnored tells a program that its model takes H from other fields.
func HurstIgnored(hurst float64, model string, used float64) Warning {
	return CodeIgnoredField.worded("Hurst %s is ignored, since %s has H %s from its other fields: set those, or set hurst through Apply.",
		param.Short(hurst), model, param.Short(used))
}
