package widget

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// Item is a row of a [List].
type Item struct {
	Name, Summary string
	Detail        string // shown under the list while the item is selected
	Keywords      string // typing finds the item by these, as well as by its name
	Choose        func() // if set, what enter does after closing the list
}

// List is a dialog of items that typing narrows.
type List struct {
	modal    *Modal
	title    string
	items    []Item
	filter   *Editor
	selected Selection
}

// ShowList opens a list, with a filter on offer.
func (m *Modal) ShowList(title, filter string, items []Item) {
	m.Open(&List{modal: m, title: title, items: items, filter: NewEditor(filter)})
}

// matches are the items that have every typed word, and first any whose name is the very text.
func (l *List) matches() (matches []Item) {
	typed := strings.ToLower(strings.TrimSpace(l.filter.Text()))
	for _, item := range l.items {
		text := strings.ToLower(item.Name + " " + item.Keywords)
		switch {
		case strings.EqualFold(item.Name, typed):
			matches = slices.Insert(matches, 0, item)
		case !slices.ContainsFunc(strings.Fields(typed), func(word string) bool { return !strings.Contains(text, word) }):
			matches = append(matches, item)
		}
	}
	return matches
}

// Commands implements [Dialog].
func (l *List) Commands() []keys.Command {
	matches := l.matches()
	enter := keys.On("enter", "", "", func() {})
	if len(matches) > 0 {
		enter = keys.On("enter", "", "", l.modal.Close)
		if choose := matches[l.selected.Index].Choose; choose != nil {
			enter = keys.On("enter", "open", "", func() { l.modal.Close(); choose() })
		}
	}
	return []keys.Command{
		keys.OnArrows("select", "", func(steps int) { l.selected.Move(steps, len(matches)) }),
		enter, keys.On("esc", "close", "", l.modal.Close),
	}
}

func (l *List) typeKey(pressed tea.KeyMsg) {
	l.filter.Press(pressed)
	l.selected = Selection{}
}

// View implements [Dialog].
func (l *List) View(p *paint.Painter, room paint.Size) []string {
	const label, detailRows = "Type to narrow: ", 4
	inner, matches, nameWidth := room.Inner(), l.matches(), 0
	lines := []string{p.In(paint.Faint, label) + l.filter.View(p, inner.Width-len(label))}
	if len(matches) == 0 {
		return p.Box(paint.Frame{Title: l.title}, append(lines, "", "Nothing here has that in its name."), room)
	}
	for _, item := range l.items {
		nameWidth = max(nameWidth, p.Width(item.Name)+2)
	}
	detail := p.Wrap(paint.Plain, matches[l.selected.Index].Detail, min(inner.Width, paint.MaxProseWidth))
	rows := max(1, inner.Height-max(detailRows, len(detail))-2)
	from, to := l.selected.Window(len(matches), rows)
	for i := from; i < to; i++ {
		lines = append(lines, listRow(p, i == l.selected.Index, p.Fit(matches[i].Name, nameWidth), matches[i].Summary))
	}
	lines = slices.Concat(p.Block(lines, inner.Rows(rows+1)), []string{p.In(paint.Faint, More(from, to, len(matches)))}, detail)
	return p.Box(paint.Frame{Title: l.title}, lines[:min(len(lines), inner.Height)], room)
}

func listRow(p *paint.Painter, selected bool, name, summary string) string {
	if selected {
		return p.In(paint.Accent, "›"+name) + p.In(paint.Strong, summary)
	}
	return " " + name + p.In(paint.Faint, summary)
}
