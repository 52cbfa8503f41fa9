package tui

import (
	"context"
	"errors"
	"os"
	"strings"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/task"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

func (m *model) askOpen() {
	var prompt *widget.Prompt
	hint := "A scenario, a result or a trace. Flags may follow a trace's name, as in capture.pcap --slot 10ms."
	prompt = m.modal.Ask("Open", hint, "", func(typed string) error {
		path, opener, err := parseOpen(typed)
		if err != nil {
			return err
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			prompt.Reopen(strings.TrimSuffix(path, separator) + separator)
			return nil
		}
		m.modal.Open(&openDialog{runner: m.runner, modal: &m.modal, path: path, opener: opener, accept: m.open, refuse: prompt.Refuse})
		return nil
	})
	prompt.Complete, prompt.Suggest = completePath, matchingPaths
	prompt.Reopen("")
}

// parseOpen reads a name, which may hold spaces, and then any flags for a trace.
func parseOpen(typed string) (path string, opener presets.Opener, err error) {
	parts := strings.Split(typed, " --")
	if path = tidyPath(parts[0]); path == "" {
		return "", opener, errors.New("the name is empty: type one, or select a file from the list")
	}
	for _, flag := range parts[1:] {
		name, value := strings.TrimSpace(flag), ""
		if at := strings.IndexAny(name, " ="); at >= 0 {
			name, value = name[:at], strings.Trim(name[at+1:], ` "'`)
		}
		if err := opener.Set(name, value); err != nil {
			return "", opener, err
		}
	}
	return path, opener, nil
}

// openDialog reads a file in the background, since a trace can be long.
type openDialog struct {
	runner task.Runner
	modal  *widget.Modal
	path   string
	opener presets.Opener
	accept func(presets.Opened)
	refuse func(error)

	reading task.Task[bool, presets.Opened] // by whether it takes differences
}

func (d *openDialog) sync() {
	opener, path := d.opener, d.path
	d.reading.Sync(d.runner, opener.Trace.Difference, func(ctx context.Context, _ sim.Options[presets.Opened]) (presets.Opened, error) {
		return opener.Open(ctx, path)
	})
	if !d.reading.Done {
		return
	}
	fit := d.reading.Value.Fit
	cumulative := errors.Is(d.reading.Err, sim.ErrCumulative) || (d.reading.Has && fit != nil && fit.Cumulative)
	if !cumulative || opener.Trace.Difference {
		d.finish()
		return
	}
	d.modal.Confirm("Open", "This looks like a running total rather than the work of each slot. Take its differences?", func() {
		d.opener.Trace.Difference = true
		d.modal.Open(d)
	}, d.finish)
}

func (d *openDialog) finish() {
	if d.modal.Close(); d.reading.Err != nil {
		d.refuse(d.reading.Err)
		return
	}
	d.accept(d.reading.Value)
}

func (d *openDialog) Commands() []keys.Command {
	return []keys.Command{keys.On("esc", "cancel", "", func() { d.reading.Stop(); d.modal.Close() })}
}

func (d *openDialog) View(p *paint.Painter, room paint.Size) []string {
	return widget.Sheet(p, "Open", []string{"Reading " + report.Printable(d.path) + "…"}, room)
}
