package gaussian

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
)

const (
	// scanRatio is the step of the searches over time, on a logarithmic scale.
	scanRatio = 1.25

	// passageBlocks are enough to place a grid by. Only the bounds gain from more.
	passageBlocks = 64

	// scaleMargin allows for an answer that is this many times below its rough size.
	scaleMargin = 10
)

// finiteBuffer is a buffer that drops the excess, in standard units.
//
// Gaussian traffic is symmetric about its mean. So at a load above 1 the free
// space L − Q is the queue of a buffer with the opposite drain, whose lost work
// is the service that goes unused. Such a buffer is mirrored: its passages
// concern that other queue, and no drain is ever negative.
type finiteBuffer struct {
	*covariance
	size, drain float64
	mirrored    bool
	confinement confinement
	gaps        *peakGaps
}

// passage is one question about a finite buffer, in reversed time (see
// queue.ReversedLength): does W_t = S_t − drain·t pass the barrier's level before
// it falls to that level less the buffer's size? For the loss, the level is the
// size, and the question is by how much W clears both barriers.
type passage struct {
	*barrier
	finite *finiteBuffer
	loss   bool

	profile   profile // of the unbounded buffer
	pivot     float64 // the likeliest slot of the passage
	horizon   float64
	logBeyond float64 // bounds the probability of a passage after the horizon
	logScale  float64 // the answer's rough size, on the low side
}

// newPassage asks about a level, or about the loss, with a horizon that leaves
// out no more than a share of the answer.
func (f *finiteBuffer) newPassage(level float64, loss bool, share float64) *passage {
	if f.mirrored && !loss {
		level = f.size - level
	}
	p := &passage{barrier: newBarrier(f.covariance, level, f.drain, steadyHorizon), finite: f, loss: loss}
	p.profile, p.pivot = p.newProfile(passageBlocks), p.kStar
	// The strip's two walls make late passages rarer than in an unbounded buffer.
	if p.kStar >= f.confinement.block {
		best := p.logChance(p.pivot)
		for t := 1.0; t < p.kStar; t = math.Ceil(t * scanRatio) {
			if chance := p.logChance(t); chance > best {
				p.pivot, best = t, chance
			}
		}
	}
	p.logScale = p.logMeanExcess(p.pivot) + f.confinement.logBound(p.pivot) - math.Log(scaleMargin)
	logAllowance := p.logScale + math.Log(share)
	kept := p.profile.truncate(logAllowance)
	p.horizon, p.logBeyond = kept.last(), kept.logBeyond
	if confined := f.confinement.horizon(logAllowance); confined < p.horizon {
		p.horizon, p.logBeyond = confined, f.confinement.logBound(confined)
	}
	return p
}

// logChance is roughly the chance that W is above the level at slot t, having
// stayed in the strip until then.
func (p *passage) logChance(t float64) float64 {
	return estimate.LogNormalTail(p.z(t)) + p.finite.confinement.logBound(t)
}

// logMeanExcess is a lower bound on E(W_t − level)⁺/t, by Sampford's inequality
// for Mills's ratio (1953).
func (p *passage) logMeanExcess(t float64) float64 {
	z := p.z(t)
	return estimate.LogNormalTail(z) + math.Log(2*math.Sqrt(p.variance(t))/(z+math.Sqrt(z*z+8))/t)
}

// logBoundOn turns a bound on the probability of some passages into one on what
// they add to the answer. A slot loses no more than its own excess over the mean.
func (p *passage) logBoundOn(logP float64) float64 {
	if !p.loss || math.IsInf(logP, -1) {
		return logP
	}
	return logP + logExcessFactor(logP)
}

// logExcessFactor bounds the mean of a standard normal variate's positive part,
// given any event of probability P, by 1 + √(−2 log P).
func logExcessFactor(logP float64) float64 { return math.Log1p(math.Sqrt(-2 * min(logP, 0))) }

// logAnswer turns the passage's value into the buffer's: P(Q > level), or the
// work lost in a slot.
func (p *passage) logAnswer(logValue float64) float64 {
	switch {
	case !p.finite.mirrored:
		return logValue
	case p.loss:
		return estimate.LogAdd(math.Log(p.drain), logValue)
	}
	return math.Log(-math.Expm1(min(logValue, 0)))
}

// influence is the share of a relative error in the passage's value that reaches
// an answer of the given size. The errors of a probability near 1 are in
// proportion to its complement, and a mirrored buffer's loss has an exact part.
func (p *passage) influence(logAnswer float64) float64 {
	switch {
	case !p.loss:
		return min(math.Expm1(-min(logAnswer, 0)), 1)
	case p.finite.mirrored:
		return max(1-p.drain*math.Exp(-logAnswer), 0)
	}
	return 1
}

// negligible says that a mirrored passage is too rare to change a digit of the answer.
func (p *passage) negligible() bool {
	const logRounding = -40
	logUpper := p.logBoundOn(p.profile.logUpper())
	return p.finite.mirrored && logUpper-p.logAnswer(logUpper) < logRounding
}

// logLowerBound bounds the passage's value. The work that any t slots bring
// above the level, W_t less the level at least, arrives in slots that end above it.
// For the loss, that work w in each slot is the bound. A probability P has
// P·(1 + √(−2 log P)) ≥ w, so it exceeds w²/10, which in turn bounds the factor.
func (p *passage) logLowerBound() float64 {
	logWork := p.logMeanExcess(p.pivot)
	if p.loss {
		return logWork
	}
	logWork = min(logWork, 0)
	byLatestSlot := estimate.LogNormalTail(p.z(1))
	return max(byLatestSlot, logWork-logExcessFactor(2*logWork-math.Ln10))
}
