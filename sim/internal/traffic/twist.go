package traffic

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// Twist is an exponential change of measure. With A(k) the work of the first k
// slots, it weighs each path by exp(Theta·A(Slots)). Later slots follow the
// source's own law, given the earlier ones.
type Twist struct {
	Slots int64   // k, at least 1
	Theta float64 // θ, per unit of work; 0 or more, and 0 changes nothing

	// Aim is the work above the mean that the twist is meant to bring, or 0 if it has
	// no such purpose. Only a source with an [Approximate] generator reads it.
	Aim float64

	// Omitted is the share of the first slot's work that A(k) leaves out, from 0 to below 1.
	// It is 0 for any source that is not [Fractional].
	Omitted float64
}

// Fractional is traffic that can be twisted over a time that is not a whole number of slots.
type Fractional interface {
	// TwistsFractions reports whether Cumulant and Twisted heed [Twist.Omitted].
	TwistsFractions() bool
}

// TwistsFractions reports whether a source is [Fractional], and says so.
func TwistsFractions(source Source) bool {
	fractional, is := source.(Fractional)
	return is && fractional.TwistsFractions()
}

// Cumulant describes the centred work S = A(k) − Mean·k of a twist's slots.
// Each field adds over independent sources.
type Cumulant struct {
	Log      float64 // Λ_k(θ) = log E exp(θS); +Inf if θ is too large to compute with
	Excess   float64 // its first derivative: the mean of S under the twist, in work
	Variance float64 // its second: the variance of S under the twist, in work squared
}

// Twistable is traffic that package mixture can estimate with. Its paths are
// read backwards in time for a finite buffer, so a source that is not reversible
// in law draws them from the latest slot to the earliest.
type Twistable interface {
	Source

	// WorkUnit is the unit in which work arrives, or 0 if it has none.
	WorkUnit() float64

	// MaxWork is the most work that so many slots can bring, or +Inf. It never
	// falls as the slots grow, and is cheap past MaxTwistSlots.
	MaxWork(slots int64) float64

	// MaxTwistSlots is the longest twist that the source can compute and draw.
	// It is 0 for a source that cannot be twisted after all.
	MaxTwistSlots() int64

	// Cumulant only aims twists and gives Chernoff bounds, so its Log may be a
	// little above the true one. A set-up asks for one or two hundred. Bounds come
	// from twists without an Aim, so a source that can only approximate its cumulant
	// returns a Log of +Inf for those.
	Cumulant(ctx context.Context, t Twist) (Cumulant, error)

	// CumulantBound is at least Λ_k(t.Theta) for every k from first to t.Slots,
	// which may be up to 2^60. It is +Inf where the source knows no bound.
	CumulantBound(ctx context.Context, first int64, t Twist) (float64, error)

	// Twisted prepares paths of up to length slots under each of some twists,
	// which come in order of their slots. Neighbours often share their θ.
	Twisted(ctx context.Context, twists []Twist, length int64) (Twisted, error)
}

// Twisted is a source ready to be drawn under a list of twists.
type Twisted struct {
	// LogMoments holds the whole source's Λ_k(θ) for each twist. Likelihood
	// ratios rest on these, so they are exact for the paths that Parts draw.
	LogMoments []float64

	// Parts are independent, and their work adds up to the source's. The
	// estimator pairs every draw of the even parts with every draw of the odd
	// ones, so a source that can be halved gives its two halves. A sum of classes
	// lists the parts of all its classes.
	Parts []Part
}

// Part is an independent share of a source's work.
type Part struct {
	New          func() TwistedGenerator // a worker asks for up to a few dozen
	DrawsPerSlot float64                 // a slot's cost, in draws from a table of about 4 ns
	Bytes        int64                   // a generator's memory, roughly
	Class        int                     // which class of a sum it belongs to, from 0
}

// TwistedGenerator draws one part's paths, without allocating once warm.
type TwistedGenerator interface {
	// Start begins an independent path under the twist with that index. No more
	// than length slots of it will be asked for, and length is at least the
	// twist's Slots. It may give up when ctx ends, as the path is then discarded.
	Start(ctx context.Context, rng *random.Stream, twist int, length int64)

	// Next fills work with the path's next slots. Other generators draw from the
	// same stream between calls.
	Next(rng *random.Stream, work []float64)
}

// Approximate is a generator that cannot draw under exp(θ·A(k)) itself, and draws
// under a law that resembles it. The estimate stays unbiased, because the generator
// knows the exact likelihood ratio of the law that it does use.
type Approximate interface {
	TwistedGenerator

	// LogCorrection is what must be added to θ·(A(k) − Mean·k) − Λ_k(θ), of this part's
	// latest path, to get the logarithm of that ratio. The twist with that index may be
	// any whose slots lie within the path.
	LogCorrection(twist int) float64
}
