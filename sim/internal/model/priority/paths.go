package priority

// Pictures of the queues, run forward in time from empty.

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/superposition"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Paths implements traffic.Model. They show the own backlog or, if the question asks
// for a delay, the wait times the mean service, which passes the question's buffer
// just when the wait passes its delay.
func (m *Model) Paths(ctx context.Context, q traffic.Question, seed uint64, count int) (traffic.Paths, error) {
	const maxBias = 0.3 // which no picture shows
	s, err := m.chooseStride(ctx, q, maxBias)
	if err != nil {
		return traffic.Paths{}, err
	}
	paths, err := s.paths(ctx, s.question, seed, count)
	stride := float64(s.stride)
	paths.Step, paths.KStar = stride*paths.Step, stride*paths.KStar
	for _, inset := range paths.Insets {
		for _, curve := range inset.Curves {
			floats.Scale(stride, curve.X)
		}
	}
	return paths, err
}

// paths takes a question at the link's peak capacity, if that varies.
func (m *Model) paths(ctx context.Context, q traffic.Question, seed uint64, count int) (traffic.Paths, error) {
	theory, err := m.sides(superposition.Backwards).Theory(ctx, q)
	if err != nil {
		return traffic.Paths{}, err
	}
	// Paths are drawn past the picture's end, so that the waits within it can end.
	future := int64(math.Ceil(q.Delay))
	shown := superposition.Span(q, theory.KStar+q.Delay)
	slots, step, service := shown+future, superposition.Stride(shown), q.Service
	meanService := service
	if m.link.Capacity != nil {
		meanService = m.link.Capacity.Mean()
	}
	measure := func(own, ahead []float64) []float64 {
		if !q.AsksDelay {
			return backlogs(own, ahead, service)[:shown+1]
		}
		scaled := waits(own[:shown], ahead, service)
		floats.Scale(meanService, scaled)
		return scaled
	}
	paths, sides := traffic.Paths{Step: float64(step), KStar: theory.KStar}, m.sides(superposition.Forwards)

	own, err := superposition.Typical(ctx, sides.Own, slots, seed, count)
	if err != nil {
		return traffic.Paths{}, err
	}
	ahead, err := superposition.Typical(ctx, sides.Ahead, slots+future, random.Derive(seed, 1), count)
	if err != nil {
		return traffic.Paths{}, err
	}
	for i := range own {
		paths.Typical = append(paths.Typical, queue.Thin(measure(own[i], ahead[i]), step))
	}
	if math.IsNaN(theory.KStar) {
		return paths, nil
	}
	firstOverflow := func(own, ahead []float64) int {
		return max(0, slices.IndexFunc(measure(own, ahead), func(x float64) bool { return x > q.Buffer }))
	}
	drawn, err := sides.Overflows(ctx, q, slots, random.Derive(seed, 0), count, firstOverflow)
	for _, o := range drawn {
		paths.Overflowing = append(paths.Overflowing, queue.Thin(measure(o.Total, o.Ahead.Total), step))
	}
	if len(drawn) > 0 {
		paths.Insets = m.insets(drawn[0], service, int(shown), step)
	}
	return paths, err
}

// insets follow one overflow: each level's backlog, and the capacity if that varies.
func (m *Model) insets(o mixture.Overflow, service float64, slots, step int) (insets []traffic.Inset) {
	curve := func(name string, values []float64) traffic.Curve {
		c := traffic.Curve{Name: name, Y: values}
		for point := range values {
			c.X = append(c.X, float64(min(point*step, slots)))
		}
		return c
	}
	classes, served := o.Ahead.Classes, make([]float64, slots)
	if m.link.Capacity != nil {
		copy(served, classes[0])
		classes = classes[1:]
		capacity := slices.Repeat([]float64{service}, slots)
		floats.Sub(capacity, served)
		insets = append(insets, traffic.Inset{
			Title: "The capacity through one overflow", XLabel: "slots", YLabel: "work a slot",
			Curves: []traffic.Curve{curve("capacity", means(capacity, step)), curve("arrivals", means(arrivals(o, classes, slots), step))},
		})
	}
	levels := traffic.Inset{Title: "Each level's backlog", XLabel: "slots", YLabel: "backlog"}
	for _, level := range m.link.Ahead {
		work := make([]float64, slots)
		for _, class := range classes[:len(level.Classes)] {
			floats.Add(work, class[:slots])
		}
		classes = classes[len(level.Classes):]
		levels.Curves = append(levels.Curves, curve(level.Name, queue.Thin(backlogs(work, served, service), step)))
		floats.Add(served, work)
	}
	if len(levels.Curves) == 0 {
		return insets
	}
	levels.Curves = append(levels.Curves, curve(m.link.Own.Name, queue.Thin(backlogs(o.Total[:slots], served, service), step)))
	slices.Reverse(levels.Curves) // the first is drawn boldest, and the own level matters most
	return append([]traffic.Inset{levels}, insets...)
}

// arrivals adds the work of some classes ahead to the own work of an overflow's first slots.
func arrivals(o mixture.Overflow, ahead [][]float64, slots int) []float64 {
	work := slices.Clone(o.Total[:slots])
	for _, class := range ahead {
		floats.Add(work, class[:slots])
	}
	return work
}

// means thins a rate as [queue.Thin] does a queue: to its first value, and then the mean of every step.
func means(values []float64, step int) []float64 {
	points := []float64{values[0]}
	for chunk := range slices.Chunk(values, step) {
		points = append(points, floats.Sum(chunk)/float64(len(chunk)))
	}
	return points
}

// backlogs returns the own backlog: 0, and then one after each slot of own work.
func backlogs(own, ahead []float64, service float64) []float64 {
	lengths, waiting := make([]float64, len(own)+1), 0.0
	for k, work := range own {
		left := max(0, service-waiting-ahead[k])
		waiting = queue.Step(waiting, ahead[k], service)
		lengths[k+1] = queue.Step(lengths[k], work, left)
	}
	return lengths
}

// waits returns the wait in slots of own work that arrives at the start, and then after
// each slot of own work. A wait that outlasts the work ahead is cut there.
func waits(own, ahead []float64, service float64) []float64 {
	// left[u] is the service of the first u slots less the work ahead in them. Work that
	// finds the queue q after slot k leaves when that has grown by q.
	left := make([]float64, len(ahead)+1)
	for u, work := range ahead {
		left[u+1] = left[u] + service - work
	}
	delays, length, u := make([]float64, len(own)+1), 0.0, 0
	for k := 1; k <= len(own); k++ {
		length = queue.Step(length, own[k-1]+ahead[k-1], service)
		if length == 0 {
			continue
		}
		goal := left[k] + length
		u = max(u, k)
		for u < len(ahead) && left[u+1] < goal {
			u++
		}
		delays[k] = float64(u - k)
		if u < len(ahead) && goal > left[u] {
			delays[k] += (goal - left[u]) / (left[u+1] - left[u])
		}
	}
	return delays
}
