package warn

import (
	"fmt"

	"github.com/burstlab/burstlab/sim/internal/param"
)

// The warnings about a model that was fitted to a trace, and about a replay.
const (
	CodeModelOptimistic  Code = "model_too_optimistic"
	CodeModelPessimistic Code = "model_too_pessimistic"
	CodeModelUnchecked   Code = "model_unchecked"
	CodeNoModelAnswer    Code = "no_model_answer"
	CodeNoCopies         Code = "no_trace_answer"
	CodeHurstFallback    Code = "hurst_fallback"
	CodeReplayOneSource  Code = "replay_one_source"
	CodeReplayOverloaded Code = "replay_overloaded"
)

// FitRemedy is what to do about a model that does not follow its trace.
type FitRemedy string

// The remedies that name no model.
const (
	UndoAdjustment FitRemedy = "its parameters differ from the fitted ones, so set them back unless that is meant, " +
		"and for more traffic use --growth"

	// TryEveryModel is for a model that was named, and fitted alone.
	TryEveryModel FitRemedy = "leave out --model, to take the model that follows the trace best"

	// SizeFromTrace and UsePlan are for the model that follows the trace best, outside a sizing and within one.
	SizeFromTrace FitRemedy = "no model follows the trace better, so give the trace to size, which also shows what the trace itself needs"
	UsePlan       FitRemedy = "no model follows the trace better, so judge by what the trace itself needs and by the plan"

	// ReturnToTrace is for a scenario whose trace is not at hand.
	ReturnToTrace FitRemedy = "unless it was changed on purpose, give the trace itself to size with no " +
		"--model, which takes the closest model and shows what the trace needs"
)

// UseModel recommends a model that scores better against the trace.
func UseModel(name string) FitRemedy {
	return FitRemedy("use --model " + name + ", which follows the trace better")
}

// TracePoint says that at a service, a trace's queue is above a level for a share of the time.
type TracePoint struct {
	Service, Level string  // with their units
	Share          float64 // from 0 to 1
	Bound          bool    // Share is only a bound, on the side that favours the model
}

func (p TracePoint) clause(bound string) string {
	if !p.Bound {
		bound = ""
	}
	return fmt.Sprintf("at service %s the trace's queue is above %s for %s%s of the time", p.Service, p.Level, bound, param.Short(p.Share))
}

// ModelOptimistic sets the model's probability, or its upper limit, beside the trace's.
func ModelOptimistic(at TracePoint, logP float64, upperLimit bool, remedy FitRemedy) Warning {
	modelled := param.FromLog(logP, 2)
	if upperLimit {
		modelled = "under " + modelled
	}
	return CodeModelOptimistic.worded("The model is too optimistic: %s, the model's for %s; %s.", at.clause("at least "), modelled, remedy)
}

// ModelPessimistic gives the service at which the model does as well as the trace.
func ModelPessimistic(at TracePoint, service string, remedy FitRemedy) Warning {
	return CodeModelPessimistic.worded("The model is too pessimistic: %s, for which the model needs service %s; %s.",
		at.clause("at most "), service, remedy)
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

// NoCopies gives the reason why the trace's own answer is missing from a sizing.
func NoCopies(reason error) Warning {
	return CodeNoCopies.worded("Only the model answers, as copies of the trace itself cannot (%v).", reason)
}

// ConcernsUnseenBursts reports whether a warning about copies of a trace says only
// that real traffic may have bursts that the trace lacks.
func (c Code) ConcernsUnseenBursts() bool { return c == CodeFewTraceBursts || c == CodeTraceExhausted }

// NoModelAnswer says that a sizing rests on the trace alone.
func NoModelAnswer() Warning {
	return CodeNoModelAnswer.worded("The model's estimator cannot see so rare a target on this link, so this is the trace's own answer, " +
		"which allows for no burst that the trace lacks: add a margin, or raise the target.")
}
