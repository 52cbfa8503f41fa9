package traffic

import "context"

// Measured is traffic that repeats a measured trace. Unlike a model's, its law
// differs when time is reversed, and it holds a finite number of bursts.
type Measured interface {
	Twistable
	Irregular

	// Reversed is the same traffic from its latest slot to its earliest, which is
	// how a question about the queue after the latest slot must read it.
	Reversed() Twistable

	// Exact answers a question without simulation, if a replay of the trace settles it.
	Exact(ctx context.Context, q Question) (plan Plan, settled bool, err error)

	// BurstExcess is the part of a twist's [Cumulant.Excess] that comes from the
	// trace's two largest bursts.
	BurstExcess(ctx context.Context, t Twist) (float64, error)
}

// Irregular is traffic whose variance says little about how long its bursts last, as
// that of a trace does. An estimator must look at every time scale.
type Irregular interface {
	// IrregularSlots is the longest window of which that is so: a trace's length, or 0.
	IrregularSlots() int64
}

// MaxBurstShare is the most of an overflow that two bursts of a trace may bring
// before the answer is said to hang on them.
const MaxBurstShare = 0.5

// Need is the least service at which a replayed trace meets a target.
type Need struct {
	Buffer  float64 // in work, at least 0
	Target  float64 // the share of slots with the queue above Buffer, from 0 to 0.1 or so
	Service float64 // in work a slot
}
