package estimate

// When a run may stop. A variance taken from few replications is too often small
// by luck, and a run that stopped on it would report too narrow an interval. So
// stopping by precision first waits for a least number of replications.
// docs/methods/estimates.md has the rule.

// Averaging says how much a replication averages within itself. The more it
// does, the less skewed its value, and the sooner its variance can be believed.
type Averaging int

// The kinds of averaging, from the least to the most.
const (
	NoAveraging   Averaging = iota // one path, or any other value that may be very skewed
	PathAveraging                  // a mean over many paths or slots
	EvenAveraging                  // a mean of weights that are nearly equal
)

const (
	// UsualReplications is enough for the variance of any estimator.
	UsualReplications = 400

	// minHits is the number of replications that must have a value above 0.
	minHits = 30
)

// MinReplications returns the number of replications that a run waits for
// before it stops by precision.
func (a Averaging) MinReplications() float64 {
	return [...]float64{NoAveraging: UsualReplications, PathAveraging: 100, EvenAveraging: 48}[a]
}

// minReplications returns the least number for a plan: the one that it wants,
// between that of its averaging and the usual one.
func (p Plan) minReplications() int64 {
	return int64(min(max(p.WantedReplications, p.Averaging.MinReplications()), UsualReplications))
}

// goalMet reports whether the replications merged so far are enough.
func (r *run) goalMet() bool {
	if r.goal.Replications > 0 {
		return r.total.count >= r.goal.Replications
	}
	if r.total.count < r.plan.minReplications() || r.total.columns[0].hits < minHits {
		return false
	}
	// More replications cannot narrow a remainder's own uncertainty, so a run also
	// ends once they account for little of the interval.
	const minorShare = 0.5
	whole, sampled := r.interval.estimate(r.total, r.plan).HalfWidth, r.interval.sampled(r.total, r.plan).HalfWidth
	return whole <= r.goal.Precision || sampled <= r.goal.Precision && sampled <= minorShare*whole
}
