// Package kernel holds the inner loops of Gaussian simulation: normal
// variates, a fast transform, and passes over a path. Each has AVX2 assembly,
// and the normal variates have AVX-512 too, written by the program in gen and
// chosen at run time. Each also has a twin in Go that agrees with it to rounding.
// The purego build tag leaves the assembly out.
package kernel

import "math"

// Lanes is the number of values in a vector, which is one AVX2 register. The passes over a path
// take slices of one length, a positive multiple of Lanes, unless they say otherwise.
const Lanes = 4

// Padded rounds a length up to a multiple of Lanes.
func Padded(length int) int { return (length + Lanes - 1) &^ (Lanes - 1) }

// Dot returns Σ a[i]·b[i] over a, which may have any length.
func Dot(a, b []float64) float64 { return dot(a, b[:len(a)]) }

// dotGo keeps four sums, so that an addition need not wait for the one before.
func dotGo(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	b = b[:len(a)]
	i := 0
	for ; i < len(a)-3; i += 4 {
		s0, s1, s2, s3 = s0+a[i]*b[i], s1+a[i+1]*b[i+1], s2+a[i+2]*b[i+2], s3+a[i+3]*b[i+3]
	}
	for ; i < len(a); i++ {
		s0 += a[i] * b[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// CorrelationLags is the number of sums that Correlate takes at once.
const CorrelationLags = 8 * Lanes

// Correlate sets dst[j] to Σ a[i]·b[i+j] over a, whose length is a positive
// multiple of CorrelationLags.
func Correlate(dst *[CorrelationLags]float64, a, b []float64) {
	correlate(dst, a, b[:len(a)+CorrelationLags-1])
}

// correlateGo takes eight lags at a time, so that their sums stay in registers.
func correlateGo(dst *[CorrelationLags]float64, a, b []float64) {
	for j := 0; j < len(dst); j += 8 {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for i, x := range a {
			y := (*[8]float64)(b[i+j:])
			s0, s1, s2, s3 = s0+x*y[0], s1+x*y[1], s2+x*y[2], s3+x*y[3]
			s4, s5, s6, s7 = s4+x*y[4], s5+x*y[5], s6+x*y[6], s7+x*y[7]
		}
		*(*[8]float64)(dst[j:]) = [8]float64{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}

// Lattice replaces a and b by a − κb and b − κa, the step of the
// Durbin–Levinson recursion. They may have any length.
func Lattice(a, b []float64, kappa float64) {
	whole := len(a) &^ (Lanes - 1)
	if whole > 0 {
		lattice(a[:whole], b[:whole], kappa)
	}
	latticeGo(a[whole:], b[whole:], kappa)
}

func latticeGo(a, b []float64, kappa float64) {
	b = b[:len(a)]
	for i := range a {
		a[i], b[i] = a[i]-kappa*b[i], b[i]-kappa*a[i]
	}
}

// Accumulate replaces x by its running sums.
func Accumulate(x []float64) { accumulate(x) }

func accumulateGo(x []float64) {
	sum := 0.0
	for i, value := range x {
		sum += value
		x[i] = sum
	}
}

// Covariances sets dst[i] to (own + variance[i] − apart[i])/2: the covariance
// of two variables, from their variances and that of their difference.
func Covariances(dst, variance, apart []float64, own float64) {
	covariances(dst, variance[:len(dst)], apart[:len(dst)], own)
}

func covariancesGo(dst, variance, apart []float64, own float64) {
	variance, apart = variance[:len(dst)], apart[:len(dst)]
	for i := range dst {
		dst[i] = (own + variance[i] - apart[i]) / 2
	}
}

// Minima are the least values in each lane (the index modulo Lanes), for a
// path and for its negative.
type Minima = [2][Lanes]float64

// Clearance finds the minima of (barrier − θ·twist ∓ path)·scale: how far a
// twisted path and its mirror image stay below a barrier.
func Clearance(least *Minima, path, barrier, twist, scale []float64, theta float64) {
	n := len(path)
	clearance(least, path, barrier[:n], twist[:n], scale[:n], theta)
}

func clearanceGo(least *Minima, path, barrier, twist, scale []float64, theta float64) {
	barrier, twist, scale = barrier[:len(path)], twist[:len(path)], scale[:len(path)]
	for lane := range uint(Lanes) {
		plain, mirrored := math.Inf(1), math.Inf(1)
		for i := lane; i < uint(len(path)); i += Lanes {
			// Comparisons are quicker than min, which must also order NaN and −0.
			room := barrier[i] - theta*twist[i]
			if value := (room - path[i]) * scale[i]; value < plain {
				plain = value
			}
			if value := (room + path[i]) * scale[i]; value < mirrored {
				mirrored = value
			}
		}
		least[0][lane], least[1][lane] = plain, mirrored
	}
}

// SumExp returns Σ exp(x[i]) as sum·exp(largest), so that nothing overflows.
// The largest of x must be finite.
func SumExp(x []float64) (sum, largest float64) { return sumExp(x) }

func sumExpGo(x []float64) (sum, largest float64) {
	const (
		// Terms below e^negligible cannot show beside the largest, which is 1.
		negligible = -50

		// Adding the rounder leaves a number's nearest integer in its lowest bits.
		rounder = 0x1.8p52
	)
	largest = x[0]
	for _, value := range x {
		if value > largest {
			largest = value
		}
	}
	for _, value := range x {
		y := value - largest
		if y < negligible {
			continue
		}
		// exp(y) = 2^(k/tableSize)·exp(r), with r small enough for four terms.
		rounded := y*(tableSize/math.Ln2) + rounder
		k, r := math.Float64bits(rounded), y-(rounded-rounder)*(math.Ln2/tableSize)
		power := math.Float64frombits(powerTable[k%tableSize] + k>>tableBits<<mantissaBits)
		sum += power * (1 + r + r*r*(1.0/2+r*(1.0/6+r*(1.0/24))))
	}
	return sum, largest
}

// Affine sets dst[i] to offset + scale·x[i], over dst, which may have any length.
func Affine(dst, x []float64, scale, offset float64) {
	whole := len(dst) &^ (Lanes - 1)
	if whole > 0 {
		affine(dst[:whole], x[:whole], scale, offset)
	}
	affineGo(dst[whole:], x[whole:], scale, offset)
}

func affineGo(dst, x []float64, scale, offset float64) {
	for i, value := range x[:len(dst)] {
		dst[i] = offset + scale*value
	}
}
