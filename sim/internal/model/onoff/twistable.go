package onoff

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// MaxWork implements traffic.Twistable.
func (m *Model) MaxWork(slots int64) float64 {
	return float64(m.sources) * m.peak * float64(m.maxSlotsOn(slots))
}

// maxSlotsOn is the most of so many slots in which one source can send.
func (m *Model) maxSlotsOn(slots int64) int64 {
	if m.unitPeriods() {
		return (slots + 1) / 2
	}
	return slots
}

// MaxTwistSlots implements traffic.Twistable. The recursions are O(k²) for each
// law that is not geometric, and O(k) otherwise.
func (m *Model) MaxTwistSlots() int64 {
	// Each takes some tens of milliseconds, and a calendar's first page holds it.
	const withNoMemory, withOneMemory, withTwoMemories = 1 << 17, maxTabulated, maxTabulated * 3 / 4
	switch on, off := m.laws[stateOn].kind == geometric, m.laws[stateOff].kind == geometric; {
	case on && off:
		return withNoMemory
	case on || off:
		return withOneMemory
	}
	return withTwoMemories
}

// Cumulant implements traffic.Twistable.
func (m *Model) Cumulant(ctx context.Context, t traffic.Twist) (traffic.Cumulant, error) {
	if t.Theta*m.peak > maxTheta {
		return traffic.Cumulant{Log: math.Inf(1)}, ctx.Err()
	}
	one, err := m.newTwist(ctx, t.Theta*m.peak, spans{t.Slots, t.Slots, true})
	if err != nil {
		return traffic.Cumulant{}, err
	}
	n, k := float64(m.sources), t.Slots
	return traffic.Cumulant{
		Log:      m.centredLogMoment(one, k),
		Excess:   n * m.peak * (one.means[k] - m.share(stateOn)*float64(k)),
		Variance: n * m.peak * m.peak * one.variances[k],
	}, nil
}

// centredLogMoment is Λ_k of all the sources' work less its mean.
func (m *Model) centredLogMoment(t *twist, k int64) float64 {
	return float64(m.sources) * (t.logMoments[k] - t.theta*m.share(stateOn)*float64(k))
}

// CumulantBound implements traffic.Twistable.
func (m *Model) CumulantBound(ctx context.Context, first int64, t traffic.Twist) (float64, error) {
	// Past this the martingale bound is far quicker than the recursions, and hardly looser.
	const maxExactSlots = 1024
	switch theta := t.Theta * m.peak; {
	case theta > maxTheta:
		return math.Inf(1), ctx.Err()
	case t.Slots > maxExactSlots:
		return m.newMartingales().cumulantBound(theta, float64(t.Slots)), ctx.Err()
	}
	one, err := m.newTwist(ctx, t.Theta*m.peak, spans{from: first, to: t.Slots})
	largest := math.Inf(-1)
	for k := first; k <= t.Slots; k++ {
		largest = max(largest, m.centredLogMoment(one, k))
	}
	return largest, err
}

// Twisted implements traffic.Twistable.
func (m *Model) Twisted(ctx context.Context, twists []traffic.Twist, length int64) (traffic.Twisted, error) {
	if err := m.checkSources(); err != nil {
		return traffic.Twisted{}, err
	}
	if err := m.checkLength(length); err != nil {
		return traffic.Twisted{}, err
	}
	perPeak := slices.Clone(twists)
	for i := range perPeak {
		perPeak[i].Theta = min(perPeak[i].Theta*m.peak, maxTheta)
	}
	measures, err := m.measures(ctx, perPeak)
	if err != nil {
		return traffic.Twisted{}, err
	}
	twisted := traffic.Twisted{LogMoments: make([]float64, len(twists))}
	for i, q := range measures {
		if q.twist != nil {
			twisted.LogMoments[i] = m.centredLogMoment(q.twist.twist, q.k)
		}
	}
	for _, sources := range []int64{(m.sources + 1) / 2, m.sources / 2} {
		if sources > 0 {
			part := *m
			part.sources = sources
			twisted.Parts = append(twisted.Parts, traffic.Part{
				New: func() traffic.TwistedGenerator {
					return twistedGenerator{part.newSuperposition(length), measures}
				},
				DrawsPerSlot: part.twistedDrawsPerSlot(twists[len(twists)/2].Slots), Bytes: part.generatorBytes(length),
			})
		}
	}
	return twisted, nil
}

// twistedGenerator draws some of the sources under any of a list of measures.
type twistedGenerator struct {
	*superposition
	measures []measure
}

// Start implements traffic.TwistedGenerator.
func (g twistedGenerator) Start(_ context.Context, rng *random.Stream, twist int, length int64) {
	g.start(rng, g.measures[twist].twist, g.measures[twist].k, length)
}
