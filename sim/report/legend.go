package report

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Legend lists the first series of each name, with theory last. A series' Remark is joined to its Name.
func (f Figure) Legend() []Series {
	var legend []Series
	for _, s := range f.Series {
		s.Name = s.legendName()
		if s.Name != "" && !slices.ContainsFunc(legend, func(other Series) bool { return other.Name == s.Name }) {
			s.Remark = ""
			legend = append(legend, s)
		}
	}
	slices.SortStableFunc(legend, func(a, b Series) int { return a.Style.legendRank() - b.Style.legendRank() })
	return legend
}

func (s Series) legendName() string {
	if s.Remark == "" {
		return s.Name
	}
	return s.Name + ", " + s.Remark
}

func (s Style) legendRank() int {
	if s == Dashed || s == Dotted || s == Band {
		return 1
	}
	return 0
}

// ruleNames spell out the symbols that label rules, for a reader who has only the figure.
var ruleNames = map[string]string{"b": "buffer b", "nb": "whole buffer nb", "k*": "likeliest time k*"}

// pageLegend explains every mark of a figure on a page: series, their intervals, and rules.
type pageLegend struct {
	plot.Legend
	width vg.Length // 0 if it is empty
}

func newPageLegend(f Figure) *pageLegend {
	l := &pageLegend{Legend: plot.NewLegend()}
	l.Top, l.Left, l.Padding, l.TextStyle.Font = true, true, vg.Millimeter, typeface(legendSize)
	for _, s := range f.Legend() {
		l.add(s.Name, pen{Series: s})
	}
	hasErrorBars := func(s Series) bool { return s.Style != Band && slices.ContainsFunc(s.High, Finite) }
	if slices.ContainsFunc(f.Series, hasErrorBars) {
		l.add("interval", barThumbnail{nil, len(f.Y.Names) == 0})
	}
	if f.cutsOff() {
		l.add("off the scale", arrowPen{ink: black})
	}
	for _, r := range f.Rules {
		if Finite(r.At) {
			l.add(cmp.Or(ruleNames[r.Name], r.Name), barThumbnail{ruleDashes, r.Vertical})
		}
	}
	return l
}

func (l *pageLegend) add(name string, thumbnail plot.Thumbnailer) {
	l.Add(name, thumbnail)
	l.width = max(l.width, l.TextStyle.Width(name)+l.ThumbnailWidth+2*margin)
}

// barThumbnail stands for a straight line in a legend.
type barThumbnail struct {
	dashes   []vg.Length
	vertical bool
}

// Thumbnail implements [plot.Thumbnailer].
func (b barThumbnail) Thumbnail(c *draw.Canvas) {
	style, middle := draw.LineStyle{Color: black, Width: thinLine, Dashes: b.dashes}, c.Center()
	if b.vertical {
		c.StrokeLine2(style, middle.X, c.Min.Y, middle.X, c.Max.Y)
	} else {
		c.StrokeLine2(style, c.Min.X, middle.Y, c.Max.X, middle.Y)
	}
}
