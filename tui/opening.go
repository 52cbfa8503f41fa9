package tui

// Opening a file. The dialog shows how far the reading and the fit have got. If the trace
// leaves something open, it shows the first rows and lets the user choose, with the mean
// rate that follows from the choice in view.

import (
	"context"
	"errors"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/task"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// typedFlags are the settings that every question lets the user type.
var typedFlags = []struct{ flag, label, example string }{
	{"slot", "Slot", "such as 10ms, 5min or 30fps"},
	{"unit", "Unit", "such as bytes, bits or Mbit/s"},
}

// openingDialog reads a file in the background, and asks what it must.
type openingDialog struct {
	runner task.Runner
	path   string
	opener presets.Opener // with the answers so far

	// One of these ends the dialog. The opener is the one that the answers led to.
	done   func(presets.Opened, presets.Opener, error)
	cancel func()

	// takesBare says that a trace with no slot and no unit needs no question.
	takesBare bool

	opening task.Task[presets.Opener, progress]
	asked   []*traceQuestion // the last is on the screen, unless it has been answered
}

// progress is how far the opening of a file has got.
type progress struct {
	fraction float64 // of the file that has been read; 0 if unknown
	reading  string  // what was read, once the fit has begun
	opened   presets.Opened
}

// traceQuestion is a question, and the state of its answer.
type traceQuestion struct {
	*sim.TraceQuestion
	before   presets.Opener
	answered bool

	choice  widget.Selection
	fields  []*widget.Editor // by typedFlags
	focus   int              // a field, or -1 for the choices
	outcome task.Task[presets.Opener, string]
}

func (d *openingDialog) question() *traceQuestion {
	if n := len(d.asked); n > 0 && !d.asked[n-1].answered {
		return d.asked[n-1]
	}
	return nil
}

func (d *openingDialog) sync() {
	if q := d.question(); q != nil {
		d.tryAnswer(q)
		return
	}
	opener, path, takesBare := d.opener, d.path, d.takesBare
	d.opening.Sync(d.runner, opener, func(ctx context.Context, opts sim.Options[progress]) (progress, error) {
		opened, err := opener.OpenWatched(ctx, path, presets.Watcher{
			Reading: func(fraction float64) { opts.Progress(progress{fraction: fraction}) },
			Read: func(trace *sim.Trace) error {
				if !trace.SlotSeconds.Exists() && opener.Trace.Unit == "" && !takesBare {
					return &sim.TraceQuestion{Problem: "the file has no times, so each row is a slot", Rows: trace.FirstRows()}
				}
				opts.Progress(progress{reading: describeReading(trace)})
				return nil
			},
		})
		return progress{opened: opened}, err
	})
	if !d.opening.Done {
		return
	}
	asked, isQuestion := errors.AsType[*sim.TraceQuestion](d.opening.Err)
	if !isQuestion || d.repeats(asked) {
		d.done(d.opening.Value.opened, opener, d.opening.Err)
		return
	}
	q := &traceQuestion{TraceQuestion: asked, before: opener, focus: -min(1, len(asked.Choices))}
	for range typedFlags {
		q.fields = append(q.fields, widget.NewEditor(""))
	}
	d.asked = append(d.asked, q)
	d.opening.Reset()
	d.tryAnswer(q)
}

// repeats reports whether a question has been answered already, to no effect.
func (d *openingDialog) repeats(asked *sim.TraceQuestion) bool {
	return slices.ContainsFunc(d.asked, func(q *traceQuestion) bool { return q.Problem == asked.Problem })
}

// describeReading leads with the mean, which shows best whether a reading is the right one.
func describeReading(trace *sim.Trace) string {
	s := trace.Scenario()
	slots := report.Count(int64(trace.Samples)) + " slots"
	if s.Slot > 0 {
		slots += " of " + s.ShowSlots(1)
	}
	return "Mean " + s.ShowRate(trace.Mean) + ", in " + slots
}

// answer returns the opener with the selected choice and the typed settings.
func (q *traceQuestion) answer() (opener presets.Opener, err error) {
	opener = q.before
	if len(q.Choices) > 0 {
		err = opener.Set(q.Choices[q.choice.Index].Flag, q.Choices[q.choice.Index].Value)
	}
	for i, field := range q.fields {
		if text := strings.TrimSpace(field.Text()); text != "" && err == nil {
			err = opener.Set(typedFlags[i].flag, text)
		}
	}
	return opener, err
}

// tryAnswer reads the trace as the answer stands, without fitting it.
func (d *openingDialog) tryAnswer(q *traceQuestion) {
	opener, err := q.answer()
	if err != nil {
		q.outcome.Reset()
		q.outcome.Done, q.outcome.Err = true, err
		return
	}
	q.outcome.Sync(d.runner, opener, func(ctx context.Context, _ sim.Options[string]) (string, error) {
		trace, err := opener.OpenTrace(ctx, d.path)
		if next, isQuestion := errors.AsType[*sim.TraceQuestion](err); isQuestion {
			return "Next to settle: " + next.Problem, nil
		} else if err != nil {
			return "", errors.Unwrap(err) // without the file's name, which the title has
		}
		return describeReading(trace), nil
	})
}

func (d *openingDialog) accept(q *traceQuestion) {
	opener, err := q.answer()
	if err != nil || q.outcome.Done && q.outcome.Err != nil {
		return // the screen says why
	}
	q.outcome.Stop()
	d.opener, q.answered, d.takesBare = opener, true, true
}

// back returns to the question before, or else gives up.
func (d *openingDialog) back() {
	d.opening.Reset()
	if q := d.question(); q != nil {
		q.outcome.Stop()
		d.asked = d.asked[:len(d.asked)-1]
	}
	if len(d.asked) == 0 {
		d.cancel()
		return
	}
	d.asked[len(d.asked)-1].answered = false
}

// Commands implements [widget.Dialog].
func (d *openingDialog) Commands() []keys.Command {
	q := d.question()
	if q == nil {
		return []keys.Command{keys.On("esc", "cancel", "", d.back)}
	}
	first := -min(1, len(q.Choices))
	cycle := func(steps int) {
		places := len(q.fields) - first
		q.focus = first + ((q.focus-first+steps)%places+places)%places
	}
	enter, arrows := "open", keys.OnArrows("select", "", func(steps int) { q.choice.Move(steps, len(q.Choices)) })
	if len(q.Choices) == 0 {
		arrows = keys.OnArrows("", "", cycle)
		if opener, err := q.answer(); err == nil && opener == q.before {
			enter = "skip"
		}
	}
	return []keys.Command{
		arrows, keys.OnSteps("tab", "slot, unit", "", cycle, map[string]int{"tab": 1, "shift+tab": -1}),
		keys.On("enter", enter, "", func() { d.accept(q) }), keys.On("esc", "back", "", d.back),
	}
}

// TypeKey implements [widget.Typable].
func (d *openingDialog) TypeKey(pressed tea.KeyMsg) {
	if q := d.question(); q != nil {
		q.focus = max(0, q.focus)
		q.fields[q.focus].Press(pressed)
	}
}
