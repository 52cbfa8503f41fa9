package scenario

import (
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// MaxMeasured is the most points of a trace's own queue that a scenario carries.
const MaxMeasured = 16

// Point says that at a service, a trace's queue is above a level for a share of the slots.
type Point struct{ Service, Level, Share float64 }

// MeasuredOf reads points, as in "1500:20000:0.3,1800:20000:0.1".
func MeasuredOf(text string) memo.Interned[[]Point] { return memo.Intern(text, parsePoints) }

// NewMeasured holds up to [MaxMeasured] points.
func NewMeasured(points []Point) memo.Interned[[]Point] {
	var tuples [][]float64
	for _, p := range points {
		tuples = append(tuples, []float64{p.Service, p.Level, p.Share})
	}
	return MeasuredOf(param.FormatTuples(tuples))
}

func parsePoints(text string) (points []Point, err error) {
	tuples, ok := param.ParseTuples(text, 3)
	for _, t := range tuples {
		p := Point{Service: t[0], Level: t[1], Share: t[2]}
		ok = ok && p.Service >= 0 && p.Level >= 0 && p.Share > 0 && p.Share <= 1
		points = append(points, p)
	}
	if !ok || len(points) > MaxMeasured {
		return nil, input.Errorf("measured %s is not a list of service:level:p: give up to %d, such as 1500:20000:0.3",
			input.Quote(text), MaxMeasured)
	}
	return points, nil
}
