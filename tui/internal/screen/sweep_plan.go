package screen

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// gainMetric is the service for each source that meets a target. Against the
// number of sources, it shows the multiplexing gain.
const gainMetric = "service"

func (s *Sweep) showsGain() bool { return s.setup.Sweep.Metric == gainMetric }

// switchGain goes to the multiplexing gain, or back from it to the default sweep.
func (s *Sweep) switchGain() {
	const minSources, points = 200, 9
	var plan sim.SweepPlan
	if !s.showsGain() {
		vary := fmt.Sprintf("sources=1:%d:%d:log", max(minSources, s.setup.Scenario.Sources), points)
		plan = sim.SweepPlan{Vary: vary, Metric: gainMetric, Target: cmp.Or(s.setup.Target, sim.DefaultTarget)}
	}
	s.host.SetSweep(s.setup.Scenario, plan, "")
}

func (s *Sweep) askTarget() {
	if !s.showsGain() {
		s.host.Notify("Only the multiplexing gain has a target. Press m to see it.")
		return
	}
	plan := s.setup.Sweep
	AskTarget(s.asker, "Target", s.setup.Scenario, plan.Target, func(text string) {
		plan.Target = text
		s.host.SetSweep(s.setup.Scenario, plan, "")
	})
}

func (s *Sweep) askAxis() {
	offer, _ := s.knob.SuggestAxis(s.setup.Scenario, suggestedPoints) // without one, the user types it
	s.asker.Ask("Vary", "key=from:to:points, with :log for a logarithmic range, or key=a,b,c.", offer, func(text string) error {
		plan := s.setup.Sweep.Along(text)
		plan.Metric, plan.Target = "", ""
		if plan.Key() == "bias" {
			plan.Metric = "variance"
		}
		return s.replan(plan)
	})
}

func (s *Sweep) askFamily() {
	plan := s.plan()
	offer := plan.By
	if s.knob.Key != plan.Key() {
		offer, _ = s.knob.SuggestAxis(s.setup.Scenario, suggestedCurves) // without one, the user types it
	}
	s.asker.Ask("A curve for each of", "key=a,b,c or key=from:to:points. Type none for a single curve.", offer, func(text string) error {
		plan.By = strings.TrimSpace(text)
		if plan.By == "none" {
			plan.By = ""
		}
		return s.replan(plan)
	})
}

func (s *Sweep) replan(plan sim.SweepPlan) error {
	err := plan.Check(s.setup.Scenario)
	if err == nil {
		s.host.SetSweep(s.setup.Scenario, plan, "")
	}
	return err
}
