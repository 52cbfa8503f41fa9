package tui

import (
	"cmp"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// state is what the user has set, and what undo brings back.
type state struct {
	setup sim.Setup
	fit   *sim.Fit // the trace that is open, if one is

	traceArguments []string // the file and the flags that read that trace
	bufferText     string   // the buffer as the user last gave it, such as 500kB or 20ms
}

// bufferDelay is the buffer as the user gave it, if that was a delay and the
// scenario still has that delay. Otherwise it is empty.
func (s state) bufferDelay() string {
	const tolerance = 1e-3 // an adopted answer is rounded
	if s.bufferText == "" {
		return ""
	}
	scenario := s.setup.Scenario
	same, err := scenario.Assign(map[string]string{"buffer": s.bufferText})
	if err != nil || math.Abs(same.Buffer-scenario.Buffer) > tolerance*scenario.Buffer {
		return ""
	}
	// Only a delay comes to more work on a faster link.
	scenario.Service, scenario.Load = 2*scenario.Service, scenario.Load/2
	if faster, err := scenario.Assign(map[string]string{"buffer": s.bufferText}); err != nil || faster.Buffer == same.Buffer {
		return ""
	}
	return s.bufferText
}

// session owns the state and its undo history. The form and each screen change it
// through those few of its exported methods that their own host interface names.
type session struct {
	state
	past, future []state // for undo and for redo, the nearest last

	paused bool
	notice string // shown in the footer until the next key
}

// replace makes a change that undo can take back. Any change ends a pause.
func (s *session) replace(next state) {
	const maxUndoDepth = 500
	s.past = append(slices.Delete(s.past, 0, max(0, len(s.past)-maxUndoDepth)), s.state)
	s.state, s.future, s.paused = next, nil, false
}

func (s *session) undo() { s.travel(&s.past, &s.future, "There is nothing to undo.") }

func (s *session) redo() { s.travel(&s.future, &s.past, "There is nothing to redo.") }

// travel takes the last state of one list and puts the present one on the other. The screen stays.
func (s *session) travel(from, to *[]state, ifEmpty string) {
	last := len(*from) - 1
	if last < 0 {
		s.Notify(ifEmpty)
		return
	}
	restored := (*from)[last]
	restored.setup.Screen, restored.setup.View = s.setup.Screen, s.setup.View
	*from, *to = (*from)[:last], append(*to, s.state)
	s.state, s.paused = restored, false
}

// screenName is that of the screen in view.
func (s *session) screenName() string { return cmp.Or(s.setup.Screen, sim.Screens()[0]) }

// SetScenario changes the scenario.
func (s *session) SetScenario(scenario sim.Scenario) {
	s.SetSweep(scenario, s.setup.Sweep, s.setup.View)
}

// SetBufferText records how the scenario's buffer was given.
func (s *session) SetBufferText(text string) { s.bufferText = text }

// SetSweep changes the scenario, the sweep and the view in one step of undo.
func (s *session) SetSweep(scenario sim.Scenario, plan sim.SweepPlan, view string) {
	if next := s.state; scenario != s.setup.Scenario || plan != s.setup.Sweep {
		next.setup.Scenario, next.setup.Sweep = scenario, plan
		s.replace(next)
	}
	s.SetView(view)
}

// SetSizing changes the target and what is solved for.
func (s *session) SetSizing(target, solve string) {
	if next := s.state; target != s.setup.Target || solve != s.setup.Solve {
		next.setup.Target, next.setup.Solve = target, solve
		s.replace(next)
	}
}

// SetScreen goes to a screen's first view, unless that screen is in view already.
func (s *session) SetScreen(name string) {
	if name != s.screenName() {
		s.setup.Screen, s.setup.View = name, ""
	}
}

// SetView chooses among the views of the screen.
func (s *session) SetView(name string) { s.setup.View = name }

// Pause suspends all work and scrolling.
func (s *session) Pause() { s.paused = true }

// Notify shows a line in the footer.
func (s *session) Notify(text string) { s.notice = report.Printable(text) }
