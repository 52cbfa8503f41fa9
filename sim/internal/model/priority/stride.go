package priority

// An overflow that takes very many slots is simulated in strides, where every class can be
// drawn as sums over several slots. Looking at the queues only once a stride misses
// about 0.58·θσ of the probability, where σ is the deviation of a stride's work. That is
// Siegmund's correction for Brownian motion, and traffic with long memory is smoother.

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/superposition"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	siegmundConstant = 0.5826

	// strideShare is the part of the precision that a stride may miss, up to maxStrideBias.
	strideShare, maxStrideBias = 0.2, 0.02

	// maxStrideSteps is the longest overflow that is worth simulating. A longer one gets a longer
	// stride, whatever that misses.
	maxStrideSteps = 1 << 13
)

// inStrides returns the link seen in blocks of slots, or false if some class cannot be drawn so.
func (m *Model) inStrides(stride int64) (*Model, bool) {
	can := m.link.Capacity == nil
	coarsen := func(level Level) Level {
		coarse := Level{Name: level.Name}
		for _, class := range level.Classes {
			if fine, is := class.(traffic.Aggregator); is {
				class, is = fine.Aggregated(stride).(superposition.Class)
				can = can && is
			} else {
				can = false
			}
			coarse.Classes = append(coarse.Classes, class)
		}
		return coarse
	}
	link := Link{Own: coarsen(m.link.Own)}
	for _, level := range m.link.Ahead {
		link.Ahead = append(link.Ahead, coarsen(level))
	}
	if !can {
		return m, false
	}
	return New(link), true
}

func questionInStrides(q traffic.Question, stride int64) traffic.Question {
	q.Service, q.Delay = q.Service*float64(stride), q.Delay/float64(stride)
	return q
}

// strided is a question about a link, both in strides of so many slots.
type strided struct {
	*Model
	question traffic.Question
	stride   int64
	bias     float64 // about the share of the probability that the stride misses
}

// chooseStride returns the longest stride that misses no more than a share of the
// probability. It is 1 for a horizon in slots, and for a finite buffer, whose loss is that of one slot.
func (m *Model) chooseStride(ctx context.Context, q traffic.Question, maxBias float64) (strided, error) {
	// The twist is looked for in ever longer strides, until one reaches it.
	const searchFactor, maxStride = 1 << 10, 1 << 40
	chosen := strided{Model: m, question: m.atPeak(q), stride: 1}
	if _, can := m.inStrides(1); !can || q.Horizon != traffic.Steady || q.DropAt > 0 {
		return chosen, nil
	}
	for searched := int64(1); searched <= maxStride; searched *= searchFactor {
		coarse, _ := m.inStrides(searched)
		twist, found, err := coarse.sides(superposition.Backwards).Likeliest(ctx, questionInStrides(q, searched))
		if err != nil {
			return chosen, err
		}
		if found {
			return m.strideFor(q, twist, float64(searched)*float64(twist.Ahead.Slots), maxBias), nil
		}
	}
	return chosen, nil
}

// strideFor chooses the stride for an overflow whose twist lasts so many slots.
func (m *Model) strideFor(q traffic.Question, twist mixture.SplitTwist, slots, maxBias float64) strided {
	const minSteps = 64 // of an overflow that is so common that its θ says nothing
	sides := m.sides(superposition.Backwards)
	bias := func(stride int64) float64 {
		own, ahead := sides.Own.Variance(float64(stride)), sides.Ahead.Variance(float64(stride))
		return siegmundConstant * math.Hypot(twist.Own.Theta*math.Sqrt(own), twist.Ahead.Theta*math.Sqrt(ahead))
	}
	stride := int64(1)
	for steps := slots; steps > maxStrideSteps || steps > 2*minSteps && bias(2*stride) <= maxBias; steps /= 2 {
		stride *= 2
	}
	if stride == 1 {
		return strided{Model: m, question: q, stride: 1}
	}
	coarse, _ := m.inStrides(stride)
	return strided{Model: coarse, question: questionInStrides(q, stride), stride: stride, bias: bias(stride)}
}
