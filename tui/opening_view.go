package tui

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// View implements [widget.Dialog].
func (d *openingDialog) View(p *paint.Painter, room paint.Size) []string {
	name := report.Printable(filepath.Base(d.path))
	if q := d.question(); q != nil {
		return p.Box(paint.Frame{Title: "How to read " + name}, q.view(p, room.Inner()), room)
	}
	lines := []string{"Reading…"}
	switch now := d.opening.Value; {
	case now.reading != "":
		lines = []string{now.reading + ".", "Fitting models to it…"}
	case now.fraction > 0:
		const barWidth = 30
		filled := int(now.fraction * barWidth)
		bar := p.In(paint.Accent, strings.Repeat("█", filled)) + p.In(paint.Faint, strings.Repeat("·", barWidth-filled))
		lines = []string{fmt.Sprintf("Reading… %s %.0f%%", bar, 100*now.fraction)}
	}
	return widget.Sheet(p, "Opening "+name, lines, room)
}

// view gives the answer its room first, and the file's rows what is left.
func (q *traceQuestion) view(p *paint.Painter, room paint.Size) []string {
	const minRows, outcomeRows, labelWidth = 5, 2, 6
	problem := p.Wrap(paint.Strong, capitalised(q.Problem)+".", room.Width)
	var below []string
	for i, field := range q.fields {
		label, text := " "+p.Fit(typedFlags[i].label, labelWidth), report.Printable(field.Text())
		if i == q.focus {
			label, text = p.In(paint.Accent, "›"+label[1:]), field.View(p, room.Width/3)
		}
		below = append(below, label+p.Fit(text, room.Width/3)+p.In(paint.Faint, typedFlags[i].example))
	}
	below = append(append(below, ""), p.Block(q.outcomeView(p, room.Width), room.Rows(outcomeRows))...)
	left := room.Height - len(problem) - len(below) - 2 // for the gaps around the rows
	choices := q.choicesView(p, max(left-minRows, left/2))
	rows := q.rowsView(p, room.Width)
	rows = rows[:max(0, min(len(rows), left-len(choices)))]
	return slices.Concat(problem, []string{""}, rows, []string{""}, choices, below)
}

func (q *traceQuestion) outcomeView(p *paint.Painter, width int) []string {
	switch outcome := q.outcome; {
	case outcome.Done && outcome.Err != nil:
		return p.Warnings(width, outcome.Err.Error())
	case outcome.Fresh():
		return p.Wrap(paint.Strong, outcome.Value+".", width)
	}
	return []string{p.In(paint.Faint, "Reading…")}
}

// choicesView ends in a line that says whether the list goes on.
func (q *traceQuestion) choicesView(p *paint.Painter, height int) (lines []string) {
	if len(q.Choices) == 0 {
		return nil
	}
	width := 0
	for _, c := range q.Choices {
		width = max(width, p.Width(choiceLabel(c)))
	}
	from, to := q.choice.Window(len(q.Choices), max(1, height-1))
	for i, c := range q.Choices[from:to] {
		label := p.Fit(choiceLabel(c), width+2)
		if from+i == q.choice.Index {
			lines = append(lines, p.In(paint.Accent, "›"+label)+p.In(paint.Strong, c.Meaning))
		} else {
			lines = append(lines, " "+label+c.Meaning)
		}
	}
	return append(lines, p.In(paint.Faint, widget.More(from, to, len(q.Choices))))
}

func choiceLabel(c sim.TraceChoice) string {
	return readingLabel(c.Flag) + " " + report.Printable(c.Value)
}

// rowsView numbers the columns. It leaves out as many of the first as keeps a selected one in view.
func (q *traceQuestion) rowsView(p *paint.Painter, width int) []string {
	if len(q.Rows) == 0 {
		return nil
	}
	selected := -1
	if len(q.Choices) > 0 && strings.HasSuffix(q.Choices[q.choice.Index].Flag, "column") {
		number, _ := strconv.Atoi(q.Choices[q.choice.Index].Value) // 0 for none
		selected = number - 1
	}
	table := slices.Concat([][]string{nil}, q.Rows[1:])
	for column, name := range q.Rows[0] {
		// Long names mostly differ at their ends.
		if runes := []rune(name); len(runes) > width/4 {
			name = "…" + string(runes[len(runes)-width/4:])
		}
		mark := " "
		if column == selected {
			mark = "›"
		}
		table[0] = append(table[0], strconv.Itoa(column+1)+mark+name)
	}
	columns := func(from, to int) []string {
		part := make([][]string, len(table))
		for i, row := range table {
			part[i] = row[from:to]
		}
		return p.Table(part)
	}
	const maxColumns = 40 // more than any window shows
	from := max(0, selected-maxColumns/2)
	for from < selected && slices.ContainsFunc(columns(from, selected+1), func(line string) bool { return p.Width(line) > width }) {
		from++
	}
	return columns(from, min(from+maxColumns, len(table[0])))
}
