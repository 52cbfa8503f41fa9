package empirical

import (
	"math"
	"math/rand/v2"
)

// bursty is a short trace of whole work whose bursts rise at once and die away
// slowly, so that it differs from its reverse.
func bursty(slots int) []float64 {
	rng, values, level := rand.New(rand.NewPCG(1, 2)), make([]float64, slots), 0.0
	for i := range values {
		level *= 0.7
		if rng.IntN(12) == 0 {
			level += 10 + 20*rng.Float64()
		}
		values[i] = math.Round(level) + float64(rng.IntN(4))
	}
	return values
}

// windowSums are S_k for every start, by plain addition.
func windowSums(s *Series, k int) []float64 {
	sums := make([]float64, len(s.values))
	for start := range sums {
		for i := range k {
			sums[start] += s.values[(start+i)%len(sums)] - s.mean
		}
	}
	return sums
}

// logMeanExp is Λ of some window sums.
func logMeanExp(sums []float64, theta float64) float64 {
	largest, total := math.Inf(-1), 0.0
	for _, sum := range sums {
		largest = max(largest, theta*sum)
	}
	for _, sum := range sums {
		total += math.Exp(theta*sum - largest)
	}
	return largest + math.Log(total/float64(len(sums)))
}
