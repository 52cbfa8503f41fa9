package report

// A figure, laid out for the inline SVG of a web page. Positions are percentages of the plot,
// so that the plot stretches to any width while its text keeps its size.

import (
	"fmt"
	"strings"
)

// webChart is what the template "chart" draws.
type webChart struct {
	Title, Caption string
	XLabel, YLabel string
	XTicks, YTicks []webLabel
	XRules, YRules []webLabel // lines that cross that axis
	Series         []webSeries
}

type webLabel struct {
	Text string
	At   string // a percentage
}

type webSeries struct {
	Name, Class, Colour string
	Path                string // in a box of 100 by 100
	Markers             []webPoint
}

type webPoint struct{ X, Y string }

// webClasses name the page's styles for those that a sizing draws. Any other is a thin line.
var webClasses = map[Style]string{Heavy: "heavy", Dashed: "dashed", Area: "area", Points: "points", Marks: "marks"}

func newWebChart(f Figure, caption string) webChart {
	const stepsAcross, stepsUp = 5, 5 // as many labels as a phone has room for
	f = f.Ranged()
	up := f.Y.Ticks(stepsUp)
	f.Y.Min, f.Y.Max = up[0].At, up[len(up)-1].At
	across := func(x float64) float64 { return 100 * (x - f.X.Min) / (f.X.Max - f.X.Min) }
	down := func(y float64) float64 { return 100 * (f.Y.Max - y) / (f.Y.Max - f.Y.Min) }

	c := webChart{Title: f.Title, Caption: caption, XLabel: f.X.Label, YLabel: f.Y.Label}
	for _, tick := range f.X.Ticks(stepsAcross) {
		if tick.At >= f.X.Min-roundingError && tick.At <= f.X.Max+roundingError {
			c.XTicks = append(c.XTicks, webLabel{tick.Label, percentage(across(tick.At))})
		}
	}
	for _, tick := range up {
		c.YTicks = append(c.YTicks, webLabel{tick.Label, percentage(down(tick.At))})
	}
	for _, rule := range f.Rules {
		switch {
		case !Finite(rule.At):
		case rule.Vertical:
			c.XRules = append(c.XRules, webLabel{rule.Name, percentage(min(across(rule.At), 100))})
		default:
			c.YRules = append(c.YRules, webLabel{rule.Name, percentage(down(rule.At))})
		}
	}
	for _, s := range f.Series {
		c.Series = append(c.Series, newWebSeries(s, across, down))
	}
	return c
}

func newWebSeries(s Series, across, down func(float64) float64) webSeries {
	ink := inks[s.Colour]
	drawn := webSeries{Name: s.Name, Class: webClasses[s.Style], Colour: fmt.Sprintf("#%02x%02x%02x", ink.R, ink.G, ink.B)}
	var path strings.Builder
	command := "M"
	for i := range s.X {
		x, y := across(s.X[i]), down(s.Y[i])
		if !Finite(x) || !Finite(y) {
			command = "M"
			continue
		}
		fmt.Fprintf(&path, "%s%.2f %.2f", command, x, y)
		command = "L"
		if s.Style == Points || s.Style == Marks {
			drawn.Markers = append(drawn.Markers, webPoint{percentage(x), percentage(y)})
		}
	}
	if s.Style == Area {
		path.WriteString("V100H0Z")
	}
	drawn.Path = path.String()
	return drawn
}

func percentage(x float64) string { return fmt.Sprintf("%.2f%%", x) }
