package tui

import (
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/screen"
)

// summary is what stays on the terminal: the last sizing if that was in view, or
// else the last estimate, and the command that repeats it.
func (m *model) summary() string {
	if size, inView := m.screen().(*screen.Size); inView {
		if d, has := size.Document(); has {
			return d.Text() + m.session.SizeCommand() + "\n"
		}
	}
	command := m.session.Command("run", m.session.Setup.Scenario) + "\n"
	if !m.estimate.Fresh() {
		return command
	}
	r := m.estimate.Value
	d := report.Run(r)
	d.Facts, d.Table = nil, nil
	if r.Stopped == "" {
		d.Headline += ", unfinished after " + report.Count(r.Replications) + " replications"
	}
	return d.Text() + command
}
