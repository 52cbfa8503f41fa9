package chart

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/report"
)

// span is the range of rows that a curve covers in one column. Row r's middle is at r.
type span struct{ low, high float64 }

// gap is the span of a column that the curve does not reach.
var gap = span{math.Inf(1), math.Inf(-1)}

func (s span) drawn() bool { return s.low <= s.high }

func (s *span) include(row float64) { s.low, s.high = min(s.low, row), max(s.high, row) }

// spans reduces a curve to columns, of which each cell has perCell. Every point counts
// in its column, so that no peak is lost, and the columns between points are interpolated.
// A value that is not finite leaves a gap.
func (p plot) spans(xs, ys []float64, perCell int) []span {
	spans := slices.Repeat([]span{gap}, p.Width*perCell)
	fromColumn, fromRow, joined := 0, 0.0, false
	for i, x := range xs {
		if !report.Finite(x) || !report.Finite(ys[i]) {
			joined = false
			continue
		}
		column, row := subdivision(p.x.at(x), perCell), p.y.at(ys[i])
		if column >= 0 && column < len(spans) {
			spans[column].include(row)
		}
		start, end := max(0, min(fromColumn, column)+1), min(len(spans), max(fromColumn, column))
		for between := start; joined && between < end; between++ {
			spans[between].include(fromRow + (row-fromRow)*float64(between-fromColumn)/float64(column-fromColumn))
		}
		fromColumn, fromRow, joined = column, row, true
	}
	return spans
}

// bandSpans reduces a band to columns. Where it has no lower end it reaches the bottom.
func (p plot) bandSpans(s report.Series, perCell int) []span {
	spans := p.spans(s.X, s.High, perCell)
	for column, low := range p.spans(s.X, s.Low, perCell) {
		switch {
		case !spans[column].drawn():
		case low.drawn():
			spans[column].include(low.low)
		default:
			spans[column].include(-1)
		}
	}
	return spans
}

// subdivision returns the part that holds a position, when each cell is cut into parts.
func subdivision(position float64, parts int) int {
	// A position on a boundary goes to the same side whatever its rounding error,
	// or a scrolling chart would shimmer.
	const roundingError = 1e-6
	return int(math.Floor((position+0.5)*float64(parts) + roundingError))
}
