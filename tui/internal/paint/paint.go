// Package paint colours text and lays it out in blocks: lines that are all of
// one width, so that nothing is ever drawn outside its place.
package paint

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"github.com/burstlab/burstlab/sim/report"
)

// Ink is a way to print text.
type Ink uint8

// The inks. Those of a figure's palette follow them.
const (
	Plain Ink = iota
	Strong
	Accent
	Warning
	palette
)

// Faint is for frames, units and hints.
const Faint = palette + Ink(report.Grey)

// Of returns the ink of a figure's colour.
func Of(c report.Colour) Ink { return palette + Ink(c) }

// inks is the number of inks without a background.
const inks = palette + Ink(len(tones))

// On returns the ink over an area that is filled with one of the palette.
func (ink Ink) On(area Ink) Ink { return ink + inks*(1+area-palette) }

// Fills reports whether the ink has a background.
func (ink Ink) Fills() bool { return ink >= inks }

// tones are of middle brightness, and read on light and dark backgrounds alike.
// So the terminal is never asked for its colour, which not all of them tell.
var tones = [...]lipgloss.CompleteColor{
	report.Blue:   {TrueColor: "#2f86e0", ANSI256: "32", ANSI: "4"},
	report.Orange: {TrueColor: "#d17a00", ANSI256: "172", ANSI: "3"},
	report.Green:  {TrueColor: "#1a9e62", ANSI256: "35", ANSI: "2"},
	report.Violet: {TrueColor: "#a666e0", ANSI256: "134", ANSI: "5"},
	report.Teal:   {TrueColor: "#009aa6", ANSI256: "37", ANSI: "6"},
	report.Grey:   {TrueColor: "#828282", ANSI256: "244", ANSI: "8"},
	report.Red:    {TrueColor: "#e04545", ANSI256: "167", ANSI: "1"},
}

// Painter draws for one terminal.
type Painter struct {
	ASCII bool // the terminal shows nothing else

	// Braille says that charts draw their curves in Braille dots, 2 by 4 to a cell,
	// rather than with box characters. It may change between frames, and has no effect with ASCII.
	Braille bool

	// Reword puts a warning or a note into the words of the workbench. At first it changes nothing.
	Reword func(text string) string

	// A chart changes ink hundreds of times a frame, so each style is rendered once.
	before, after [int(inks) * (1 + len(tones))]string
}

// New returns a painter for the renderer's terminal.
func New(r *lipgloss.Renderer, ascii bool) *Painter {
	p := &Painter{ASCII: ascii, Braille: !ascii, Reword: func(text string) string { return text }}
	styles := []lipgloss.Style{
		Plain: r.NewStyle(), Strong: r.NewStyle().Bold(true),
		Accent: r.NewStyle().Bold(true).Foreground(tones[report.Blue]), Warning: r.NewStyle().Foreground(tones[report.Red]),
	}
	for _, tone := range tones {
		styles = append(styles, r.NewStyle().Foreground(tone))
	}
	for _, tone := range tones {
		for _, style := range styles[:inks] {
			styles = append(styles, style.Background(tone))
		}
	}
	for ink, style := range styles {
		p.before[ink], p.after[ink], _ = strings.Cut(style.Render("*"), "*")
	}
	return p
}

// In returns text in an ink.
func (p *Painter) In(ink Ink, text string) string {
	if text == "" {
		return ""
	}
	return p.before[ink] + text + p.after[ink]
}

// Spell returns text as this terminal will show it.
func (p *Painter) Spell(text string) string {
	if p.ASCII {
		return report.ASCII(text)
	}
	return text
}

// Width is the number of cells that text takes.
func (p *Painter) Width(text string) int { return ansi.StringWidth(p.Spell(text)) }

// Fit cuts or pads text to a width.
func (p *Painter) Fit(text string, width int) string {
	text, width = p.Spell(text), max(width, 0)
	used := ansi.StringWidth(text)
	if used > width {
		text = ansi.Truncate(text, width, p.Spell("…"))
		used = ansi.StringWidth(text)
	}
	return text + strings.Repeat(" ", max(0, width-used))
}

// Wrap breaks plain text into lines, in an ink.
func (p *Painter) Wrap(ink Ink, text string, width int) (lines []string) {
	line := ""
	for word := range strings.FieldsSeq(p.Spell(text)) {
		if line != "" && ansi.StringWidth(line)+1+ansi.StringWidth(word) <= width {
			line += " " + word
			continue
		}
		pieces := strings.Split(ansi.Hardwrap(word, max(width, 2), false), "\n")
		if line != "" {
			pieces = append([]string{line}, pieces...)
		}
		for _, piece := range pieces[:len(pieces)-1] {
			lines = append(lines, p.In(ink, piece))
		}
		line = pieces[len(pieces)-1]
	}
	if line != "" {
		lines = append(lines, p.In(ink, line))
	}
	return lines
}

// Join puts as many of the parts on a line as fit, from the first on.
func (p *Painter) Join(width int, separator string, parts ...string) (line string) {
	for _, part := range parts {
		switch {
		case part == "":
		case line == "":
			line = part
		case p.Width(line+separator+part) <= width:
			line += separator + part
		}
	}
	return line
}
