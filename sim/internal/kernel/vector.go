// Package kernel holds the inner loops of Gaussian simulation: normal
// variates, a fast transform, and passes over a path. Each has AVX2 assembly,
// written by the program in gen and chosen at run time, and a twin in Go that
// agrees with it to rounding. The purego build tag leaves the assembly out.
package kernel

import "math"

// Lanes is the number of values in a vector register. The passes over a path
// take slices of one length, a positive multiple of Lanes, unless they say otherwise.
const Lanes = 4

// Padded rounds a length up to a multiple of Lanes.
func Padded(length int) int { return (length + Lanes - 1) &^ (Lanes - 1) }

// Dot returns Σ a[i]·b[i] over a, which may have any length.
func Dot(a, b []float64) float64 { return dot(a, b[:len(a)]) }

func dotGo(a, b []float64) float64 {
	var even, odd float64
	i := 0
	for ; i+1 < len(a); i += 2 {
		even += a[i] * b[i]
		odd += a[i+1] * b[i+1]
	}
	if i < len(a) {
		even += a[i] * b[i]
	}
	return even + odd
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
	for lane := range Lanes {
		plain, mirrored := math.Inf(1), math.Inf(1)
		for i := lane; i < len(path); i += Lanes {
			room := barrier[i] - theta*twist[i]
			plain = min(plain, (room-path[i])*scale[i])
			mirrored = min(mirrored, (room+path[i])*scale[i])
		}
		least[0][lane], least[1][lane] = plain, mirrored
	}
}

// SumExp returns Σ exp(x[i]) as sum·exp(largest), so that nothing overflows.
// The largest of x must be finite.
func SumExp(x []float64) (sum, largest float64) { return sumExp(x) }

func sumExpGo(x []float64) (sum, largest float64) {
	largest = x[0]
	for _, value := range x {
		largest = max(largest, value)
	}
	for _, value := range x {
		sum += math.Exp(value - largest)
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
	for i := range dst {
		dst[i] = offset + scale*x[i]
	}
}
