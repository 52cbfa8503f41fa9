package empirical

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// bins makes a bin about a fiftieth of a deviation wide, for a usual trace.
const bins = 1024

// histogram holds masses at evenly spaced points. A value is shared between the two
// points beside it, so that its mean stays. That can only raise the mean of a convex
// function, so moments of exp(θx) from it are upper bounds.
type histogram struct {
	low, step float64
	masses    []float64 // at low + i·step
}

func newHistogram(low, high float64) histogram {
	// The spare point takes a share of 0 from the highest value.
	return histogram{low: low, step: (high - low) / bins, masses: make([]float64, bins+2)}
}

// add gives each of the values the same mass.
func (h histogram) add(values []float64, mass float64) {
	perStep := 0.0
	if h.step > 0 {
		perStep = 1 / h.step
	}
	for _, value := range values {
		at := (value - h.low) * perStep
		i := int(at)
		upper := (at - float64(i)) * mass
		h.masses[i] += mass - upper
		h.masses[i+1] += upper
	}
}

// tilted is the histogram under the weight exp(θx).
func (h histogram) tilted(theta float64) tilt {
	top := len(h.masses) - 1
	for top > 0 && h.masses[top] == 0 {
		top--
	}
	t := tilt{theta: theta, high: h.low + float64(top)*h.step}
	for i, weight, ratio := top, 1.0, math.Exp(-theta*h.step); i >= 0 && weight > minWeight; i, weight = i-1, weight*ratio {
		t.add(float64(top-i)*h.step, weight*h.masses[i])
	}
	return t
}

// minWeight, relative to that of the highest value, is lost in rounding even if
// every other start of the longest trace has it.
const minWeight = 1e-25

// tilt sums weights mass·exp(θ(x − high)), and their moments about the highest x.
type tilt struct{ theta, high, sum, first, second float64 }

func (t *tilt) add(belowHigh, weight float64) {
	t.sum += weight
	t.first += weight * belowHigh
	t.second += weight * belowHigh * belowHigh
}

func (t tilt) cumulant() traffic.Cumulant {
	below := t.first / t.sum
	return traffic.Cumulant{Log: t.theta*t.high + math.Log(t.sum), Excess: t.high - below, Variance: max(0, t.second/t.sum-below*below)}
}

// histogramAt is the law of S_k.
func (s *Series) histogramAt(ctx context.Context, k int) (histogram, error) {
	return s.histograms.Get(k, func() (histogram, error) {
		spread := s.spreadAt(k)
		h := newHistogram(spread.low, spread.high)
		for _, chunk := range s.windows(ctx, k) {
			h.add(chunk, 1/float64(len(s.sums)))
		}
		return h, ctx.Err()
	})
}

// cumulant is that of one copy, with a logarithm at most maxError too high. It
// takes a pass over the trace only where the histogram is too coarse for that.
func (s *Series) cumulant(ctx context.Context, k int, theta, maxError float64) (traffic.Cumulant, error) {
	h, err := s.histogramAt(ctx, k)
	if err != nil {
		return traffic.Cumulant{}, err
	}
	// Hoeffding's lemma bounds what sharing a value between two points adds.
	if width := theta * h.step; width*width/8 <= maxError {
		return h.tilted(theta).cumulant(), nil
	}
	t, reach := tilt{theta: theta, high: s.spreadAt(k).high}, -math.Log(minWeight)/theta
	for _, chunk := range s.windows(ctx, k) {
		for _, sum := range chunk {
			if below := t.high - sum; below < reach {
				t.add(below, math.Exp(-theta*below)/float64(len(s.sums)))
			}
		}
	}
	return t.cumulant(), ctx.Err()
}
