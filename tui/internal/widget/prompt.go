package widget

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// Prompt asks for a line of text, and stays until that is accepted.
type Prompt struct {
	// Complete, if set, is what tab makes of the text.
	Complete func(text string) string

	// Suggest, if set, lists texts that the arrows can pick in place of the typed one.
	Suggest func(typed string) []string

	modal       *Modal
	title, hint string
	editor      *Editor
	accept      func(text string) error
	fault       string // why the text was refused

	suggestions []string
	picked      Selection // 0 is the typed text, and i the suggestion i−1
	typed       string
}

// Ask opens a prompt with a text on offer. An error from accept keeps it open, and is shown.
func (m *Modal) Ask(title, hint, offer string, accept func(text string) error) *Prompt {
	q := &Prompt{modal: m, title: title, hint: hint, editor: NewEditor(offer), accept: accept}
	m.Open(q)
	return q
}

// Offer lists some texts under the prompt, for the arrows to pick.
func (q *Prompt) Offer(texts []string) { q.suggestions = texts }

// Commands implements [Dialog].
func (q *Prompt) Commands() []keys.Command {
	commands := []keys.Command{keys.On("enter", "accept", "", q.submit), keys.On("esc", "cancel", "", q.modal.Close)}
	if q.Complete != nil {
		commands = append(commands, keys.On("tab", "complete", "", func() { q.Reopen(q.Complete(q.editor.Text())) }))
	}
	if len(q.suggestions) > 0 {
		// Home and End stay with the editor.
		steps := map[string]int{"up": -1, "down": 1, "pgup": -maxSuggestionRows, "pgdown": maxSuggestionRows}
		commands = append(commands, keys.OnSteps("↑↓", "select", "", q.pick, steps))
	}
	return commands
}

func (q *Prompt) submit() {
	q.modal.Close()
	if err := q.accept(q.editor.Text()); err != nil {
		q.Refuse(err)
	}
}

// Refuse opens the prompt again, with the reason.
func (q *Prompt) Refuse(err error) {
	q.modal.Open(q)
	q.fault, q.editor.offered = err.Error(), false
}

// Reopen opens the prompt with another text, which typing then extends.
func (q *Prompt) Reopen(text string) {
	q.modal.Open(q)
	q.editor.replace(text)
	q.edited()
}

// TypeKey implements [Typable].
func (q *Prompt) TypeKey(pressed tea.KeyMsg) {
	q.editor.Press(pressed)
	q.edited()
}

func (q *Prompt) edited() {
	q.typed, q.picked = q.editor.Text(), Selection{}
	if q.Suggest != nil {
		q.suggestions, q.fault = q.Suggest(q.typed), ""
	}
}

func (q *Prompt) pick(steps int) {
	q.picked.Move(steps, 1+len(q.suggestions))
	q.editor.replace(append([]string{q.typed}, q.suggestions...)[q.picked.Index])
}

// maxSuggestionRows leaves some of the screen in view at 24 rows.
const maxSuggestionRows = 10

// View implements [Dialog].
func (q *Prompt) View(p *paint.Painter, room paint.Size) []string {
	inner := room.Inner()
	// A prompt may take flags, so what it says of them is not reworded.
	below := p.Wrap(paint.Faint, q.hint, inner.Width)
	if q.fault != "" {
		below = p.Wrap(paint.Warning, "! "+q.fault, inner.Width)
	}
	lines := append([]string{q.editor.View(p, inner.Width)}, below...)
	frame := paint.Frame{Title: q.title}
	rows := len(q.suggestions)
	if q.Suggest != nil {
		rows = maxSuggestionRows // the list keeps its height, so that the editor stays put as it narrows
	}
	rows = min(rows, maxSuggestionRows, inner.Height-len(lines))
	if rows > 0 {
		from, to := Window(&q.picked.first, max(0, q.picked.Index-1), len(q.suggestions), rows)
		var list []string
		for i := from; i < to; i++ {
			list = append(list, listRow(p, i == q.picked.Index-1, tail(p, q.suggestions[i], inner.Width-1), ""))
		}
		lines = append(lines, p.Block(list, inner.Rows(rows))...)
		frame.BottomRight = p.In(paint.Faint, More(from, to, len(q.suggestions)))
	}
	return p.Box(frame, lines, room.Rows(min(room.Height, len(lines)+2)))
}
