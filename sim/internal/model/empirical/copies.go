package empirical

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// MaxCopies keeps a path to some milliseconds, since every copy is drawn by itself.
const MaxCopies = 100_000

const (
	// maxLogError is how far above the true one the logarithm of a cumulant may be.
	maxLogError = 0.02

	// maxTwistSlots is no limit of the method. It matches the longest path of a replication.
	maxTwistSlots = 1 << 20

	// listedStarts is shared between the twists of a mixture. Each takes 12 bytes.
	listedStarts = 1 << 23

	// The costs of one copy, in the draws of [traffic.Part]: to start it, and to add a slot of it.
	startDraws, slotDraws = 12, 0.1
)

// Copies is the traffic of independent copies of a trace.
type Copies struct {
	series    *Series
	count     int
	backwards bool
}

var _ traffic.Measured = Copies{}

// New returns from 1 to [MaxCopies] copies of a series.
func New(series *Series, count int) Copies { return Copies{series: series, count: count} }

// Mean implements traffic.Source.
func (c Copies) Mean() float64 { return float64(c.count) * c.series.mean }

// Variance implements traffic.Source, as nearly as a trace can: a frame pattern
// makes it fall here and there, and past 64 slots it is interpolated.
func (c Copies) Variance(t float64) float64 { return float64(c.count) * c.series.variance(t) }

// NonNegative reports whether no slot of the trace has negative work.
func (c Copies) NonNegative() bool { return c.series.low >= 0 }

// Reversed implements traffic.Measured.
func (c Copies) Reversed() traffic.Twistable {
	c.backwards = !c.backwards
	return c
}

// WorkUnit implements traffic.Twistable.
func (c Copies) WorkUnit() float64 { return c.series.workUnit }

// MaxWork implements traffic.Twistable: every copy is in the trace's heaviest window.
func (c Copies) MaxWork(slots int64) float64 { return float64(c.count) * c.series.maxWork(slots) }

// MaxTwistSlots implements traffic.Twistable.
func (c Copies) MaxTwistSlots() int64 { return maxTwistSlots }

// IrregularSlots implements traffic.Irregular.
func (c Copies) IrregularSlots() int64 { return int64(len(c.series.values)) }

// Cumulant implements traffic.Twistable.
func (c Copies) Cumulant(ctx context.Context, t traffic.Twist) (traffic.Cumulant, error) {
	n := float64(c.count)
	one, err := c.series.cumulant(ctx, c.series.lag(t.Slots), t.Theta, maxLogError/n)
	return traffic.Cumulant{Log: n * one.Log, Excess: n * one.Excess, Variance: n * one.Variance}, err
}

// CumulantBound implements traffic.Twistable.
func (c Copies) CumulantBound(ctx context.Context, first int64, t traffic.Twist) (float64, error) {
	one, err := c.series.logMomentBound(ctx, first, t.Slots, t.Theta)
	return float64(c.count) * one, err
}

// BurstExcess implements traffic.Measured.
func (c Copies) BurstExcess(ctx context.Context, t traffic.Twist) (float64, error) {
	law, err := c.series.newStartLaw(ctx, c.series.lag(t.Slots), t.Theta, maxListed)
	if err != nil {
		return 0, err
	}
	return float64(c.count) * law.burstExcess(), nil
}

// Generators implements traffic.Source.
func (c Copies) Generators(_ context.Context, length int64) (func() traffic.Generator, error) {
	uniform := []*startLaw{{series: c.series}}
	return func() traffic.Generator { return plainGenerator{c.newGenerator(c.count, uniform), length} }, nil
}

// Twisted implements traffic.Twistable. A twist changes only the law of each copy's start.
func (c Copies) Twisted(ctx context.Context, twists []traffic.Twist, _ int64) (traffic.Twisted, error) {
	var twisted traffic.Twisted
	laws := make([]*startLaw, len(twists))
	for j, t := range twists {
		var err error
		laws[j], err = c.series.newStartLaw(ctx, c.series.lag(t.Slots), t.Theta, min(maxListed, listedStarts/len(twists)))
		if err != nil {
			return traffic.Twisted{}, err
		}
		twisted.LogMoments = append(twisted.LogMoments, float64(c.count)*laws[j].logMoment)
	}
	const bytesPerCopy = 8
	usualLength := 2 * float64(twists[len(twists)/2].Slots+1) // a path runs on past its twist
	for _, count := range [2]int{c.count - c.count/2, c.count / 2} {
		if count > 0 {
			twisted.Parts = append(twisted.Parts, traffic.Part{
				New:          func() traffic.TwistedGenerator { return c.newGenerator(count, laws) },
				DrawsPerSlot: float64(count) * (slotDraws + startDraws/usualLength), Bytes: bytesPerCopy * int64(count),
			})
		}
	}
	return twisted, nil
}
