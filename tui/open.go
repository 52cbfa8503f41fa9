package tui

import (
	"context"
	"errors"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

func (m *model) askOpen() {
	var p *prompt
	hint := "A scenario, a result or a trace. Flags may follow a trace's name, as in capture.pcap --slot 10ms."
	p = m.ask("Open", hint, "", func(typed string) error {
		parts := strings.Split(typed, " --")
		o := &opening{model: m, prompt: p, path: tidyPath(parts[0])}
		if o.path == "" {
			return errors.New("the name is empty: give a file or a preset")
		}
		for _, flag := range parts[1:] {
			name, value, _ := strings.Cut(strings.Replace(strings.TrimSpace(flag), "=", " ", 1), " ")
			if err := o.opener.Set(name, strings.Trim(value, ` "'`)); err != nil {
				return err
			}
		}
		m.dialog = o
		return nil
	})
	p.complete = completePath
}

// opening reads a file in the background, since a trace can be long.
type opening struct {
	*model
	prompt  *prompt
	path    string
	opener  presets.Opener
	reading task[sim.TraceOptions, presets.Opened]
}

func (o *opening) follow() {
	opener, path := o.opener, o.path
	o.reading.follow(o.bench, opener.Trace, func(ctx context.Context, _ sim.Options[presets.Opened]) (presets.Opened, error) {
		return opener.Open(ctx, path)
	})
	if !o.reading.done {
		return
	}
	opened, err := o.reading.value, o.reading.err
	asItIs := func() {
		if o.closeDialog(); err != nil {
			o.prompt.refuse(err)
			return
		}
		o.open(opened)
	}
	if opener.Trace.Difference || (!errors.Is(err, sim.ErrCumulative) && (err != nil || opened.Fit == nil || !opened.Fit.Cumulative)) {
		asItIs()
		return
	}
	o.dialog = &question{o.bench, "Open", "This looks like a running total rather than the work of each slot. Take its differences?", func() {
		o.opener.Trace.Difference, o.dialog = true, o
	}, asItIs}
}

func (o *opening) commands() []command {
	return []command{on("esc", "cancel", "", func() { o.reading.stop(); o.closeDialog() })}
}

func (o *opening) press(pressed tea.KeyMsg) { dispatch(o.commands(), pressed) }

func (o *opening) view(room paint.Size) []string {
	return o.sheet("Open", []string{"Reading " + report.Printable(o.path) + "…"}, room)
}
