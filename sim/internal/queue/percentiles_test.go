package queue

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The brute force cuts each slot into many drops of work, and notes the queue that each one finds.
func TestPercentilesAgainstBruteForce(t *testing.T) {
	const slots, drops, service = 1000, 400, 2.0
	rng, work := rand.New(rand.NewPCG(1, 2)), make([]float64, slots)
	for i := range work {
		if rng.Float64() < 0.7 {
			work[i] = math.Exp(0.3 + rng.NormFloat64())
		}
	}
	shares := []float64{0.99, 0.5, 0.1, 0.01, 0.001, 0}
	for _, capacity := range []float64{math.Inf(1), 12, 0} {
		var ends, found, admitted []float64
		length, total := 0.0, 0.0
		for _, w := range work {
			for range drops {
				next := max(0, length+(w-service)/drops)
				kept := w/drops - max(0, next-capacity)
				found, admitted = append(found, length), append(admitted, kept)
				length, total = min(next, capacity), total+kept
			}
			ends = append(ends, length)
		}
		shareOfWork := func(level float64) (share float64) {
			for i, length := range found {
				if length > level {
					share += admitted[i] / total
				}
			}
			return share
		}
		slices.Sort(ends)
		byTime, byWork := LevelsByTime(work, service, capacity, shares), LevelsByWork(t.Context(), work, service, capacity, shares)
		oneDrop := slices.Max(work) / drops
		for i, share := range shares {
			if want := ends[slots-1-int(math.Round(share*slots))]; math.Abs(byTime[i]-want) > 1e-6 {
				t.Errorf("capacity %v, %v of the time: got %v, want %v", capacity, share, byTime[i], want)
			}
			if level := byWork[i]; shareOfWork(level+oneDrop) > share || (level > 0 && shareOfWork(level-oneDrop) <= share) {
				t.Errorf("capacity %v, %v of the work: got %v, above which is %v", capacity, share, level, shareOfWork(level))
			}
		}
	}
}
