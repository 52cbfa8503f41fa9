package copula

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/numeric"
)

const (
	// topValues is the number of largest values that are all kept as knots, and
	// that shape the tail. A short trace gives at most an eighth of its values.
	topValues = 20

	// fittedKnots is the most knots that a fit keeps.
	fittedKnots = 120

	// knotTolerance is the error, in deviations of the trace, that needs no further knot.
	knotTolerance = 1e-3

	scoreDecimals = 3 // finer than the table's nodes
	valueDigits   = 6 // besides those that all values share
)

// fitQuantiles returns the marginal of sorted values that are not all equal.
func fitQuantiles(sorted []float64) Quantiles {
	n := len(sorted)
	top := min(topValues, n/8)
	size, span := max(sorted[n-1], -sorted[0]), sorted[n-1]-sorted[0]
	digits := valueDigits + int(math.Log10(max(size/span, 1)))
	var all Quantiles
	for _, rank := range candidateRanks(n, top) {
		z := distuv.UnitNormal.Quantile((float64(rank) + 0.5) / float64(n))
		all.Scores = append(all.Scores, math.Round(z*math.Pow10(scoreDecimals))/math.Pow10(scoreDecimals)+0) // adding 0 turns −0 into 0
		all.Values = append(all.Values, numeric.Round(sorted[rank], digits))
	}
	q := all.thinned(top, knotTolerance*stat.PopStdDev(sorted, nil))
	q.Excess = numeric.Round(max(0, stat.Mean(sorted[n-top:], nil)-sorted[n-top-1]), valueDigits)
	if sorted[n-top-1] == sorted[n-1] {
		q.Excess = 0 // the traffic has a ceiling, which the mean's rounding must not lift
	}
	return q
}

// candidateRanks are those nearest the table's nodes, and the top ones, in order.
func candidateRanks(n, top int) (ranks []int) {
	for node := 0; score(node) < maxKnotScore; node++ {
		ranks = append(ranks, min(int(normalTail(-score(node))*float64(n)), n-top-1))
	}
	for rank := n - top; rank < n; rank++ {
		ranks = append(ranks, rank)
	}
	return slices.Compact(ranks)
}

// thinned keeps the first knot and the top ones, and then adds the knot that the
// rest miss by most, as in Douglas and Peucker's method. An error counts for
// less where the score is unlikely.
func (q Quantiles) thinned(top int, tolerance float64) (thin Quantiles) {
	kept := []int{0}
	for i := len(q.Scores) - top - 1; i < len(q.Scores); i++ {
		kept = append(kept, i)
	}
	for len(kept) < fittedKnots {
		worst, place, largest := -1, 0, tolerance
		for piece, from := range kept[:len(kept)-1] {
			to := kept[piece+1]
			slope := (q.Values[to] - q.Values[from]) / (q.Scores[to] - q.Scores[from])
			for i := from + 1; i < to; i++ {
				z := q.Scores[i]
				if miss := math.Abs(q.Values[from]+slope*(z-q.Scores[from])-q.Values[i]) / (1 + z*z); miss > largest {
					worst, place, largest = i, piece+1, miss
				}
			}
		}
		if worst < 0 {
			break
		}
		kept = slices.Insert(kept, place, worst)
	}
	for place, i := range kept {
		if place > 0 && place < len(kept)-1 && q.Values[kept[place-1]] == q.Values[kept[place+1]] {
			continue // equal top values need only their two ends
		}
		thin.Scores, thin.Values = append(thin.Scores, q.Scores[i]), append(thin.Values, q.Values[i])
	}
	return thin
}

// sortInSteps sorts x unless ctx ends first. It partitions as quicksort does,
// down to parts that the library sorts within a few milliseconds.
func sortInSteps(ctx context.Context, x []float64) {
	const maxPart, pivotSamples = 1 << 15, 63
	if ctx.Err() != nil {
		return
	}
	if len(x) <= maxPart {
		slices.Sort(x)
		return
	}
	var sample [pivotSamples]float64
	for i := range sample {
		sample[i] = x[i*(len(x)/pivotSamples)]
	}
	slices.Sort(sample[:])
	pivot, less, greater := sample[pivotSamples/2], 0, len(x)
	for i := 0; i < greater; {
		switch {
		case x[i] < pivot:
			x[i], x[less] = x[less], x[i]
			less, i = less+1, i+1
		case x[i] > pivot:
			greater--
			x[i], x[greater] = x[greater], x[i]
		default:
			i++
		}
	}
	sortInSteps(ctx, x[:less])
	sortInSteps(ctx, x[greater:])
}
