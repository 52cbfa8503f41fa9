package tui

import (
	"cmp"
	"slices"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// session owns the state and its undo history. The form and each screen change it
// through those few of its exported methods that their own host interface names.
type session struct {
	presets.Opened                  // the state: what was opened, as the user has changed it since
	past, future   []presets.Opened // for undo and for redo, the nearest last

	paused bool
	notice string // shown in the footer until the next key
}

// replace makes a change that undo can take back. Any change ends a pause.
func (s *session) replace(next presets.Opened) {
	const maxUndoDepth = 500
	s.past = append(slices.Delete(s.past, 0, max(0, len(s.past)-maxUndoDepth)), s.Opened)
	s.Opened, s.future, s.paused = next, nil, false
}

func (s *session) undo() { s.travel(&s.past, &s.future, "There is nothing to undo.") }

func (s *session) redo() { s.travel(&s.future, &s.past, "There is nothing to redo.") }

// travel takes the last state of one list and puts the present one on the other. The screen stays.
func (s *session) travel(from, to *[]presets.Opened, ifEmpty string) {
	last := len(*from) - 1
	if last < 0 {
		s.Notify(ifEmpty)
		return
	}
	restored := (*from)[last]
	restored.Setup.Screen, restored.Setup.View = s.Setup.Screen, s.Setup.View
	*from, *to = (*from)[:last], append(*to, s.Opened)
	s.Opened, s.paused = restored, false
}

// screenName is that of the screen in view.
func (s *session) screenName() string { return cmp.Or(s.Setup.Screen, sim.Screens()[0]) }

// SetScenario changes the scenario.
func (s *session) SetScenario(scenario sim.Scenario) {
	s.SetSweep(scenario, s.Setup.Sweep, s.Setup.View)
}

// SetSweep changes the scenario, the sweep and the view in one step of undo.
func (s *session) SetSweep(scenario sim.Scenario, plan sim.SweepPlan, view string) {
	if next := s.Opened; scenario != s.Setup.Scenario || plan != s.Setup.Sweep {
		next.Setup.Scenario, next.Setup.Sweep = scenario, plan
		s.replace(next)
	}
	s.SetView(view)
}

// SetSizing changes the target and what is solved for.
func (s *session) SetSizing(target, solve string) {
	if next := s.Opened; target != s.Setup.Target || solve != s.Setup.Solve {
		next.Setup.Target, next.Setup.Solve = target, solve
		s.replace(next)
	}
}

// SetScreen goes to a screen's first view, unless that screen is in view already.
func (s *session) SetScreen(name string) {
	if name != s.screenName() {
		s.Setup.Screen, s.Setup.View = name, ""
	}
}

// SetView chooses among the views of the screen.
func (s *session) SetView(name string) { s.Setup.View = name }

// Pause suspends all work and scrolling.
func (s *session) Pause() { s.paused = true }

// Notify shows a line in the footer.
func (s *session) Notify(text string) { s.notice = report.Printable(text) }
