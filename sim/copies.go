package sim

import (
	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// SyntheticTrace is the value of the parameter "trace" for twenty minutes of invented video at
// about 4 Mbit/s, in bytes for each frame of 40 ms. It needs no file.
const SyntheticTrace = file.SyntheticTrace

// TraceFile is the trace of the model "trace", and where it came from. Its zero value is none.
type TraceFile = scenario.TraceFile

// Copies returns a scenario of the model "trace", whose sources each repeat the trace
// from a random start. It has one source, on the link of [Trace.Scenario]. Saved
// files and [Scenario.Flags] name the trace by the path and the command-line flags
// that it was read with.
func (t *Trace) Copies(path string, flags ...string) Scenario {
	return flatten(t.Scenario().spec().WithTrace(scenario.NewTraceFile(t.trace.Values, path, flags)))
}

// TraceOpener reads a trace that a saved file names, and returns its [Trace.Copies].
// A relative path starts from the saved file's folder.
type TraceOpener func(path string, flags []string) (Scenario, error)

func (open TraceOpener) spec() scenario.TraceOpener {
	if open == nil {
		return nil
	}
	return func(path string, flags []string) (scenario.Scenario, error) {
		s, err := open(path, flags)
		return s.spec(), err
	}
}
