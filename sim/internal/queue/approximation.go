package queue

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// The start is forgotten once its influence has fallen by e^logForgotten, about 1,000.
	logForgotten = 7

	// maxMemory is the longest time scale considered, in slots.
	maxMemory = 1e15

	// scaleRatio is the ratio between neighbouring time scales.
	scaleRatio = 1.1

	// Under long-range dependence, ten times the slots have more than ten times
	// the variance, however many they are. The excess allows for rounding.
	longRangeRatio = 10.5
)

// approximation is the queue in a Gaussian approximation. It only guides the effort:
// no estimate depends on its being right.
//
// A queue remembers its start only while it touches neither end of the buffer.
// The −log P of doing so for t slots and ending at a level has two terms: z²/2,
// where z is that level and the drift in standard deviations, and about 1 for
// each stretch of time over which the work deviates by the buffer's size.
type approximation struct {
	drift     float64
	scales    []timeScale
	longRange bool
	scale     float64 // the traffic's own −log P of a level, over the Gaussian one
}

// timeScale holds the deviation of the work of so many slots, and the second term above.
type timeScale struct{ slots, deviation, confinement float64 }

func newApproximation(source traffic.Source, service, dropAt float64) approximation {
	a := approximation{scale: 1, drift: math.Abs(service - source.Mean()),
		longRange: source.Variance(maxMemory) > longRangeRatio*source.Variance(maxMemory/10)}
	least, stretch := math.Inf(1), math.Inf(1)
	for t := 1.0; t < maxMemory; t = math.Ceil(scaleRatio * t) {
		deviation := math.Sqrt(source.Variance(t))
		if deviation >= dropAt {
			stretch = min(stretch, t)
		}
		a.scales = append(a.scales, timeScale{t, deviation, t / stretch})
		cost := a.cost(a.scales[len(a.scales)-1], dropAt)
		least = min(least, cost)
		if !(cost-least < logForgotten) {
			break
		}
	}
	return a
}

func (a approximation) cost(over timeScale, level float64) float64 {
	z := (level + a.drift*over.slots) / over.deviation
	return z*z/2 + over.confinement
}

// reach returns about -log P(Q > level), and the number of slots after which
// the start no longer matters to that.
func (a approximation) reach(level float64) (negLogP, memory float64) {
	negLogP = math.Inf(1)
	for _, over := range a.scales {
		cost := a.cost(over, level)
		memory = over.slots
		if !(cost-negLogP < logForgotten) {
			break
		}
		negLogP = min(negLogP, cost)
	}
	return negLogP, memory
}

// calibrate matches the approximation to a level's −log P in theory, if that is known.
// A peak rate makes a level rarer than the Gaussian tail, and a Poisson tail less so.
func (a *approximation) calibrate(level, negLogP float64) {
	if gaussian, _ := a.reach(level); negLogP >= 0 {
		a.scale = (1 + negLogP) / (1 + gaussian)
	}
}

// maxNegLogP limits what a pilot may believe of a level. Under long-range
// dependence a short run misses the long periods that fill the queue, finds the
// level far rarer than it is, and would split without end when one came.
func (a approximation) maxNegLogP(level float64) float64 {
	const margin = 4 // in −log P, for the error of the approximation
	if !a.longRange {
		return math.Inf(1)
	}
	negLogP, _ := a.reach(max(level, 0))
	return a.scale*negLogP + margin
}
