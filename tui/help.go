package tui

import (
	"slices"
	"strconv"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// screenPurposes are in the order of sim.Screens.
var screenPurposes = []string{
	"how often it overflows", "how the queue gets there", "a buffer that follows it", "a curve over any knob",
	"the estimators in a race", "the traffic itself", "the runs so far",
}

// showHelp lists the keys that work now, from the table that gives them their effect.
func (m *model) showHelp() {
	const keyWidth, columnWidth = 7, 38
	section := func(title string, commands []command) (lines []string) {
		for _, c := range commands {
			lines = append(lines, m.In(paint.Accent, m.Fit(c.Help().Key, keyWidth))+c.about)
		}
		if len(lines) == 0 {
			return nil
		}
		return slices.Concat([]string{m.In(paint.Strong, title)}, lines, []string{""})
	}
	var here []string
	if m.usesForm() {
		here = section("The form", m.form.commands())
	}
	here = append(here, section("This screen", slices.Concat(m.screen().commands(), m.banner.commands()))...)
	here = append(here, m.In(paint.Strong, "The screens"))
	for i, about := range screenPurposes {
		here = append(here, m.In(paint.Accent, m.Fit(strconv.Itoa(i+1), keyWidth))+about)
	}
	general := section("Anywhere", m.generalCommands())
	m.dialog = &page{bench: m.bench, title: "Keys", lines: func(width int) []string {
		lines := slices.Concat(here, general)
		if column := (paint.Size{Width: max(columnWidth, min(width/2, 50)), Height: max(len(here), len(general))}); width >= 2*columnWidth {
			lines = paint.Beside(m.Block(here, column), m.Block(general, column))
		}
		return append(lines, m.Wrap(paint.Faint, "P(Q > b) is the chance that the queue is above the level b. A line that starts with ! is a reason to doubt the number. burstlab --help has the commands.", width)...)
	}}
}

// showResult gives all that the screen has to say, which its boxes may have no room for.
func (m *model) showResult() {
	m.dialog = &page{bench: m.bench, title: "The whole result", lines: func(width int) []string {
		d, has := m.screen().document()
		if !has {
			return []string{"There is none yet."}
		}
		return m.documentLines(d, width)
	}}
}

func (b *bench) documentLines(d report.Document, width int) []string {
	return slices.Concat(b.Wrap(paint.Strong, d.Headline, width), b.remarks(d.Warnings, nil, width), b.facts(d.Facts, width), b.table(d.Table), b.remarks(nil, d.Notes, width))
}
