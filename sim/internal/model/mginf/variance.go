package mginf

import (
	"math"
	"slices"
	"sort"
	"sync"
)

// summedLags is how many lags are summed one by one before an integral takes over.
const summedLags = 256

// varianceCurve is v(t) = t·c(0) + 2 Σ (t-k)·c(k) over the lags 1 ≤ k ≤ t, for
// an autocovariance c(k) = Σ spectrum[n]·r(k)^(n+1).
type varianceCurve struct {
	law
	spectrum []float64
	sums     func() []lagSums
}

// lagSums are Σ c(k) and Σ k·c(k) over the lags below edge.
type lagSums struct{ edge, plain, weighted float64 }

func newVarianceCurve(l law, spectrum []float64) *varianceCurve {
	v := &varianceCurve{law: l, spectrum: spectrum}
	v.sums = sync.OnceValue(v.tabulate)
	return v
}

func (v *varianceCurve) covariance(lag float64) float64 {
	r, sum := v.correlation(lag), 0.0
	for _, share := range slices.Backward(v.spectrum) {
		sum = (sum + share) * r
	}
	return sum
}

func (v *varianceCurve) tabulate() []lagSums {
	last := lagSums{edge: 0.5}
	sums := []lagSums{last}
	for k := 1.0; k <= summedLags; k++ {
		c := v.covariance(k)
		last = lagSums{k + 0.5, last.plain + c, last.weighted + k*c}
		sums = append(sums, last)
	}
	const pieceRatio = 1.25 // short enough for three-point quadrature of a power law
	for last.edge < lastSlot {
		edge := math.Floor(pieceRatio*last.edge) + 0.5
		if kink := math.Floor(v.knee) + 0.5; last.edge < kink {
			edge = min(edge, kink)
		}
		last = v.extend(last, edge)
		sums = append(sums, last)
	}
	return sums
}

// extend adds the lags up to edge as an integral, by three-point Gauss–Legendre
// quadrature, with the first correction of Euler and Maclaurin.
func (v *varianceCurve) extend(s lagSums, edge float64) lagSums {
	middle, half := (s.edge+edge)/2, (edge-s.edge)/2
	offset := half * math.Sqrt(0.6)
	var c [3]float64
	for i, weight := range [3]float64{5.0 / 9, 8.0 / 9, 5.0 / 9} {
		lag := middle + float64(i-1)*offset
		c[i] = v.covariance(lag)
		s.plain += half * weight * c[i]
		s.weighted += half * weight * c[i] * lag
	}
	bend := (c[0] - 2*c[1] + c[2]) / (offset * offset)
	s.plain -= half * bend / 12
	s.weighted -= half * (middle*bend + (c[2]-c[0])/offset) / 12
	s.edge = edge
	return s
}

func (v *varianceCurve) at(t float64) float64 {
	sums, edge := v.sums(), math.Floor(t)+0.5
	s := sums[sort.Search(len(sums), func(i int) bool { return sums[i].edge > edge })-1]
	if s.edge < edge {
		s = v.extend(s, edge)
	}
	return t*v.covariance(0) + 2*(t*s.plain-s.weighted)
}
