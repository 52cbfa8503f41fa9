package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/tui/internal/paint"
)

// dialog takes every key while it is open. It covers the screen from the bottom up.
type dialog interface {
	press(pressed tea.KeyMsg)
	commands() []command
	view(room paint.Size) []string
}

// workingDialog has work of its own to keep up with.
type workingDialog interface {
	dialog
	follow()
}

func (b *bench) closeDialog() { b.dialog = nil }

// sheet is a box as high as its lines, within the room.
func (b *bench) sheet(title string, lines []string, room paint.Size) []string {
	return b.Box(paint.Frame{Title: title}, lines, room.Rows(min(room.Height, len(lines)+2)))
}

// prompt asks for a line of text, and stays until that is accepted.
type prompt struct {
	*bench
	title, hint string
	editor      *editor
	fault       string

	accept   func(text string) error
	complete func(text string) string // if set, what tab does
}

func (b *bench) ask(title, hint, offer string, accept func(text string) error) *prompt {
	p := &prompt{bench: b, title: title, hint: hint, editor: newEditor(offer), accept: accept}
	b.dialog = p
	return p
}

func (p *prompt) commands() []command {
	commands := []command{on("enter", "accept", "", p.submit), on("esc", "cancel", "", p.closeDialog)}
	if p.complete != nil {
		commands = append(commands, on("tab", "complete", "", func() { p.editor.replace(p.complete(p.editor.text())) }))
	}
	return commands
}

func (p *prompt) submit() {
	p.closeDialog()
	if err := p.accept(p.editor.text()); err != nil {
		p.refuse(err)
	}
}

// refuse opens the prompt again, with the reason.
func (p *prompt) refuse(err error) { p.dialog, p.fault, p.editor.offered = p, err.Error(), false }

func (p *prompt) press(pressed tea.KeyMsg) {
	if !dispatch(p.commands(), pressed) {
		p.editor.press(pressed)
	}
}

func (p *prompt) view(room paint.Size) []string {
	width := room.Inner().Width
	below := p.Wrap(paint.Faint, p.hint, width)
	if p.fault != "" {
		below = p.remarks([]string{p.fault}, nil, width)
	}
	return p.sheet(p.title, append([]string{p.editor.view(p.Painter, width)}, below...), room)
}

// question asks yes or no.
type question struct {
	*bench
	title, text string
	yes, no     func()
}

func (q *question) commands() []command {
	return []command{
		on("y", "yes", "", func() { q.closeDialog(); q.yes() }, "y", "Y"),
		on("n", "no", "", func() { q.closeDialog(); q.no() }, "n", "N", "esc"),
	}
}

func (q *question) press(pressed tea.KeyMsg) { dispatch(q.commands(), pressed) }

func (q *question) view(room paint.Size) []string {
	return q.sheet(q.title, q.Wrap(paint.Plain, q.text+" (y/n)", room.Inner().Width), room)
}

// page is text to read, which scrolls if it is long.
type page struct {
	*bench
	title string
	lines func(width int) []string
	first int
}

func (p *page) commands() []command {
	return []command{
		onSteps("↑↓", "scroll", "", func(steps int) { p.first += steps }, listSteps),
		on("esc", "close", "", p.closeDialog, "esc", "enter", "q", "?", "w"),
	}
}

func (p *page) press(pressed tea.KeyMsg) { dispatch(p.commands(), pressed) }

func (p *page) view(room paint.Size) []string {
	lines, rows := p.lines(room.Inner().Width), room.Inner().Height
	p.first = clamp(p.first, len(lines)-rows+1)
	end := min(len(lines), p.first+rows)
	frame := paint.Frame{Title: p.title, BottomRight: p.In(paint.Faint, more(p.first, end, len(lines)))}
	return p.Box(frame, slices.Clone(lines[p.first:end]), room)
}
