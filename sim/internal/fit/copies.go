package fit

import "github.com/burstlab/burstlab/sim/internal/scenario"

// Copies returns the scenario with copies of the trace in place of its own sources.
func (t *Trace) Copies(s scenario.Scenario) scenario.Scenario {
	s.Model = "trace"
	return s
}
