package report

import (
	"io"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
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

// drawPage stacks figures as SVG or PNG.
func drawPage(w io.Writer, figures []Figure, extension string) error {
	height := figureHeight * vg.Length(1+len(figures)) / 2
	var page vg.CanvasWriterTo = vgsvg.New(pageWidth, height)
	if extension == ".png" {
		page = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(pageWidth, height), vgimg.UseDPI(dotsPerInch))}
	}
	whole := draw.New(page)
	whole.FillPolygon(paper, []vg.Point{{}, {X: pageWidth}, {X: pageWidth, Y: height}, {Y: height}})
	tiles := draw.Tiles{Rows: len(figures), Cols: 1, PadTop: margin, PadBottom: margin, PadLeft: margin, PadRight: 2 * margin, PadY: 2 * margin}
	for i, f := range figures {
		drawFigure(tiles.At(whole, 0, i), f.Ranged())
	}
	_, err := page.WriteTo(w)
	return err
}

func typeface(points vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: points}
}

// drawFigure sets the legend beside the plot, where it hides nothing.
func drawFigure(c draw.Canvas, f Figure) {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = Printable(f.Title), typeface(11), margin
	if len(f.Y.Names) > 0 {
		p.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = faint, faint
	p.Add(grid)
	for _, s := range f.Series {
		p.Add(pen{s, len(f.Y.Names) > 0})
	}
	for _, rule := range f.Rules {
		p.Add(ruler(rule))
	}
	setAxis(&p.X, f.X, 0.01)
	setAxis(&p.Y, f.Y, 0.03)

	if entries := f.Legend(); len(entries) > 1 {
		legend := plot.NewLegend()
		legend.Top, legend.Left, legend.Padding, legend.TextStyle.Font = true, true, 3, typeface(8)
		var legendWidth vg.Length
		for _, s := range entries {
			legend.Add(Printable(s.Name), pen{Series: s})
			legendWidth = min(max(legendWidth, legend.TextStyle.Width(s.Name)+legend.ThumbnailWidth+3*margin), pageWidth/2)
		}
		legend.Draw(draw.Crop(c, c.Size().X-legendWidth+margin, 0, 0, -4*margin))
		c = draw.Crop(c, 0, -legendWidth, 0, 0)
	}
	p.Draw(c)
}

// setAxis leaves some room around the data, as a share of its range.
func setAxis(target *plot.Axis, a Axis, room float64) {
	room *= a.Max - a.Min
	target.Min, target.Max, target.Padding = a.Min-room, a.Max+room, 0
	target.Label.Text, target.Label.TextStyle.Font, target.Tick.Label.Font = Printable(a.Label), typeface(10), typeface(9)
	target.Label.Padding = margin / 2
	var ticks plot.ConstantTicks
	for _, tick := range a.Ticks(8) {
		if tick.At >= target.Min && tick.At <= target.Max {
			ticks = append(ticks, plot.Tick{Value: tick.At, Label: Printable(tick.Label)})
		}
	}
	target.Tick.Marker = ticks
}
