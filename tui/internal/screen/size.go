package screen

import (
	"cmp"
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/task"
)

// defaultSolve is what the Size screen finds, unless the setup says otherwise.
const defaultSolve = "service"

// SizeHost is what the Size screen may change.
type SizeHost interface {
	SetScenario(s sim.Scenario)
	SetSizing(target, solve string)
	Notify(text string)
}

type sizeKey struct {
	fittedKey
	target, solve string
}

// Size finds the service, the buffer or the sources that meet a target.
type Size struct {
	runner task.Runner
	host   SizeHost
	asker  Asker
	sizing task.Task[sizeKey, sim.Sizing]
}

// NewSize returns the Size screen.
func NewSize(runner task.Runner, host SizeHost, asker Asker) *Size {
	return &Size{runner: runner, host: host, asker: asker}
}

// Sync implements [Screen].
func (s *Size) Sync(in Input) {
	key := sizeKey{fittedKey{in.Setup.Scenario, in.Fit}, cmp.Or(in.Setup.Target, defaultTarget), cmp.Or(in.Setup.Solve, defaultSolve)}
	s.sizing.Sync(s.runner, key, func(ctx context.Context, opts sim.Options[sim.Sizing]) (sim.Sizing, error) {
		target, err := sim.ParseMagnitude(key.target)
		if err != nil {
			return sim.Sizing{}, err
		}
		return sim.Size(ctx, key.scenario, target, key.solve, opts)
	})
}

// SetPaused implements [Screen].
func (s *Size) SetPaused(paused bool) { s.sizing.SetPaused(paused) }

// Commands implements [Screen].
func (s *Size) Commands() []keys.Command {
	key, solvable := s.sizing.Key, sim.Solvable()
	next := solvable[(slices.Index(solvable, key.solve)+1)%len(solvable)]
	return []keys.Command{
		keys.On("t", "target", "set the target", s.askTarget),
		keys.On("x", "find "+next, "find the "+next+" instead", func() { s.host.SetSizing(key.target, next) }),
		keys.On("a", "adopt", "load the answer into the form", s.adopt),
	}
}

func (s *Size) askTarget() {
	key := s.sizing.Key
	AskTarget(s.asker, "Target", key.scenario, key.target, func(text string, _ sim.Magnitude) { s.host.SetSizing(text, key.solve) })
}

func (s *Size) adopt() {
	if !s.sizing.Done || !s.sizing.Has || !s.sizing.Value.Value.Exists() {
		s.host.Notify("There is no answer to adopt yet.")
		return
	}
	s.host.SetScenario(s.sizing.Value.Solved)
}

// Document implements [Screen].
func (s *Size) Document() (report.Document, bool) {
	if !s.sizing.Has {
		return report.Document{}, false
	}
	return report.Size(s.sizing.Value), s.sizing.Fresh()
}

// View implements [Screen].
func (s *Size) View(p *paint.Painter, size paint.Size) []string {
	if !s.sizing.Has {
		return placeholder(p, "Size", s.sizing.Err, size)
	}
	d, _ := s.Document()
	return readout(p, paint.Frame{Title: "Size"}, p.Document(d, size.Inner().Width), size)
}
