package empirical

import (
	"context"
	"math"
	"math/bits"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// heavyWeight, over the mean weight, is where the listing of starts begins. At
	// most N/heavyWeight starts are then listed, and a draw takes up to heavyWeight + 1 tries.
	heavyWeight = 3

	// maxListed is the most that a [random.Lookup] holds.
	maxListed = 1 << 16
)

// startLaw draws a start s with a chance in proportion to exp(θS_k(s)), exactly. A
// table of every start would take gigabytes for a long trace, so it lists only the
// heavy ones, and draws the rest by rejection from the uniform law.
type startLaw struct {
	series    *Series
	k         int
	theta     float64
	logMoment float64 // of one copy: the logarithm of the mean weight

	logCeiling float64 // a start is listed if its weight is above this
	listed     []int32 // in increasing order
	lookup     random.Lookup
	listChance float64 // that a try takes a listed start
}

// newStartLaw lists at most limit starts.
func (s *Series) newStartLaw(ctx context.Context, k int, theta float64, limit int) (*startLaw, error) {
	l := &startLaw{series: s, k: k, theta: theta}
	if theta == 0 {
		return l, nil
	}
	logLargest := l.setLogMoment(ctx)
	l.logCeiling = min(l.logMoment+math.Log(heavyWeight), logLargest)
	for first, chunk := range s.windows(ctx, k) {
		for i, sum := range chunk {
			if theta*sum > l.logCeiling {
				l.listed = append(l.listed, int32(first+i))
			}
		}
		for len(l.listed) > limit {
			l.raiseCeiling(logLargest)
		}
	}
	if len(l.listed) > 0 {
		weights, total := make([]float64, len(l.listed)), 0.0
		for i, start := range l.listed {
			weights[i] = math.Exp(l.logWeight(int(start)) - l.logCeiling)
			total += weights[i]
		}
		l.lookup, l.listChance = random.NewLookup(0, weights), total/(total+float64(len(s.sums)))
	}
	return l, ctx.Err()
}

// logWeight returns θS_k(start). The conversion rounds the product, which stops the compiler
// from fusing it with a later subtraction. The ceiling can be the largest rounded product,
// and the start that has it must then come out at exactly 0, or it would never be drawn.
func (l *startLaw) logWeight(start int) float64 {
	return float64(l.theta * l.series.window(start, l.k))
}

// setLogMoment also returns the logarithm of the largest weight.
func (l *startLaw) setLogMoment(ctx context.Context) (logLargest float64) {
	const lostInRounding = 100 // as a logarithm
	logSum, logLargest := math.Inf(-1), math.Inf(-1)
	for _, chunk := range l.series.windows(ctx, l.k) {
		kernel.Affine(chunk, chunk, l.theta, 0)
		for len(chunk) < kernel.Padded(len(chunk)) {
			chunk = append(chunk, chunk[0]-lostInRounding)
		}
		sum, largest := kernel.SumExp(chunk)
		logSum, logLargest = estimate.LogAdd(logSum, largest+math.Log(sum)), max(logLargest, largest)
	}
	l.logMoment = logSum - math.Log(float64(len(l.series.sums)))
	return logLargest
}

// raiseCeiling shortens the list, at the price of half as many tries again.
func (l *startLaw) raiseCeiling(logLargest float64) {
	const growth = 1.5
	l.logCeiling = min(l.logCeiling+math.Log(growth), logLargest)
	kept := l.listed[:0]
	for _, start := range l.listed {
		if l.logWeight(int(start)) > l.logCeiling {
			kept = append(kept, start)
		}
	}
	l.listed = kept
}

func (l *startLaw) draw(rng *random.Stream) int {
	for {
		if rng.Float64() < l.listChance {
			return int(l.listed[l.lookup.At(rng.Uint64())])
		}
		start, _ := bits.Mul64(rng.Uint64(), uint64(len(l.series.sums)))
		// 1 + x ≤ exp(x) ≤ 1/(1 − x) decides most tries without the exponential.
		x, u := l.logWeight(int(start))-l.logCeiling, rng.Float64()
		if x <= 0 && u*(1-x) < 1 && (u < 1+x || u < math.Exp(x)) {
			return int(start)
		}
	}
}

// burstExcess is the part of one copy's twisted mean of S_k that comes from the two
// bursts that bring the most. A burst is a run of heavy starts that lie close
// together, and is short beside the trace.
func (l *startLaw) burstExcess() float64 {
	// A gap of a video's group of pictures does not end a burst.
	const minGap, minBurstsInTrace = 16, 20
	n := len(l.series.sums)
	maxGap, maxLength := int32(max(l.k, minGap)), int32(max(2*l.k, n/minBurstsInTrace))
	var bursts largestTwo
	for i := 0; i < len(l.listed); {
		excess := 0.0
		first, previous := l.listed[i], l.listed[i]
		for ; i < len(l.listed) && l.listed[i]-previous <= maxGap && l.listed[i]-first <= maxLength; i++ {
			previous = l.listed[i]
			sum := l.series.window(int(previous), l.k)
			excess += sum * math.Exp(l.theta*sum-l.logMoment) / float64(n)
		}
		bursts.add(excess)
	}
	return bursts.sum()
}

// largestTwo keeps the two largest of some amounts that are not negative.
type largestTwo struct{ first, second float64 }

func (l *largestTwo) add(amount float64) {
	l.first, l.second = max(l.first, amount), max(l.second, min(l.first, amount))
}

func (l *largestTwo) sum() float64 { return l.first + l.second }
