package envelope

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// maxPoints is the number of instants watched in a busy period that is longer.
	maxPoints = 1024

	// maxSummed is the longest busy period of traffic that must be drawn slot by slot.
	maxSummed = 1 << 16
)

// DBAF is the algorithm of §3.2: every busy period, the allocation restarts as
// the queue's length plus ξ.
type DBAF struct {
	Link
	Stride float64   // slots between watched instants
	Curve  []float64 // ξ at the instants 1, 2, … of an interval

	drawn  traffic.Source
	summed int // values of drawn that make one stride
}

// NewDBAF samples ξ over one interval. If held, it stays at its peak once there.
func NewDBAF(link Link, interval, delta float64, held bool) (*DBAF, error) {
	d := &DBAF{Link: link, Stride: math.Ceil(math.Floor(interval) / maxPoints), drawn: link.Source, summed: 1}
	source, aggregates := link.Source.(traffic.Aggregator)
	longest := 1e15
	if !aggregates {
		longest = maxSummed
	}
	switch {
	case !(interval <= longest):
		return nil, input.Errorf("the busy period is over %g slots, too long to simulate: raise service or epsilon, or lower hurst",
			longest)
	case aggregates:
		d.drawn = source.Aggregated(int64(d.Stride))
	default:
		d.summed = int(d.Stride)
	}
	z := Deviations(delta)
	d.Curve = make([]float64, int(interval/d.Stride))
	for i := range d.Curve {
		d.Curve[i] = link.Excess(z, float64(i+1)*d.Stride)
		if held && i > 0 {
			d.Curve[i] = max(d.Curve[i], d.Curve[i-1])
		}
	}
	return d, nil
}

// Interval is the number of slots between restarts.
func (d *DBAF) Interval() float64 { return d.Stride * float64(len(d.Curve)) }

// Draws is the number of values of traffic that an interval takes.
func (d *DBAF) Draws() int { return len(d.Curve) * d.summed }

// Walker follows a queue and its allocation through consecutive intervals.
type Walker struct {
	dbaf      *DBAF
	generator traffic.Generator
	drawn     []float64

	// After Advance: the queue when the interval began, and at each of its
	// instants the queue, and A(t) − Ct since it began.
	Start      float64
	Queue, Net []float64
}

// Walkers prepares paths of a number of intervals.
func (d *DBAF) Walkers(ctx context.Context, intervals int) (func() *Walker, error) {
	points := len(d.Curve)
	newGenerator, err := d.drawn.Generators(ctx, int64(intervals*d.Draws()))
	return func() *Walker {
		return &Walker{
			dbaf: d, generator: newGenerator(), drawn: make([]float64, d.Draws()),
			Queue: make([]float64, points), Net: make([]float64, points),
		}
	}, err
}

// Restart begins a new path with an empty queue.
func (w *Walker) Restart(rng *random.Stream) {
	w.generator.Start(rng)
	clear(w.Queue)
}

// Advance simulates the next interval. If ctx ends first, what it leaves is meaningless.
func (w *Walker) Advance(ctx context.Context, rng *random.Stream) {
	const slotsBetweenChecks = 256 // a slot of a billion flows takes tens of microseconds
	d := w.dbaf
	for piece := range slices.Chunk(w.drawn, slotsBetweenChecks) {
		if ctx.Err() != nil {
			return
		}
		w.generator.Next(rng, piece)
	}
	w.Start = w.Queue[len(w.Queue)-1]
	length, net, service := w.Start, 0.0, d.Service*d.Stride/float64(d.summed)
	for i := range w.Queue {
		for _, work := range w.drawn[i*d.summed : (i+1)*d.summed] {
			length, net = min(queue.Step(length, work, service), d.Capacity), net+work-service
		}
		w.Queue[i], w.Net[i] = length, net
	}
}
