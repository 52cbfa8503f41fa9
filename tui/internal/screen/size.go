package screen

import (
	"context"
	"slices"
	"strconv"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/task"
)

// SizeHost is what the Size screen may change.
type SizeHost interface {
	SetScenario(s sim.Scenario)
	SetSizing(target, solve string)
	Notify(text string)
}

// Selector selects a knob in the form.
type Selector interface{ Select(key string) }

// Size finds the service, the buffer, the delay or the sources that meet a target, and the
// curve of service against buffer that does.
type Size struct {
	runner task.Runner
	host   SizeHost
	asker  Asker
	form   Selector
	in     Input
	sizing task.Task[presets.Sizing, sim.Sizing]

	// These stay in view until the next sizing has its own.
	parts, curve   []report.Figure
	levels, delays [][]string

	firstPanel string // the name of the one that the user chose
}

// NewSize returns the Size screen.
func NewSize(runner task.Runner, host SizeHost, asker Asker, form Selector) *Size {
	return &Size{runner: runner, host: host, asker: asker, form: form}
}

// GivenKnob is the key of the parameter that a user has to give first, when sizing for another.
func GivenKnob(s sim.Scenario, solve string) string {
	_, asksDelay := s.Delay()
	switch {
	case solve != "service":
		return "service"
	case asksDelay:
		return "delay"
	}
	return "buffer"
}

// Sync implements [Screen].
func (s *Size) Sync(in Input) {
	question := in.Sizing()
	s.in = in
	if question.Fit != s.sizing.Key.Fit {
		s.sizing.Reset()
	}
	s.sizing.Sync(s.runner, question, func(ctx context.Context, opts sim.Options[sim.Sizing]) (sim.Sizing, error) {
		return question.Run(ctx, true, opts)
	})
	s.keepPanels()
}

// SetPaused implements [Screen].
func (s *Size) SetPaused(paused bool) { s.sizing.SetPaused(paused) }

// NeedsProcessors implements [Exclusive], since the sizing matters more here than the one estimate.
func (s *Size) NeedsProcessors() bool { return s.sizing.Running() }

// CommandLine implements [Scriptable].
func (s *Size) CommandLine(from presets.Opened) string { return from.SizeCommand() }

// Commands implements [Screen].
func (s *Size) Commands() []keys.Command {
	key, solvable := s.sizing.Key, sim.Solvable()
	if key.Scenario.Loss { // which asks nothing about waiting
		solvable = slices.DeleteFunc(solvable, func(key string) bool { return key == "delay" })
	}
	next := solvable[(slices.Index(solvable, key.Solve)+len(solvable)-1)%len(solvable)]
	commands := []keys.Command{
		keys.On("t", "", "set the target", s.askTarget),
		keys.On("x", "find "+next, "find the "+next+" instead", func() {
			s.host.SetSizing(key.Target, next)
			s.form.Select(GivenKnob(key.Scenario, next))
		}),
		keys.On("a", "adopt", "load the answer into the form", s.adopt),
	}
	if panels := s.panels(); len(panels) > 1 {
		next := panels[1].name
		commands = append(commands, keys.On("v", "view "+next, "next view", func() { s.firstPanel = next }))
	}
	if key.HasTrace() {
		commands = append(commands, keys.On("A", "", "load the plan into the form", s.adoptPlan))
	}
	return commands
}

func (s *Size) askTarget() {
	key := s.sizing.Key
	AskTarget(s.asker, "Target", key.Scenario, key.Target, func(text string) { s.host.SetSizing(text, key.Solve) })
}

// adopt keeps the sizing, whose answer does not depend on the value that it replaces.
func (s *Size) adopt() {
	z := s.sizing.Value
	if !s.sizing.Fresh() || !z.Value.Exists() {
		s.host.Notify("There is no answer to adopt yet.")
		return
	}
	s.load(z, "that "+z.Solve)
}

func (s *Size) adoptPlan() {
	z := s.sizing.Value
	planned, err := z.Solved.Apply(map[string]string{z.Solve: strconv.FormatFloat(float64(z.Plan), 'g', 6, 64)})
	if !s.sizing.Fresh() || err != nil {
		s.host.Notify("There is no plan to adopt.")
		return
	}
	z.Solved = planned
	s.load(z, "the planned "+z.Solve)
}

func (s *Size) load(z sim.Sizing, what string) {
	adopted := s.in.Opened
	adopted.Setup.Scenario = Adopted(z, s.in.Setup.Scenario)
	s.sizing.Key = adopted.Sizing()
	s.host.SetScenario(adopted.Setup.Scenario)
	s.host.Notify("The form now has " + what + ". Press 1 for its estimate, or s to save it.")
}

// Adopted is the form's scenario with a sizing's answer. The sizing may have had a precision of its own.
func Adopted(z sim.Sizing, inForm sim.Scenario) sim.Scenario {
	z.Solved.Precision = inForm.Precision
	return z.Solved
}

// Document implements [Screen].
func (s *Size) Document() (report.Document, bool) {
	if !s.sizing.Fresh() {
		return report.Document{}, false
	}
	return report.Size(s.sizing.Value), true
}

// Page returns the work that makes the screen a web page. It takes longer than a frame,
// since it sizes the link again at some rates of growth.
func (s *Size) Page() func(context.Context) (report.Document, error) {
	opened, status := s.in.Opened, s.sizing.Status
	return func(ctx context.Context) (_ report.Document, err error) {
		z := status.Value
		if !status.Done {
			z, err = opened.Sizing().Run(ctx, true, sim.Options[sim.Sizing]{Workers: s.runner.Workers()})
		}
		if err != nil {
			return report.Document{}, err
		}
		return opened.SizePage(ctx, z, s.runner.Workers())
	}
}
