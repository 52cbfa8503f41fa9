package onoff

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// maxTabulated is the greatest length in a law's tables.
	maxTabulated = 1 << 13

	// forever is where lengths saturate: it can be added to any slot number.
	forever = 1 << 61

	// The guide table cuts each of 32 octaves of probability into 2^6 cells, which
	// are the exponent and the top 6 of the 52 fraction bits of a float64.
	guideShift = 52 - 6
	guideCells = 32 << 6
	bitsOfOne  = 0x3ff << 52
)

// periods is a law tabulated for drawing. It is safe for concurrent use.
type periods struct {
	law Law

	// whole is the length A of a period. residual is what is left of the period
	// under way in steady state, this slot included: P(A* = k) = P(A ≥ k)/EA.
	whole, residual lifetime

	plainChance [1]random.Chance // that a memoryless period ends with a slot

	logSurvivals []float64 // log P(A > k)
	meanExcesses []float64 // E(A − k | A > k)
}

// lifetime draws lengths by inverting their survival function.
type lifetime struct {
	survivals []float64 // P(length > k)
	hazards   []float64 // P(length = k+1 | length > k)

	// guide[c] is the length drawn at the top of cell c of probability.
	guide [guideCells + 1]uint16

	// These take over where the tables end.
	farLogSurvival func(k float64) float64
	farQuantile    func(logSurvival float64) float64
}

func newPeriods(law Law) *periods {
	t := law.tail()
	column := func() []float64 { return make([]float64, maxTabulated+1) }
	p := &periods{law: law, logSurvivals: column(), meanExcesses: column()}
	p.whole = lifetime{survivals: column(), hazards: column(), farLogSurvival: t.logSurvival, farQuantile: t.quantile}
	p.residual = lifetime{survivals: column(), hazards: column()}
	nextLog, nextExcess := t.logSurvival(maxTabulated+1), t.meanExcess(maxTabulated+1)
	for k := maxTabulated; k >= 0; k-- {
		logSurvival, hazard := t.logSurvival(float64(k)), 1.0
		if !math.IsInf(nextLog, -1) {
			hazard = -math.Expm1(nextLog - logSurvival)
		}
		nextLog, nextExcess = logSurvival, 1+(1-hazard)*nextExcess
		p.logSurvivals[k], p.meanExcesses[k] = logSurvival, nextExcess
		p.whole.survivals[k], p.whole.hazards[k] = flushedExp(logSurvival), hazard
	}
	for k, excess := range p.meanExcesses {
		p.residual.survivals[k], p.residual.hazards[k] = p.whole.survivals[k]*excess/p.meanExcesses[0], 1/excess
	}
	logMean := math.Log(law.mean)
	p.residual.farLogSurvival = func(k float64) float64 { return logArea(t, k) - logMean }
	p.residual.farQuantile = func(logSurvival float64) float64 { return t.areaQuantile(logSurvival + logMean) }
	p.plainChance[0] = random.NewChance(p.whole.hazards[0])
	p.whole.fillGuide()
	p.residual.fillGuide()
	return p
}

// flushedExp is e^x, or 0 where products with it would be subnormal and slow.
func flushedExp(x float64) float64 {
	const minExponent = -500
	if x < minExponent {
		return 0
	}
	return math.Exp(x)
}

func (p *periods) memoryless() bool { return p.law.kind == geometric }

func (l *lifetime) fillGuide() {
	k := 1
	for c := range guideCells {
		top := math.Float64frombits(bitsOfOne - uint64(c)<<guideShift)
		for k < maxTabulated && l.survivals[k] >= top {
			k++
		}
		l.guide[c] = uint16(k)
	}
	l.guide[guideCells] = maxTabulated
}

// survival is P(length > k).
func (l *lifetime) survival(k int64) float64 {
	if k <= maxTabulated {
		return l.survivals[k]
	}
	return math.Exp(l.farLogSurvival(float64(k)))
}

// hazard is P(length = k+1 | length > k).
func (l *lifetime) hazard(k int64) float64 {
	if k <= maxTabulated {
		return l.hazards[k]
	}
	return -math.Expm1(l.farLogSurvival(float64(k+1)) - l.farLogSurvival(float64(k)))
}

// invert returns the least k with P(length > k) < u, for u in [0, 1].
func (l *lifetime) invert(u float64) int64 {
	if u <= l.survivals[maxTabulated] {
		return max(maxTabulated+1, int64(min(l.farQuantile(math.Log(u)), forever))+1)
	}
	cell := min((bitsOfOne-math.Float64bits(u))>>guideShift, guideCells-1)
	low, high := int64(l.guide[cell]), int64(l.guide[cell+1])
	for low < high {
		if middle := (low + high) >> 1; l.survivals[middle] < u {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

// draw returns a length.
func (l *lifetime) draw(rng *random.Stream) int64 { return l.invert(rng.Float64()) }
