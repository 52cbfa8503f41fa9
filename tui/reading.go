package tui

import (
	"cmp"
	"context"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/task"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// readingDialog shows while a file is read or prepared in the background, since that can take long.
type readingDialog[T any] struct {
	runner task.Runner
	close  func()
	title  string // what is being done, if it is not reading
	name   string
	read   func(context.Context) (T, error)
	done   func(T, error) // called once the dialog has closed, unless the user cancelled

	reading task.Task[struct{}, T]
}

func (d *readingDialog[T]) sync() {
	d.reading.Sync(d.runner, struct{}{}, func(ctx context.Context, _ sim.Options[T]) (T, error) { return d.read(ctx) })
	if d.reading.Done {
		d.close()
		d.done(d.reading.Value, d.reading.Err)
	}
}

func (d *readingDialog[T]) Commands() []keys.Command {
	return []keys.Command{keys.On("esc", "cancel", "", func() { d.reading.Stop(); d.close() })}
}

func (d *readingDialog[T]) View(p *paint.Painter, room paint.Size) []string {
	return widget.Sheet(p, cmp.Or(d.title, "Reading"), []string{report.Printable(d.name) + "…"}, room)
}
