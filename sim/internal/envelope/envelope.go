// Package envelope implements the bounds, the busy period and the dynamic buffer
// allocation function (DBAF) of Matache and Matache, in continuous time. They
// are exact for Gaussian traffic, and need only its mean and variance function.
package envelope

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Link is traffic and a service rate above its mean. A result that lies beyond
// the time scales that can be searched is NaN.
type Link struct {
	Source  traffic.Source
	Service float64

	// Capacity is the size of the buffer, or +Inf. It limits a simulated queue and its
	// allocation. The formulas are for an unbounded buffer.
	Capacity float64
}

// Deviations is z(p) = Φ̄⁻¹(p), taken from the lower tail, where p keeps its digits.
func Deviations(p float64) float64 { return -distuv.UnitNormal.Quantile(p) }

func (l Link) spare() float64 { return l.Service - l.Source.Mean() }

func (l Link) deviation(t float64) float64 { return math.Sqrt(l.Source.Variance(t)) }

// Excess is z·s(t) − (C − m)t, the level that A(t) − Ct passes with probability
// Φ̄(z). With z = z(δ) it is the least DBAF ξ(t) of Proposition 3.2.
func (l Link) Excess(z, t float64) float64 { return z*l.deviation(t) - l.spare()*t }

// Arrivals is the envelope process mt + z·s(t) of §4.1.
func (l Link) Arrivals(z, t float64) float64 { return l.Source.Mean()*t + z*l.deviation(t) }

// LowerBound is Theorem 2.1: the logarithm of a lower bound on P(Q > buffer), and
// the time scale that gives it. A queue of a finite age has had only that long.
func (l Link) LowerBound(buffer, age float64) (logP, timeScale float64) {
	if buffer == 0 {
		return math.Log(0.5), 0
	}
	distance := func(t float64) float64 { return (buffer + l.spare()*t) / l.deviation(t) }
	timeScale = maximise(func(t float64) float64 { return -distance(t) })
	if timeScale > age {
		timeScale = age
	}
	if math.IsNaN(timeScale) {
		return timeScale, timeScale
	}
	return estimate.LogNormalTail(distance(timeScale)), timeScale
}

// BufferDecay is κ of Theorem 2.2(a): log P(Q > x) is at least −κ·x²/v(x) for a
// large x, where hurst is the largest H.
func (l Link) BufferDecay(hurst float64) float64 {
	return math.Pow(l.spare()/hurst, 2*hurst) / (2 * math.Pow(1-hurst, 2-2*hurst))
}

// TimeDecay is κ of Theorem 2.2(b): log P(Q(t) > buffer) is at least −κ·t²/v(t)
// for a large t.
func (l Link) TimeDecay(buffer float64) float64 {
	return (buffer + l.spare()) * (buffer + l.spare()) / 2
}

// Root is the positive root of Excess. With z = z(ε), and at least 1, it is the
// busy period of Proposition 3.1.
func (l Link) Root(z float64) float64 {
	return lastRoot(func(t float64) float64 { return l.Excess(z, t) })
}

// Peak is the maximum of Excess and its time. With z = z(ε) it is the largest
// queue that the arrival envelope allows (§4.2).
func (l Link) Peak(z float64) (level, at float64) {
	if l.Root(z) == 0 {
		return 0, 0
	}
	at = maximise(func(t float64) float64 { return l.Excess(z, t) })
	if math.IsNaN(at) {
		return at, at
	}
	return l.Excess(z, at), at
}

// RequiredService is the rate at which Peak equals the buffer, and the time of
// that peak. Equations (5) and (6) come to C = m + max (z·s(t) − buffer)/t.
func RequiredService(source traffic.Source, z, buffer float64) (service, at float64) {
	spare := func(t float64) float64 { return (z*math.Sqrt(source.Variance(t)) - buffer) / t }
	at = maximise(spare)
	if math.IsNaN(at) {
		return at, at
	}
	return source.Mean() + spare(at), at
}
