package form

import (
	"fmt"
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/glossary"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

const (
	helpLength    = 88 // in cells, which nearly every parameter's help keeps within
	minRowsInView = 2  // the selected row and its editor
)

// View draws the form in a box.
func (f *Form) View(p *paint.Painter, size paint.Size) []string {
	inner := size.Inner()
	lines, selected := f.rowLines(p, inner.Width)

	// The help has a fixed place, so that the rows stay still. A longer one, or a fault, takes what it needs.
	below := f.explanation(p, inner.Width)
	reserved := max(1+min(helpLength/max(inner.Width, 1), inner.Height/3), len(below))
	height := max(inner.Height-reserved, min(minRowsInView, inner.Height))
	from, to := widget.Window(&f.first, selected, len(lines), height)
	frame := paint.Frame{Title: "Scenario", TopRight: p.In(paint.Faint, widget.More(from, to, len(lines))), BottomLeft: f.briefEstimate(p)}
	lines = lines[from:to]
	if len(lines)+len(below) < inner.Height {
		lines = append(lines, "")
	}
	lines = append(lines, below...)
	notes := f.footnotes(p, inner.Rows(inner.Height-len(lines)))
	return p.Box(frame, append(p.Block(lines, inner.Rows(inner.Height-len(notes))), notes...), size)
}

// Strip is the selected row alone, for when the form is hidden.
func (f *Form) Strip(p *paint.Painter, width int) []string {
	selected := f.Selected()
	line := p.In(paint.Accent, "›"+selected.Label+" ")
	if f.Editing() {
		line += f.editor.View(p, width-p.Width(line))
	} else {
		line = p.Join(width, "   ", line+p.In(paint.Strong, f.value(selected)), f.briefEstimate(p))
	}
	if f.fault != "" {
		return append([]string{line}, f.explanation(p, width)...)
	}
	return []string{p.Join(width, "   ", line, p.In(paint.Faint, selected.Help))}
}

// rowLines draws the rows that are not folded away, and says at which line the selected one ends.
func (f *Form) rowLines(p *paint.Painter, width int) (lines []string, selectedEnd int) {
	selected, shown := f.selectedIndex(), f.rows
	if selected < f.leading {
		shown = f.rows[:f.leading]
	}
	for i, row := range shown {
		lines = append(lines, f.row(p, row, i == selected, width)...)
		if i == selected {
			if f.Editing() {
				lines = append(lines, "  "+f.editor.View(p, width-2))
			}
			selectedEnd = len(lines) - 1
		}
	}
	if folded := len(f.rows) - len(shown); folded > 0 {
		lines = append(lines, p.In(paint.Faint, fmt.Sprintf(" ↓ %d more", folded)))
	}
	return lines, selectedEnd
}

// row is a label and its value. A long value takes room from the gap after its label, or else a line of its own.
func (f *Form) row(p *paint.Painter, row sim.Parameter, selected bool, width int) []string {
	const labelWidth = 11
	pointer, labelInk, valueInk := " ", paint.Faint, paint.Plain
	if selected {
		pointer, labelInk, valueInk = "›", paint.Accent, paint.Strong
	}
	shown := p.Join(width-1-labelWidth, " ", p.In(valueInk, f.value(row)), p.In(paint.Faint, f.aside(row)))
	column := max(p.Width(row.Label)+1, min(labelWidth, width-1-p.Width(shown)))
	label := p.In(labelInk, pointer+p.Fit(row.Label, column))
	if p.Width(label+shown) > width {
		return []string{label, "  " + shown}
	}
	return []string{label + shown}
}

func (f *Form) value(row sim.Parameter) string {
	if row.Key == classesKey {
		return fmt.Sprintf("%d of %d", f.class, f.classCount())
	}
	return row.Show(f.in.Scenario)
}

// aside says what a setting comes to: the estimator that auto picked, the twisted
// mean of a bias, the work in a buffer that is a time, or that an amount is one source's share.
func (f *Form) aside(row sim.Parameter) string {
	s, estimate := f.in.Scenario, f.in.Estimate
	switch row.Key {
	case "estimator":
		if estimate.Has && s.Estimator == "auto" && estimate.Value.Scenario.Estimator == s.Estimator {
			return estimate.Value.Estimator
		}
	case "delta":
		if s.Delta == 0 {
			return "= ε"
		}
	case "bias":
		return f.twistedMean()
	case "service", "buffer", "drop-at":
		if amount := s.ShowWork(s.Buffer); row.Key == "buffer" && f.value(row) != amount {
			return "= " + amount
		}
		if s.PerSource && (row.Key != "drop-at" || s.DropAt > 0) {
			return "each"
		}
	}
	return ""
}

// twistedMean is m*, the mean that the estimator "uniform" gives the traffic. No other has one.
func (f *Form) twistedMean() string {
	s, details := f.in.Scenario, f.theory.Value.Details
	at := slices.IndexFunc(details, func(d sim.Detail) bool { return d.Key == "twisted_mean" && d.Value.Exists() })
	switch {
	case at < 0 || s.Estimator != "uniform":
		return ""
	case s.InBytes():
		return "m* " + s.ShowRate(float64(details[at].Value))
	}
	return "m* " + report.Short(details[at].Value)
}

// explanation is the selected row's help, or why its last value was refused.
func (f *Form) explanation(p *paint.Painter, width int) []string {
	if f.fault != "" {
		return p.Warnings(width, f.fault)
	}
	lines := p.Wrap(paint.Plain, f.Selected().Help, width)
	if f.Selected().Key == classesKey {
		return append(lines, f.classList(p, width)...)
	}
	return lines
}

// footnotes use the room that is left to explain traffic that is below zero half
// of the time, and then the names of the model and the estimator.
func (f *Form) footnotes(p *paint.Painter, room paint.Size) (lines []string) {
	var notes []string
	if mean, _, _ := f.in.Scenario.Totals(); mean == 0 {
		notes = append(notes, "Work is measured from its mean, so μ is the spare capacity.")
	}
	for _, name := range []string{f.in.Scenario.Model, f.in.Estimate.Value.Estimator} {
		if t, found := glossary.Find(name); found {
			notes = append(notes, t.String())
		}
	}
	for _, note := range notes {
		wrapped := append([]string{""}, p.Notes(room.Width, note)...)
		if len(lines)+len(wrapped) > room.Height {
			break
		}
		lines = append(lines, wrapped...)
	}
	return lines
}

// briefEstimate keeps the answer in view on the screens that do not show it.
func (f *Form) briefEstimate(p *paint.Painter) string {
	r, name := f.in.Estimate.Value, "P "
	if r.Scenario.Loss {
		name = "loss "
	}
	switch {
	case !f.in.Estimate.Has || f.in.Screen == "estimate":
		return ""
	case len(r.Warnings) > 0:
		return name + p.In(paint.Warning, report.Brief(r.Estimate)+" !")
	}
	return name + p.In(paint.Strong, report.Brief(r.Estimate))
}
