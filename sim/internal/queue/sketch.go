package queue

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// forgetting is how far the start's influence must fall, as a logarithm.
	forgetting = 7

	// longestMemory is where a sketch gives up.
	longestMemory = 1e15
)

// sketch is the queue in a Gaussian approximation. It only guides the effort:
// no estimate depends on its being right.
//
// A queue remembers its start only while it touches neither end of the buffer.
// In logarithms of probability, to hold out against the drift for t slots and
// reach a level costs z²/2, and to keep within the buffer costs about 1 for
// each stretch over which the work deviates by the buffer's size.
type sketch struct {
	drift     float64
	spans     []span
	longRange bool
	scale     float64 // the traffic's own rarity of a level, over the Gaussian one
}

type span struct{ slots, deviation, confinement float64 }

func newSketch(source traffic.Source, service, dropAt float64) sketch {
	s := sketch{scale: 1, drift: math.Abs(service - source.Mean()), longRange: source.Variance(1e15) > 10.5*source.Variance(1e14)}
	least, stretch := math.Inf(1), math.Inf(1)
	for t := 1.0; t < longestMemory; t = math.Ceil(1.1 * t) {
		deviation := math.Sqrt(source.Variance(t))
		if deviation >= dropAt {
			stretch = min(stretch, t)
		}
		s.spans = append(s.spans, span{t, deviation, t / stretch})
		cost := s.cost(s.spans[len(s.spans)-1], dropAt)
		if least = min(least, cost); !(cost-least < forgetting) {
			break
		}
	}
	return s
}

func (s sketch) cost(over span, level float64) float64 {
	z := (level + s.drift*over.slots) / over.deviation
	return z*z/2 + over.confinement
}

// reach returns about -log P(Q > level), and the number of slots after which
// the start no longer matters to that.
func (s sketch) reach(level float64) (rarity, memory float64) {
	rarity = math.Inf(1)
	for _, over := range s.spans {
		cost := s.cost(over, level)
		if memory = over.slots; !(cost-rarity < forgetting) {
			break
		}
		rarity = min(rarity, cost)
	}
	return rarity, memory
}

// calibrate matches the sketch to a level's rarity in theory, if that is known.
// A peak rate makes a level rarer than the Gaussian tail, and a Poisson tail less so.
func (s *sketch) calibrate(level, rarity float64) {
	if gaussian, _ := s.reach(level); rarity >= 0 {
		s.scale = (1 + rarity) / (1 + gaussian)
	}
}

// mostRarity limits what a pilot may believe of a level. Under long-range
// dependence a short run misses the long periods that fill the queue, finds the
// level far rarer than it is, and would split without end when one came.
func (s sketch) mostRarity(level float64) float64 {
	const margin = 4
	if !s.longRange {
		return math.Inf(1)
	}
	rarity, _ := s.reach(max(level, 0))
	return s.scale*rarity + margin
}
