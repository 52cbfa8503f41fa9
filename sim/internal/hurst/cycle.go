package hurst

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// repeatsAfter reports whether the series is much more like itself a period later
// than half a period later. Two or three days are too few for a daily cycle to
// stand out in the spectrum, but where the period is known this still shows it.
func (s series) repeatsAfter(period float64) bool {
	const (
		minPeriod      = 4   // slots
		minCorrelation = 0.5 // at a lag of one period
		minContrast    = 0.6 // of that with the one at half a period; long memory makes it negative
		blocksInPeriod = 24  // sums over these take out the noise of single slots
	)
	if period < minPeriod || 2*period > float64(len(s.x)) {
		return false
	}
	block := max(1, int(period/blocksInPeriod))
	correlation := func(lag float64) float64 {
		shift := int(math.Round(lag))
		later := series{s.x[shift:], s.path[shift:]}.sums(block)
		return stat.Correlation(s.sums(block)[:len(later)], later, nil)
	}
	whole := correlation(period)
	return whole > minCorrelation && whole-correlation(period/2) > minContrast
}

// cycle returns the period, in slots, of the strongest peak that stands clear
// of its neighbours and holds enough of the variance to matter, or 0. The
// neighbours are first levelled by the power law with the given H.
func (s spectrum) cycle(h float64) float64 {
	const (
		minShare    = 0.02  // of the variance
		falseAlarms = 0.002 // the chance of finding a cycle in a series that has none
	)
	threshold, strongest := minShare*float64(s.size)/2, 0
	for j := 1; j < len(s.power); j++ {
		if s.power[j] <= threshold {
			continue
		}
		// Low frequencies, where daily cycles are, get more of the allowance.
		allowance := falseAlarms / (float64(j) * (1 + math.Log(float64(len(s.power)))))
		if s.peakChance(j, h) < allowance {
			threshold, strongest = s.power[j], j
		}
	}
	if strongest == 0 {
		return 0
	}
	return float64(s.size) / s.fundamental(s.peakPosition(strongest), h)
}

// fundamental returns the lowest peak of which the one at position is a harmonic.
// In a pattern with one large value, such as video's frames, any may be the strongest.
func (s spectrum) fundamental(position, h float64) float64 {
	const (
		maxHarmonic = 30   // half the frames of a long group of pictures
		minOrdinate = 32   // below this, the places to look at are too close together
		maxChance   = 1e-5 // that noise makes such a peak; small, as many places are tried
	)
	for k := min(maxHarmonic, math.Floor(position/minOrdinate)); k >= 2; k-- {
		if s.peakChance(int(math.Round(position/k)), h) < maxChance {
			return position / k
		}
	}
	return position
}

// peakChance is the probability that an ordinate exceeds the median of its w
// neighbours by the factor t seen at j. Ordinates are independent exponentials,
// for which that is Π (w − i)/(w − i + t) over the ranks i up to the median.
func (s spectrum) peakChance(j int, h float64) float64 {
	const reach = 16 // neighbours on each side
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
