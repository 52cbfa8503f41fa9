package tui

import (
	"io"

	"github.com/atotto/clipboard"
	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/screen"
)

// clipboardOf returns a function that copies text in both ways that there are:
// through the terminal (OSC 52), which works over ssh, and through the desktop's
// own tool, for the terminals that ignore that. Neither can promise success, so
// the text is shown as well.
func clipboardOf(terminal io.Writer) func(text string) {
	return func(text string) {
		_, _ = io.WriteString(terminal, ansi.SetSystemClipboard(text))
		_ = clipboard.WriteAll(text)
	}
}

// copyCommand copies the command line that repeats the screen's result.
func (m *model) copyCommand() {
	line := m.session.Command("run", m.session.Setup.Scenario)
	if s, has := m.screen().(screen.Scriptable); has {
		line = s.CommandLine(m.session.Opened)
	}
	m.modal.Open(copiedDialog{line, m.modal.Close})
	m.schedule(func() tea.Msg {
		m.toClipboard(line)
		return nil
	})
}

// copiedDialog shows a command line with no frame, so that the mouse can select it too.
type copiedDialog struct {
	line  string
	close func()
}

func (d copiedDialog) Commands() []keys.Command {
	return []keys.Command{keys.On("esc", "close", "", d.close, "esc", "enter", "q", "c")}
}

func (d copiedDialog) Dismissible() bool { return true }

func (d copiedDialog) View(p *paint.Painter, room paint.Size) []string {
	lines := append([]string{""}, p.Notes(room.Width, "Sent to the clipboard. If your terminal has none, select it here:")...)
	lines = append(lines, p.Wrap(paint.Strong, d.line, room.Width)...)
	return p.Block(lines, room.Rows(min(room.Height, len(lines)+1)))
}
