package screen

import (
	"cmp"
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/task"
)

const (
	// defaultSolve is what the Size screen finds, unless the setup says otherwise.
	defaultSolve = "service"

	// P changes so steeply with the service that a tenth in P is usually under a
	// hundredth in the answer. A finer precision would only keep the curve waiting.
	sizingPrecision = 0.1
)

// SizeHost is what the Size screen may change.
type SizeHost interface {
	SetScenario(s sim.Scenario)
	SetSizing(target, solve string)
	Notify(text string)
}

// Selector selects a knob in the form.
type Selector interface{ Select(key string) }

type sizeKey struct {
	fittedKey
	target, solve string
	bufferDelay   string // if not empty, the buffer grows with the service that is found
}

// roughScenario is the one that is sized.
func (k sizeKey) roughScenario() sim.Scenario {
	s := k.scenario
	s.Precision = max(s.Precision, sizingPrecision)
	return s
}

// Size finds the service, the buffer or the sources that meet a target, and the
// curve of service against buffer that does.
type Size struct {
	runner task.Runner
	host   SizeHost
	asker  Asker
	form   Selector
	knob   sim.Parameter
	sizing task.Task[sizeKey, sim.Sizing]
	curved sim.Sizing // the last with a curve, which stays in view until the next has one
}

// NewSize returns the Size screen.
func NewSize(runner task.Runner, host SizeHost, asker Asker, form Selector) *Size {
	return &Size{runner: runner, host: host, asker: asker, form: form}
}

// GivenKnob is the key of the parameter that a user has to give first, when sizing for another.
func GivenKnob(solve string) string {
	if cmp.Or(solve, defaultSolve) == "service" {
		return "buffer"
	}
	return "service"
}

// Sync implements [Screen].
func (s *Size) Sync(in Input) {
	key := sizeKey{fittedKey{in.Setup.Scenario, in.Fit}, cmp.Or(in.Setup.Target, defaultTarget), cmp.Or(in.Setup.Solve, defaultSolve), in.BufferDelay}
	s.knob = in.Knob
	if key.fit != s.sizing.Key.fit {
		s.sizing.Reset()
	}
	s.sizing.Sync(s.runner, key, func(ctx context.Context, opts sim.Options[sim.Sizing]) (sim.Sizing, error) {
		target, err := sim.ParseMagnitude(key.target)
		if err != nil {
			return sim.Sizing{}, err
		}
		goal := sim.Goal{Target: target, Solve: key.solve, Fit: key.fit, HoldDelay: key.bufferDelay != "", Curve: true}
		return sim.SizeLink(ctx, key.roughScenario(), goal, opts)
	})
	if z := s.sizing.Value; len(z.Curve) > 0 || s.sizing.Done || !s.sizing.Has {
		s.curved = z
	}
}

// SetPaused implements [Screen].
func (s *Size) SetPaused(paused bool) { s.sizing.SetPaused(paused) }

// NeedsProcessors implements [Exclusive], since the sizing matters more here than the one estimate.
func (s *Size) NeedsProcessors() bool { return s.sizing.Running() }

// Invocation implements [Scriptable].
func (s *Size) Invocation() Invocation {
	key := s.sizing.Key
	flags := []string{"--target", key.target, "--solve", key.solve}
	if key.bufferDelay != "" {
		flags = append(flags, "--buffer", key.bufferDelay)
	}
	return Invocation{"size", key.roughScenario(), flags}
}

// Commands implements [Screen].
func (s *Size) Commands() []keys.Command {
	key, solvable := s.sizing.Key, sim.Solvable()
	next := solvable[(slices.Index(solvable, key.solve)+len(solvable)-1)%len(solvable)]
	return []keys.Command{
		keys.On("t", "", "set the target", s.askTarget),
		keys.On("x", "find "+next, "find the "+next+" instead", func() {
			s.host.SetSizing(key.target, next)
			s.form.Select(GivenKnob(next))
		}),
		keys.On("a", "adopt", "load the answer into the form", s.adopt),
	}
}

func (s *Size) askTarget() {
	key := s.sizing.Key
	AskTarget(s.asker, "Target", key.scenario, key.target, func(text string, _ sim.Magnitude) { s.host.SetSizing(text, key.solve) })
}

// adopt keeps the sizing, whose answer does not depend on the value that it replaces.
func (s *Size) adopt() {
	z := s.sizing.Value
	if !s.sizing.Fresh() || !z.Value.Exists() {
		s.host.Notify("There is no answer to adopt yet.")
		return
	}
	solved := z.Solved
	solved.Precision = s.sizing.Key.scenario.Precision
	s.sizing.Key.scenario = solved
	s.host.SetScenario(solved)
	s.host.Notify("The form now has that " + z.Solve + ". Press 1 for its estimate, or s to save it.")
}

// Document implements [Screen].
func (s *Size) Document() (report.Document, bool) {
	if !s.sizing.Fresh() {
		return report.Document{}, false
	}
	return report.Size(s.sizing.Value), true
}
