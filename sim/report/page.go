package report

import (
	"io"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A figure suits the text width of a paper.
const (
	pageWidth    = 16 * vg.Centimeter
	figureHeight = 10 * vg.Centimeter
	margin       = 2 * vg.Millimeter
	dotsPerInch  = 300
)

// The sizes of text, in points.
const (
	titleSize   = 11
	labelSize   = 10
	tickSize    = 9
	legendSize  = 8
	captionSize = 8
	captionLine = 1.3 * captionSize
)

// page is figures one above another, over their caption.
type page struct {
	figures []Figure
	caption []string // paragraphs
}

// tickSteps is the most steps between ticks on an axis of a page.
const tickSteps = 8

func (d Document) page() page {
	figures := make([]Figure, len(d.figures()))
	for i, f := range d.figures() {
		figures[i] = f.Ranged()
	}
	return page{figures, d.caption()}.reworded(xmlText)
}

func (p page) writeSVG(w io.Writer) error {
	var svg strings.Builder
	canvas := p.draw(func(height vg.Length) vg.CanvasWriterTo { return vgsvg.New(pageWidth, height) })
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	_, err := io.WriteString(w, strings.ReplaceAll(svg.String(), svgFont, svgFallbacks))
	return err
}

func (p page) writePNG(w io.Writer) error {
	p, missing := p.withinFont()
	if len(missing) > 0 {
		p.caption = append(p.caption, string(missingGlyph)+" stands for a character that this font lacks.")
	}
	_, err := p.draw(func(height vg.Length) vg.CanvasWriterTo {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(pageWidth, height), vgimg.UseDPI(dotsPerInch))}
	}).WriteTo(w)
	return err
}

// draw asks for a canvas of the height that the page needs, and fills it.
func (p page) draw(newCanvas func(height vg.Length) vg.CanvasWriterTo) vg.CanvasWriterTo {
	style := textStyle(captionSize)
	var lines []string
	for _, paragraph := range p.caption {
		lines = append(lines, wrap(paragraph, style, pageWidth-4*margin)...)
	}
	captionHeight := captionLine*vg.Length(len(lines)) + margin
	height := figureHeight*vg.Length(1+len(p.figures))/2 + captionHeight
	canvas := newCanvas(height)
	whole := draw.New(canvas)
	whole.FillPolygon(paper, []vg.Point{{}, {X: pageWidth}, {X: pageWidth, Y: height}, {Y: height}})
	for i, line := range lines {
		whole.FillText(style, vg.Point{X: 2 * margin, Y: captionHeight - captionLine*vg.Length(i+1)}, line)
	}

	// The legends go beside the plots, where they hide nothing, and share one width so that the plots line up.
	var legendWidth vg.Length
	for _, f := range p.figures {
		legendWidth = min(max(legendWidth, newPageLegend(f).width), pageWidth/2)
	}
	tiles := draw.Tiles{
		Rows: len(p.figures), Cols: 1, PadY: 2 * margin,
		PadTop: margin, PadBottom: margin + captionHeight, PadLeft: margin, PadRight: 2 * margin,
	}
	for i, f := range p.figures {
		tile := tiles.At(whole, 0, i)
		newPageLegend(f).Draw(draw.Crop(tile, tile.Size().X-legendWidth+margin, 0, 0, -4*margin))
		newPlot(f).Draw(draw.Crop(tile, 0, -legendWidth, 0, 0))
	}
	return canvas
}

// Around the data there is this share of their range, so that a marker at the edge is whole.
const roomAcross, roomUp = 0.01, 0.03

// newPlot lays out a figure whose axes have their ranges.
func newPlot(f Figure) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = f.Title, typeface(titleSize), margin
	if len(f.Y.Names) > 0 {
		p.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = faint, faint
	p.Add(grid)
	for _, s := range f.Series {
		p.Add(pen{s, f.Y}, arrowPen{f.departures(s), inks[s.Colour]})
	}
	for _, rule := range f.Rules {
		p.Add(rulePen(rule))
	}
	across := f.X.Ticks(tickSteps)
	setAxis(&p.X, f.X.Reaching(across), across, roomAcross)
	setAxis(&p.Y, f.Y, f.Y.Ticks(tickSteps), roomUp)
	return p
}

func setAxis(target *plot.Axis, a Axis, round []Tick, room float64) {
	room *= a.Max - a.Min
	target.Min, target.Max, target.Padding = a.Min-room, a.Max+room, 0
	target.Label.Text, target.Label.Padding = a.Label, margin/2
	target.Label.TextStyle.Font, target.Tick.Label.Font = typeface(labelSize), typeface(tickSize)
	var ticks plot.ConstantTicks
	for _, tick := range round {
		if tick.At >= target.Min && tick.At <= target.Max {
			ticks = append(ticks, plot.Tick{Value: tick.At, Label: tick.Label})
		}
	}
	target.Tick.Marker = ticks
}
