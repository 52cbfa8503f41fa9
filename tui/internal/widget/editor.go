package widget

import (
	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// Editor is a line of text. What it starts with is an offer: typing replaces it,
// and any other key edits it.
type Editor struct {
	input   textinput.Model
	offered bool
}

// NewEditor returns an editor with a text on offer.
func NewEditor(offer string) *Editor {
	const maxLength = 4096 // that of a path on Linux
	e := &Editor{input: textinput.New(), offered: true}
	e.input.CharLimit = maxLength
	e.input.Cursor.SetMode(cursor.CursorStatic)
	e.input.Focus()
	e.input.SetValue(offer)
	return e
}

// Text returns what the editor holds.
func (e *Editor) Text() string { return e.input.Value() }

// Offer makes the present text one that typing replaces.
func (e *Editor) Offer() { e.offered = true }

func (e *Editor) replace(text string) {
	e.input.SetValue(text)
	e.input.CursorEnd()
	e.offered = false
}

// Press edits the text.
func (e *Editor) Press(pressed tea.KeyMsg) {
	if e.offered && pressed.Type == tea.KeyRunes {
		e.input.Reset()
	}
	e.offered = false
	e.input, _ = e.input.Update(pressed) // its commands only blink and paste
}

// View draws its own cursor, which shows without colour too, and keeps it in sight.
func (e *Editor) View(p *paint.Painter, width int) string {
	text, at := []rune(e.Text()), e.input.Position()
	ink := paint.Strong
	if e.offered {
		ink = paint.Accent
	}
	before, after := tail(p, string(text[:at]), width-2), report.Printable(string(text[at:]))
	return p.In(ink, before) + p.In(paint.Accent, "│") + p.In(ink, after)
}

// tail returns as much of the end of a user's text as fits, made safe to print.
func tail(p *paint.Painter, text string, width int) string {
	text = p.Spell(report.Printable(text))
	if excess := p.Width(text) - width; excess > 0 {
		return ansi.TruncateLeft(text, excess+1, "…")
	}
	return text
}
