package warn

import "github.com/burstlab/burstlab/sim/internal/param"

// The doubts about a model that was fitted to a trace, and about a replay.
const (
	CodeModelOptimistic  Code = "model_too_optimistic"
	CodeModelUnchecked   Code = "model_unchecked"
	CodeHurstFallback    Code = "hurst_fallback"
	CodeReplayOneSource  Code = "replay_one_source"
	CodeReplayOverloaded Code = "replay_overloaded"
)

// ModelOptimistic sets the share of time that the trace's queue is above a level beside the model's.
func ModelOptimistic(service, level string, share float64, modelled string) Warning {
	return CodeModelOptimistic.worded("The model is too optimistic: at service %s the trace's queue is above %s for %s of the time, the model's for %s: size by replay instead.",
		service, level, param.Short(share), modelled)
}

// ModelUnchecked says that time ran out before the model was held against its trace.
func ModelUnchecked() Warning {
	return CodeModelUnchecked.worded("The model was not checked against its trace before the end: allow more time.")
}

// HurstFallback names the estimate of H that stands in for the preferred one.
func HurstFallback(used, preferred string) Warning {
	return CodeHurstFallback.worded("The model takes its H from the %s estimate, as the %s one is at the edge.", used, preferred)
}

// NoHurst says that every estimate of H is at the edge of its range.
func NoHurst(edge float64) Warning {
	return CodeHurstFallback.worded("No method gives an H, so the model's %v is only the edge of the range.", edge)
}

// ReplayOneSource says that a replay ignores the scenario's number of sources.
func ReplayOneSource() Warning {
	return CodeReplayOneSource.worded("The trace is one source, so the replay and its model have one too.")
}

// ReplayOverloaded says that the replayed queue has no steady state.
func ReplayOverloaded() Warning {
	return CodeReplayOverloaded.worded("The service is not above the trace's mean, so the queue grows for as long as the trace lasts.")
}
