package hurst

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// trend reports a straight-line change of level, from end to end in standard
// deviations, if long memory is unlikely to have made it. The yardstick is fGn
// fitted to a few hundred block sums with the line taken out, so that neither
// the trend nor short-range structure bends it.
func (s series) trend(ctx context.Context) (change float64, found bool) {
	const blocks, deviations = 256, 5
	block := max(1, len(s.x)/blocks)
	sums := s.sums(block)
	n := float64(len(sums))
	times := make([]float64, len(sums))
	for i := range times {
		times[i] = float64(i) / n
	}
	start, rise := stat.LinearRegression(times, sums, nil, false)
	for i, t := range times {
		sums[i] -= start + rise*t
	}
	noise := newSpectrum(ctx, sums).fitFGN()

	// The rise is 12/n times ∫(t − ½)dB, whose variance for a standard fBm on
	// [0, 1] is (1 − H)/(4(1 + H)).
	h := noise.hurst
	stdError := 12 * math.Pow(n, h-1) * math.Sqrt(noise.scale*(1-h)/(4*(1+h)))
	return rise / float64(block), math.Abs(rise) > deviations*stdError
}

// cycle returns the period, in slots, of the strongest peak that stands clear
// of its neighbours and holds enough of the variance to matter, or 0. The
// neighbours are first levelled by the power law with the given H.
func (s spectrum) cycle(h float64) float64 {
	const leastShare, falseAlarms = 0.02, 0.002
	least, strongest := leastShare*float64(s.size)/2, 0
	for j := 1; j < len(s.power); j++ {
		if s.power[j] <= least {
			continue
		}
		// Low frequencies, where daily cycles are, get more of the allowance.
		allowance := falseAlarms / (float64(j) * (1 + math.Log(float64(len(s.power)))))
		if s.peakChance(j, h) < allowance {
			least, strongest = s.power[j], j
		}
	}
	if strongest == 0 {
		return 0
	}
	return float64(s.size) / s.peakPosition(strongest)
}

// peakChance is the probability that an ordinate exceeds the median of its w
// neighbours by the factor t seen at j. Ordinates are independent exponentials,
// for which that is Π (w − i)/(w − i + t) over the ranks i up to the median.
func (s spectrum) peakChance(j int, h float64) float64 {
	const reach = 16
	from := max(1, min(j-reach, len(s.power)-2*reach-1))
	var neighbours []float64
	for k := from; k < min(from+2*reach+1, len(s.power)); k++ {
		if k != j {
			neighbours = append(neighbours, s.power[k]/powerLaw(h, float64(k)/float64(j)))
		}
	}
	slices.Sort(neighbours)
	w := len(neighbours)
	t, chance := s.power[j]/neighbours[w/2], 1.0
	for i := range w/2 + 1 {
		chance *= float64(w-i) / (float64(w-i) + t)
	}
	return chance
}

// peakPosition places a sinusoid between ordinate j and its larger neighbour:
// their amplitudes are inversely as their distances from it.
func (s spectrum) peakPosition(j int) float64 {
	if j == len(s.power)-1 {
		return float64(j)
	}
	side := 1
	if s.power[j-1] > s.power[j+1] {
		side = -1
	}
	peak, next := math.Sqrt(s.power[j]), math.Sqrt(s.power[j+side])
	return float64(j) + float64(side)*next/(peak+next)
}
