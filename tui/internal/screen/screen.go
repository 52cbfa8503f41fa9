// Package screen holds the workbench's numbered screens. Each reads an [Input],
// runs its own background work, and changes the workbench only through the small
// interface that its constructor takes.
package screen

import (
	"slices"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/task"
)

// Input is what a screen shows. It is a copy, so a screen cannot change it for the others.
type Input struct {
	presets.Opened               // the setup, and the trace if one is open
	Knob           sim.Parameter // the one that is selected in the form

	Estimate task.Status[sim.Result] // which runs under every screen
	Previous *sim.Result             // the last estimate of an earlier scenario, if any

	Axes *chart.Steady // keeps the charts' axes still while a knob turns
}

// Screen is one of the numbered screens.
type Screen interface {
	// Sync brings the screen's work into step with its input. Only the screen in
	// view gets it, after every event and before any other method.
	Sync(in Input)

	// SetPaused suspends the screen's work, or lets it go on. Every screen gets it.
	SetPaused(paused bool)

	Commands() []keys.Command
	View(p *paint.Painter, size paint.Size) []string

	// Document is what the screen shows, for export, if it has anything yet.
	Document() (report.Document, bool)
}

// Exclusive is a screen whose work the live estimate should not compete with.
type Exclusive interface{ NeedsProcessors() bool }

// Animated is a screen that can move by a step at each frame.
type Animated interface {
	Animating() bool
	Advance()
}

// Scriptable is a screen whose result a command other than "run" repeats.
type Scriptable interface {
	CommandLine(from presets.Opened) string
}

var (
	_, _, _ Exclusive  = (*Sweep)(nil), (*Compare)(nil), (*Size)(nil)
	_, _, _ Scriptable = (*Sweep)(nil), (*Compare)(nil), (*Size)(nil)
	_       Animated   = (*Envelope)(nil)
)

// ViewSetter chooses among a screen's views.
type ViewSetter interface{ SetView(name string) }

// showing returns the document with the chosen view first, or as it is if it has no such view.
func showing(d report.Document, view string) report.Document {
	d, _ = d.Showing(view)
	return d
}

// nextViewCommand steps from the first of the views to the second, and names that in the footer.
func nextViewCommand(host ViewSetter, views []report.View) []keys.Command {
	if len(views) < 2 {
		return nil
	}
	next := views[1].Name
	return []keys.Command{keys.On("v", "view "+next, "next view", func() { host.SetView(next) })}
}

// withFigures returns the document with other figures in its first view.
func withFigures(d report.Document, figures []report.Figure) report.Document {
	if len(d.Views) > 0 {
		d.Views = slices.Clone(d.Views)
		d.Views[0].Figures = figures
	}
	return d
}

// each returns what a function makes of every figure.
func each(figures []report.Figure, change func(report.Figure) report.Figure) []report.Figure {
	changed := make([]report.Figure, len(figures))
	for i, f := range figures {
		changed[i] = change(f)
	}
	return changed
}

// holding returns the way to keep a figure's axes still. Only data that are complete, and
// are those of the present knobs, set the axes for what follows.
func holding(axes *chart.Steady, complete bool) func(report.Figure) report.Figure {
	if complete {
		return axes.Hold
	}
	return axes.Await
}

// asShown gives the figures of a document's first view the axes that they have on the screen.
func asShown(d report.Document, axes *chart.Steady) report.Document {
	if len(d.Views) == 0 {
		return d
	}
	return withFigures(d, each(d.Views[0].Figures, axes.AsShown))
}

// figuresOf returns the figures of a document's named view, or none.
func figuresOf(d report.Document, view string) []report.Figure {
	if at := slices.IndexFunc(d.Views, func(v report.View) bool { return v.Name == view }); at >= 0 {
		return d.Views[at].Figures
	}
	return nil
}
