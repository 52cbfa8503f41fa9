package report

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim"
)

// addDistribution adds the views of a result's tail. To give DropAt is to ask for
// the distribution, so it is then also the table, and the CSV of any view.
func (d *Document) addDistribution(r sim.Result) {
	views := []View{{"distribution", []Figure{tailFigure(r)}}, {"mass", []Figure{massFigure(r)}}}
	tail := func() []row { return tailRows(r) }
	d.viewSheets = map[string]func() []row{"distribution": tail, "mass": func() []row { return massRows(r) }}
	if r.Scenario.DropAt == 0 || r.Scenario.Loss {
		d.Views = append(d.Views, views...)
		return
	}
	d.Views, d.Table, d.sheet = append(views, d.Views...), tailTable(r), tail
}

// levelFigure has the queue's level across, in the scenario's terms, as a result's distribution has it.
func levelFigure(s sim.Scenario, title, quantity string) Figure {
	label := "level x"
	if scalesWithSources(s) {
		label += " per source"
	}
	f := Figure{Title: title, X: workAxis(s, label), Y: Axis{Label: quantity, Log: true}}
	f.Rules = []Rule{{Name: "b", At: s.Buffer, Vertical: true}}
	f.X.Max = s.DropAt
	if s.Loss {
		f.X.Max = s.Buffer
	}
	return f
}

func tailQuantity(s sim.Scenario) string { return "P(Q > " + totalSymbol(s, "x") + ")" }

func tailFigure(r sim.Result) Figure {
	f := levelFigure(r.Scenario, "Queue-length distribution", tailQuantity(r.Scenario))
	band := Series{Name: show(r.Scenario, "confidence") + " interval", Style: Band}
	line := Series{Name: "estimate", Style: Heavy}
	for _, level := range r.Distribution {
		band.estimate(level.Level, level.Estimate)
		line.point(level.Level, level.P.Log10())
	}
	f.show(band, line)
	return f
}

// tailTable gives a dozen of the levels. Files have them all.
func tailTable(r sim.Result) [][]string {
	const maxRows = 12
	table := [][]string{{"x", tailQuantity(r.Scenario)}}
	for levels := range slices.Chunk(r.Distribution, (len(r.Distribution)+maxRows-1)/maxRows) {
		table = append(table, []string{r.Scenario.ShowWork(levels[0].Level), Observed(levels[0].Estimate)})
	}
	return table
}

func tailRows(r sim.Result) (rows []row) {
	for _, level := range r.Distribution {
		rows = append(rows, append(row{number("level", level.Level)}, estimateCells(level.Estimate)...))
	}
	return rows
}

// mass is P(from < Q ≤ to), as a decimal logarithm.
type mass struct{ from, to, log10P float64 }

// perUnit is the logarithm of the mass over its width, which makes uneven steps comparable.
// Where the queue takes whole values and the step is 1, it is P(Q = to).
func (m mass) perUnit() float64 { return m.log10P - math.Log10(m.to-m.from) }

// masses are the differences of a tail. They are taken in logarithms, since it may lie below
// any float64. A step is widened until the tail falls by more than its standard error: narrower
// ones would be mostly noise, and to leave out those that come out negative would bias the rest.
func masses(tail []sim.Level) (steps []mass) {
	const maxFall = 0.5 // the share of the tail that a step need never exceed, however vague the tail is
	from := 0
	for to := 1; to < len(tail); to++ {
		above := tail[from].P.Log10()
		fall := -math.Expm1((tail[to].P.Log10() - above) * math.Ln10)
		if fall > 0 && (fall >= maxFall || fall >= float64(tail[from].RelativeStdError) || to == len(tail)-1) {
			steps, from = append(steps, mass{tail[from].Level, tail[to].Level, above + math.Log10(fall)}), to
		}
	}
	return steps
}

func massFigure(r sim.Result) Figure {
	f := levelFigure(r.Scenario, "Queue-length mass function", "probability per unit")
	line := Series{Name: "estimate", Style: Points}
	for _, m := range masses(r.Distribution) {
		line.point((m.from+m.to)/2, m.perUnit())
	}
	f.show(line)
	return f
}

func massRows(r sim.Result) (rows []row) {
	for _, m := range masses(r.Distribution) {
		rows = append(rows, row{
			number("above", m.from), number("up_to", m.to),
			magnitude("p", sim.Pow10(m.log10P)), magnitude("p_per_unit", sim.Pow10(m.perUnit())),
		})
	}
	return rows
}
