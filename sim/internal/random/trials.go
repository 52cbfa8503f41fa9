package random

import (
	"math"
	"math/rand/v2"
)

// Chance is the probability p of a trial's success, with its cumulative hazard −log(1 − p).
type Chance struct{ p, hazard float64 }

// NewChance returns the chance of a probability from 0 to 1.
func NewChance(p float64) Chance { return Chance{p, -math.Log1p(-p)} }

// Trials draws a series of binomial variates, most of which are 0 or small. It
// skips from one success to the next: a success comes when the trials' hazards have
// added up to an exponential variate, and what is left of that serves the next call.
type Trials struct{ wait float64 }

// Reset must be called first. It makes the later variates depend on the stream alone.
func (t *Trials) Reset(rng *Stream) { t.wait = rand.New(rng).ExpFloat64() }

// maxSkippedMean is the mean above which one binomial variate is quicker than skipping.
const maxSkippedMean = 2.5

// AllFail does n more trials if it can tell at once that none succeeds. Otherwise it
// does nothing and returns false, and Successes must do those trials.
func (t *Trials) AllFail(n int64, c *Chance) bool {
	total := float64(n) * c.hazard
	if total < maxSkippedMean && total <= t.wait {
		t.wait -= total
		return true
	}
	return false
}

// Successes returns the number of successes in n more trials.
func (t *Trials) Successes(rng *Stream, n int64, c *Chance) (successes int64) {
	total := float64(n) * c.hazard
	if !(total < maxSkippedMean) {
		return rng.Binomial(n, c.p)
	}
	for t.wait < total {
		successes++
		n -= min(n, int64(t.wait/c.hazard)+1)
		total = float64(n) * c.hazard
		t.Reset(rng)
	}
	t.wait -= total
	return successes
}
