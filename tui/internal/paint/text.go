package paint

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/report"
)

// MaxProseWidth is the longest line of running text that is still easy to read.
const MaxProseWidth = 120

// Warnings wraps warnings, and marks each, as colour may be off.
func (p *Painter) Warnings(width int, warnings ...string) (lines []string) {
	for _, warning := range warnings {
		lines = append(lines, p.Wrap(Warning, "! "+p.Reword(warning), width)...)
	}
	return lines
}

// Notes wraps notes, each from a line of its own.
func (p *Painter) Notes(width int, notes ...string) (lines []string) {
	for _, note := range notes {
		lines = append(lines, p.Wrap(Faint, p.Reword(note), width)...)
	}
	return lines
}

// Table aligns cells, with a faint heading. An empty row starts another table.
func (p *Painter) Table(cells [][]string) []string {
	if at := slices.IndexFunc(cells, func(row []string) bool { return len(row) == 0 }); at >= 0 {
		return slices.Concat(p.Table(cells[:at]), []string{""}, p.Table(cells[at+1:]))
	}
	spelt := make([][]string, len(cells))
	for i, row := range cells {
		for _, cell := range row {
			spelt[i] = append(spelt[i], p.Spell(cell))
		}
	}
	lines := report.Align(spelt)
	if len(lines) > 0 {
		lines[0] = p.In(Faint, lines[0])
	}
	return lines
}

// Facts lays out labelled values, wrapping the long ones under themselves.
func (p *Painter) Facts(facts []report.Fact, width int) (lines []string) {
	indent := 0
	for _, f := range facts {
		indent = max(indent, p.Width(f.Label)+2)
	}
	for _, f := range facts {
		label := f.Label
		for _, line := range p.Wrap(Plain, f.Value, width-indent) {
			lines, label = append(lines, p.In(Faint, p.Fit(label, indent))+line), ""
		}
	}
	return lines
}

// Document lays out all of a document's text, with its warnings before the details.
func (p *Painter) Document(d report.Document, width int) []string {
	return slices.Concat(
		p.Wrap(Strong, d.Headline, width), p.Wrap(Plain, d.Meaning, width), p.Wrap(Plain, d.Advice, width),
		p.Warnings(width, d.Warnings...),
		p.Facts(d.Facts, width), p.Table(d.Table), p.Notes(width, d.Notes...),
	)
}

var arrowNames = strings.NewReplacer("←", "left", "→", "right", "↑", "up", "↓", "down")

// NameKeys spells out the arrow keys of an instruction for an ASCII terminal,
// where their look-alikes, such as > and v, are keys of their own.
func (p *Painter) NameKeys(instruction string) string {
	if p.ASCII {
		return arrowNames.Replace(instruction)
	}
	return instruction
}

// Hint is a key and a word for what it does.
func (p *Painter) Hint(key, word string) string { return p.In(Accent, key) + " " + word }
