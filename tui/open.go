package tui

import (
	"errors"
	"os"
	"strings"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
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
		m.read(path, opener, false, prompt.Refuse)
		return nil
	})
	prompt.Complete, prompt.Suggest = completePath, matchingPaths
	prompt.Reopen("")
}

// parseOpen reads a name, which may hold spaces, and then any flags for a trace.
func parseOpen(typed string) (path string, opener presets.Opener, err error) {
	parts := strings.Split(typed, " --")
	path = tidyPath(parts[0])
	if path == "" {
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

// read opens a file, and offers to take the differences of a trace that looks like a running total.
func (m *model) read(path string, opener presets.Opener, takesBare bool, refuse func(error)) {
	done := func(opened presets.Opened, opener presets.Opener, err error) {
		m.modal.Close()
		asItIs := func() {
			if err != nil {
				refuse(err)
				return
			}
			m.open(opened)
		}
		cumulative := errors.Is(err, sim.ErrCumulative) || (err == nil && opened.Fit != nil && opened.Fit.Cumulative)
		if !cumulative || opener.Trace.Difference {
			asItIs()
			return
		}
		m.modal.Confirm("Open", "This looks like a running total rather than the work of each slot. Take its differences?", func() {
			opener.Trace.Difference = true
			m.read(path, opener, true, refuse)
		}, asItIs)
	}
	m.modal.Open(&openingDialog{runner: m.runner, path: path, opener: opener, takesBare: takesBare, done: done, cancel: m.modal.Close})
}
