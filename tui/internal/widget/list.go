package widget

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// Item is a row of a [List].
type Item struct {
	Name, Summary string
	Detail        string // shown under the list while the item is selected
	Keywords      string // typing finds the item by these, as well as by its name
	Choose        func() // if set, what enter does after closing the list

	Current  bool   // it is the choice in force, and the list opens on it
	Obstacle string // if set, why it cannot be chosen, which its row shows in place of the summary
}

// List is a dialog of items that typing narrows.
type List struct {
	// Typed, if set, makes an item of a text that is no item's name, to be listed last.
	Typed func(text string) Item

	// Complete, if set, is what tab makes of the text.
	Complete func(text string) string

	modal    *Modal
	title    string
	items    []Item
	filter   *Editor
	selected Selection
	short    bool // it leaves the top of the screen in view
}

// ShowList opens a list that fills the screen, with a filter on offer.
func (m *Modal) ShowList(title, filter string, items []Item) {
	m.Open(&List{modal: m, title: title, items: items, filter: NewEditor(filter)})
}

// Pick opens a list of choices that is only as high as they need. Those that cannot be chosen come last.
func (m *Modal) Pick(title string, items []Item) *List {
	usable := slices.DeleteFunc(slices.Clone(items), Item.blocked)
	blocked := slices.DeleteFunc(slices.Clone(items), func(item Item) bool { return !item.blocked() })
	l := &List{modal: m, title: title, items: append(usable, blocked...), filter: NewEditor(""), short: true}
	l.selected.Index = max(0, slices.IndexFunc(l.items, func(item Item) bool { return item.Current }))
	m.Open(l)
	return l
}

func (item Item) blocked() bool { return item.Obstacle != "" }

func (item Item) hasAll(words []string) bool {
	text := strings.ToLower(item.Name + " " + item.Keywords)
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
}

// matches are the items that have every typed word, and first any whose name is the very text.
func (l *List) matches() (matches []Item) {
	typed, named := strings.TrimSpace(l.filter.Text()), false
	for _, item := range l.items {
		switch {
		case strings.EqualFold(item.Name, typed):
			matches, named = slices.Insert(matches, 0, item), true
		case item.hasAll(strings.Fields(strings.ToLower(typed))):
			matches = append(matches, item)
		}
	}
	if l.Typed != nil && typed != "" && !named {
		matches = append(matches, l.Typed(typed))
	}
	return matches
}

// Commands implements [Dialog].
func (l *List) Commands() []keys.Command {
	matches := l.matches()
	commands := []keys.Command{
		keys.OnArrows("select", "", func(steps int) { l.selected.Move(steps, len(matches)) }),
		l.enterCommand(matches), keys.On("esc", "close", "", l.modal.Close),
	}
	if l.Complete != nil {
		commands = append(commands, keys.On("tab", "complete", "", l.complete).HintIf(l.filter.Text() != ""))
	}
	return commands
}

func (l *List) enterCommand(matches []Item) keys.Command {
	if len(matches) == 0 || matches[l.selected.Index].blocked() {
		return keys.On("enter", "", "", func() {})
	}
	choose := matches[l.selected.Index].Choose
	if choose == nil {
		return keys.On("enter", "", "", l.modal.Close)
	}
	return keys.On("enter", "choose", "", func() {
		l.modal.Close()
		choose()
	})
}

func (l *List) complete() {
	l.filter.replace(l.Complete(l.filter.Text()))
	l.selected = Selection{}
}

// TypeKey implements [Typable].
func (l *List) TypeKey(pressed tea.KeyMsg) {
	l.filter.Press(pressed)
	l.selected = Selection{}
}

// Dismissible implements [Panel]. Once typing has begun, a digit is part of the text.
func (l *List) Dismissible() bool { return l.filter.offered || l.filter.Text() == "" }

// View implements [Dialog].
func (l *List) View(p *paint.Painter, room paint.Size) []string {
	const frameRows, filterAndGapRows = 2, 2
	label := "Type to narrow: "
	if l.Typed != nil {
		label = "Pick one, or type: "
	}
	inner, matches := room.Inner(), l.matches()
	detailRows := l.detailRows(p, inner)
	rows := max(1, inner.Height-detailRows-filterAndGapRows)
	if l.short {
		rows = min(rows, len(l.items))
		room = room.Rows(min(room.Height, rows+detailRows+filterAndGapRows+frameRows))
	}
	lines := []string{p.In(paint.Faint, label) + l.filter.View(p, inner.Width-len(label))}
	if len(matches) == 0 {
		return p.Box(paint.Frame{Title: l.title}, append(lines, "Nothing here has that in its name."), room)
	}
	from, to := l.selected.Window(len(matches), rows)
	nameWidth := l.nameWidth(p)
	for i := from; i < to; i++ {
		lines = append(lines, matches[i].row(p, i == l.selected.Index, nameWidth))
	}
	lines = append(p.Block(lines, inner.Rows(rows+1)), p.In(paint.Faint, More(from, to, len(matches))))
	lines = append(lines, matches[l.selected.Index].detail(p, inner.Width)...)
	return p.Box(paint.Frame{Title: l.title}, lines[:min(len(lines), room.Inner().Height)], room)
}

// detailRows holds the longest detail, so that the rows stay put as the selection moves.
func (l *List) detailRows(p *paint.Painter, room paint.Size) (rows int) {
	for _, item := range l.items {
		rows = max(rows, len(item.detail(p, room.Width)))
	}
	return min(rows, room.Height/3)
}

func (l *List) nameWidth(p *paint.Painter) (width int) {
	for _, item := range l.items {
		width = max(width, p.Width(item.name()))
	}
	return width
}

func (item Item) name() string {
	if item.Current {
		return item.Name + " ●"
	}
	return report.Printable(item.Name)
}

func (item Item) row(p *paint.Painter, selected bool, nameWidth int) string {
	name := p.Fit(item.name(), max(nameWidth, p.Width(item.name()))+2)
	switch {
	case !item.blocked():
		return listRow(p, selected, name, item.Summary)
	case selected:
		return p.In(paint.Accent, "›"+name) + p.In(paint.Warning, "× "+item.Obstacle)
	}
	return p.In(paint.Faint, " "+name+"× "+item.Obstacle)
}

func (item Item) detail(p *paint.Painter, width int) []string {
	return p.Wrap(paint.Plain, item.Detail, min(width, paint.MaxProseWidth))
}

func listRow(p *paint.Painter, selected bool, name, summary string) string {
	if selected {
		return p.In(paint.Accent, "›"+name) + p.In(paint.Strong, summary)
	}
	return " " + name + p.In(paint.Faint, summary)
}
