package superposition

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// sharePaths is the number of overflows that shares are averaged over. It puts them
// within a few points of a hundred.
const sharePaths = 64

// Excess is who causes an overflow: the work above its own mean that each class has
// brought by a slot, on average over paths that overflow. A path counts up to its
// overflow, so the last points are the classes' parts in that.
type Excess struct {
	Slots   []float64   // increasing, from 0
	ByClass [][]float64 // by class, and then as Slots
}

// Shares are the classes' last points over their sum. One is negative if its class
// tends to be quiet while the others overflow.
func (e Excess) Shares() []float64 {
	shares, total := make([]float64, len(e.ByClass)), 0.0
	for _, curve := range e.ByClass {
		total += curve[len(curve)-1]
	}
	for i, curve := range e.ByClass {
		shares[i] = curve[len(curve)-1] / total
	}
	return shares
}

// MeanExcess follows the classes of a link to an overflow whose likeliest slot is
// kStar. It finds none if no overflow can be drawn, or if the mean traffic makes one.
func MeanExcess(ctx context.Context, classes []Class, q traffic.Question, kStar float64, seed uint64) (e Excess, found bool, err error) {
	switch {
	case !(excessAt(sum[Class](classes), q, kStar) > 0):
		return e, false, nil
	case len(fold(classes)) == 1:
		return regressedExcess(classes, q, kStar), true, nil
	}
	slots := Span(q, kStar)
	drawn, err := mixture.Overflows(ctx, Forwards(classes...), q, slots, seed, sharePaths)
	if err != nil || len(drawn) == 0 {
		return e, false, err
	}
	for k, step := int64(0), int64(Stride(slots)); k < slots+step; k += step {
		e.Slots = append(e.Slots, float64(min(k, slots)))
	}
	for i, class := range classes {
		curve, mean := make([]float64, len(e.Slots)), class.Mean()
		for _, o := range drawn {
			excess, gone := 0.0, 0
			for point, slot := range e.Slots {
				for ; gone < min(int(slot), o.Slot); gone++ {
					excess += o.Classes[i][gone] - mean
				}
				curve[point] += excess / float64(len(drawn))
			}
		}
		e.ByClass = append(e.ByClass, curve)
	}
	return e, true, nil
}

// regressedExcess is the mean given an overflow in slot k, by linear regression on
// the work of those slots. That is exact for Gaussian classes, and reaches any k.
func regressedExcess(classes sum[Class], q traffic.Question, k float64) (e Excess) {
	const points = 100
	for i := 0.0; i <= min(points, k); i++ {
		e.Slots = append(e.Slots, math.Round(k*i/min(points, k)))
	}
	slope := excessAt(classes, q, k) / classes.Variance(k)
	for _, class := range classes {
		curve := make([]float64, len(e.Slots))
		for point, t := range e.Slots {
			curve[point] = slope * (class.Variance(t) + class.Variance(k) - class.Variance(k-t)) / 2
		}
		e.ByClass = append(e.ByClass, curve)
	}
	return e
}
