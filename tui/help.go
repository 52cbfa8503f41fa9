package tui

import (
	"slices"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/glossary"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// showHelp lists the keys that work now, from the commands that give them their effect.
func (m *model) showHelp() {
	const keyWidth, minColumnWidth, maxColumnWidth = 7, 38, 50
	p := m.painter
	line := func(key, about string) string { return p.In(paint.Accent, p.Fit(key, keyWidth)) + about }
	section := func(title string, commands []keys.Command) (lines []string) {
		for _, c := range commands {
			lines = append(lines, line(c.Help().Key, c.About))
		}
		if len(lines) == 0 {
			return nil
		}
		return slices.Concat([]string{p.In(paint.Strong, title)}, lines, []string{""})
	}
	var here []string
	if m.usesForm() {
		here = section("The form", m.formCommands())
	}
	here = append(here, section("This screen", slices.Concat(m.screen().Commands(), m.lessonCommands()))...)
	here = append(here, p.In(paint.Strong, "The screens"))
	for i, name := range sim.Screens() {
		here = append(here, line(strconv.Itoa(i+1), m.screens[name].purpose))
	}
	general := section("Anywhere", m.generalCommands())
	general = general[:len(general)-1]
	m.modal.ShowPage("Keys", func(width int) []string {
		if width < 2*minColumnWidth {
			return slices.Concat(here, []string{""}, general)
		}
		column := paint.Size{Width: min(width/2, maxColumnWidth), Height: max(len(here), len(general))}
		return paint.Beside(p.Block(here, column), p.Block(general, column))
	})
}

// showResult gives all that the screen has to say, which it may have no room for.
func (m *model) showResult() {
	m.modal.ShowPage("The whole result", func(width int) []string {
		d, has := m.screen().Document()
		if !has {
			return []string{"There is none yet."}
		}
		return m.painter.Document(d, width)
	})
}

// showGlossary lists the terms on the screen first, and then the others.
func (m *model) showGlossary() {
	terms, found := glossary.Sorted(ansi.Strip(strings.Join(m.body(m.room()), "\n")), m.painter.Spell)
	items := make([]widget.Item, len(terms))
	for i, t := range terms {
		mark := "  "
		if i < found {
			mark = "● "
		}
		items[i] = widget.Item{Name: t.Name, Summary: mark + t.Meaning, Detail: t.String(), Keywords: t.Keywords()}
	}
	m.modal.ShowList("Terms (● on this screen)", "", items)
}
