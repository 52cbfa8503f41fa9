package copula

// This file approximates the law of the work of k slots, which tells the mixture where
// to aim. An error here costs efficiency and never biases an estimate.
//
// The work is large when the latent process is high over a window. That window is all k
// slots or, under a skewed marginal, a shorter burst anywhere among them. A heavy tail
// has no exponential moment, so a twist weighs the work only up to its aim:
// exp(θ·min(work, aim)). docs/methods/copula.md has the details.

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// burst is a window in which the latent sum has some height, in its standard deviations.
type burst struct {
	width  int
	height float64
	score  float64 // the height of a normal variate that is as rare
	work   float64 // above the mean
}

// tabulateBursts lists the bursts of a width by rising height. Their work is that of the
// discrete Gaussian model, as in [problem.span].
func (t *Twister) tabulateBursts(width int) (bursts []burst) {
	const (
		lowest, highest = -5, 1e4
		minStep, growth = 0.5, 1.0 / 8 // a step is this part of the height, if that is more
	)
	slots := float64(width)
	expected, scoreOf := t.marginal.at, t.latent.Scores(width)
	if width > 1 {
		expected = t.marginal.givenCommon(t.loading(slots))
	}
	for height := float64(lowest); height < highest; height += max(minStep, growth*height) {
		bursts = append(bursts, burst{width, height, scoreOf(height), t.unit * slots * expected(height)})
		if bursts[len(bursts)-1].score > maxScore {
			break
		}
	}
	return bursts
}

func (t *Twister) burstsOf(width int) []burst {
	return t.bursts.Value(width, func() []burst { return t.tabulateBursts(width) })
}

// towards interpolates a share of the way to the next burst. In the tail it does so
// on a logarithmic scale, since the work may grow exponentially there.
func (b burst) towards(next burst, share float64) burst {
	const tailHeight = 4
	if b.height >= tailHeight && b.work > 0 && next.work > 0 {
		b.work *= math.Exp(share * math.Log(next.work/b.work))
	} else {
		b.work += share * (next.work - b.work)
	}
	b.height += share * (next.height - b.height)
	b.score += share * (next.score - b.score)
	return b
}

// cell is the bursts between two heights, with the work that they bring to all k slots.
type cell struct {
	low, high burst
	logPlaces float64 // the number of independent places where one may happen
}

// cells lists the ways in which the work of some slots can come about.
func (t *Twister) cells(slots int) (cells []cell) {
	whole := t.burstsOf(slots)
	for i := 1; i < len(whole); i++ {
		cells = append(cells, cell{low: whole[i-1], high: whole[i]})
	}
	for width := 1; width < slots; width *= 2 {
		cells = append(cells, t.shortCells(width, slots)...)
	}
	return cells
}

// shortCells lists the bursts of a width that stand out within more slots. The whole
// window already accounts for the part of their work that is linear in the height, so
// they count only by the rest. Gaussian traffic therefore has none.
func (t *Twister) shortCells(width, slots int) (cells []cell) {
	const minHeight, minDeviations = 2, 2 // of the burst's latent sum, and of the work of all the slots
	w, k, v := float64(width), float64(slots), t.latent.Variance
	// The regression of the other slots' work on the height of a burst in the middle.
	slope := t.unit * math.Sqrt(t.variance*t.distortion.linearShare())
	spill := slope * (v((k+w)/2) - v((k-w)/2) - v(w)) / math.Sqrt(v(w))
	linear, least := spill+t.deviation(w), minDeviations*t.deviation(k)
	bursts := t.burstsOf(width)
	for i := 1; i < len(bursts); i++ {
		low, high := bursts[i-1], bursts[i]
		low.work += spill * low.height
		high.work += spill * high.height
		nonlinearShare := 1 - linear*high.height/high.work
		if low.height >= minHeight && high.work > least && nonlinearShare > 0 {
			cells = append(cells, cell{low, high, math.Log((k/w - 1) * nonlinearShare)})
		}
	}
	return cells
}

// weightedBurst is a burst with its probability under a twist.
type weightedBurst struct {
	burst
	weight float64
}

// twistedLaw is the law of the bursts under a twist, and the logarithm of
// E exp(θ·min(work, aim)). It integrates over the cells that matter by the midpoint rule.
func (t *Twister) twistedLaw(twist traffic.Twist) (law []weightedBurst, logMoment float64) {
	const negligible = 12 // as a logarithm, against the largest density
	logDensity := func(c cell, score, work float64) float64 {
		return c.logPlaces - score*score/2 + twist.Theta*min(work, twist.Aim)
	}
	slots := int(twist.Slots)
	cells, largest := t.cellsBySlots.Value(slots, func() []cell { return t.cells(slots) }), math.Inf(-1)
	for _, c := range cells {
		largest = max(largest, logDensity(c, c.low.score, c.low.work), logDensity(c, c.high.score, c.high.work))
	}
	var logWeights []float64
	for _, c := range cells {
		likeliest := min(max(0, c.low.score), c.high.score)
		if logDensity(c, likeliest, max(c.low.work, c.high.work)) < largest-negligible {
			continue
		}
		// The normal density falls by about a factor of e from one point to the next.
		span := c.high.score - c.low.score
		points := math.Ceil(span*math.Abs(c.high.score)) + 1
		logStep := math.Log(span / points / math.Sqrt(2*math.Pi))
		for i := 0.5; i < points; i++ {
			b := c.low.towards(c.high, i/points)
			law, logWeights = append(law, weightedBurst{burst: b}), append(logWeights, logStep+logDensity(c, b.score, b.work))
		}
	}
	logMoment = floats.LogSumExp(logWeights)
	for i := range law {
		law[i].weight = math.Exp(logWeights[i] - logMoment)
	}
	return law, logMoment
}

// Cumulant is that of [traffic.Twistable], for the approximate law.
func (t *Twister) Cumulant(twist traffic.Twist) traffic.Cumulant {
	const (
		// maxExponent is where rounding starts to spoil a likelihood ratio.
		maxExponent = 1e9

		// Work counts towards the mean up to this multiple of the aim. The mean must be
		// able to reach the aim, and not by a few enormous bursts.
		countedMultiple = 2
	)
	if twist.Aim <= 0 || twist.Theta*(math.Abs(t.mean)*float64(twist.Slots)+twist.Aim) > maxExponent {
		return traffic.Cumulant{Log: math.Inf(1)}
	}
	law, logMoment := t.twistedLaw(twist)
	c := traffic.Cumulant{Log: logMoment}
	for _, b := range law {
		c.Excess += b.weight * min(b.work, countedMultiple*twist.Aim)
	}
	for _, b := range law {
		deviation := min(b.work, countedMultiple*twist.Aim) - c.Excess
		c.Variance += b.weight * deviation * deviation
	}
	return c
}
