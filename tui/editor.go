package tui

import (
	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// editor is a line of text. What it starts with is an offer: typing replaces it,
// and any other key edits it.
type editor struct {
	input   textinput.Model
	offered bool
}

func newEditor(offer string) *editor {
	const longest = 4096
	e := &editor{input: textinput.New(), offered: true}
	e.input.CharLimit = longest
	e.input.Cursor.SetMode(cursor.CursorStatic)
	e.input.Focus()
	e.input.SetValue(offer)
	return e
}

func (e *editor) text() string { return e.input.Value() }

func (e *editor) replace(text string) {
	e.input.SetValue(text)
	e.input.CursorEnd()
	e.offered = false
}

func (e *editor) press(pressed tea.KeyMsg) {
	if e.offered && pressed.Type == tea.KeyRunes {
		e.input.Reset()
	}
	e.offered = false
	e.input, _ = e.input.Update(pressed) // its commands only blink and paste
}

// view draws its own cursor, which shows without colour too, and keeps it in sight.
func (e *editor) view(p *paint.Painter, width int) string {
	text, at := []rune(e.text()), e.input.Position()
	before, after := p.Spell(report.Printable(string(text[:at]))), report.Printable(string(text[at:]))
	if excess := p.Width(before) + 2 - width; excess > 0 {
		before = ansi.TruncateLeft(before, excess+1, "…")
	}
	ink := paint.Strong
	if e.offered {
		ink = paint.Accent
	}
	return p.In(ink, before) + p.In(paint.Accent, "│") + p.In(ink, after)
}
