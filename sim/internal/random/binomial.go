package random

import "math"

// Binomial returns the number of successes in n trials of probability p, at a
// cost that does not grow with n. A p outside [0, 1] counts as the nearer end.
func (s *Stream) Binomial(n int64, p float64) int64 {
	const minRejectionMean = 16 // below it, inversion is quicker
	switch {
	case n <= 0 || !(p > 0):
		return 0
	case p > 0.5:
		return n - s.Binomial(n, 1-p)
	case float64(n)*p < minRejectionMean:
		return s.binomialByInversion(n, p)
	}
	return s.binomialByRejection(float64(n), p)
}

// binomialByInversion walks up the distribution from 0.
func (s *Stream) binomialByInversion(n int64, p float64) int64 {
	u, trials := s.Float64(), float64(n)
	if u < 1-trials*p { // Bernoulli's inequality: most small means need no power
		return 0
	}
	mass, odds := complementPower(p, n), p/(1-p)
	scaledOdds := (trials + 1) * odds
	k := int64(0)
	for u > mass && k < min(n, int64(len(reciprocals))) {
		u -= mass
		mass *= scaledOdds*reciprocals[k] - odds
		k++
	}
	return k
}

// reciprocals[k] is 1/(k+1), further than any mean left to inversion can reach.
var reciprocals = func() (table [96]float64) {
	for k := range table {
		table[k] = 1 / float64(k+1)
	}
	return table
}()

// complementPower returns (1−p)^n. Squaring is the faster way, but multiplies
// the rounding error of 1−p by n.
func complementPower(p float64, n int64) float64 {
	const maxSquared = 1 << 12 // which keeps twelve digits
	if n >= maxSquared {
		return math.Exp(float64(n) * math.Log1p(-p))
	}
	// Indexing by the bit avoids a branch that no processor could predict.
	power, square, factors := 1.0, 1-p, [2]float64{1}
	for ; n > 0; n >>= 1 {
		factors[1] = square
		power *= factors[n&1]
		square *= square
	}
	return power
}

// binomialByRejection is Hörmann's transformed rejection with a squeeze (BTRS;
// "The generation of binomial random variates", 1993), for np ≥ 10 and p ≤ ½.
// The constants are the paper's.
func (s *Stream) binomialByRejection(n, p float64) int64 {
	deviation := math.Sqrt(n * p * (1 - p))
	b := 1.15 + 2.53*deviation
	a := -0.0873 + 0.0248*b + 0.01*p
	for {
		u, v := s.Float64()-0.5, s.Float64()
		margin := 0.5 - math.Abs(u)
		k := math.Floor((2*a/margin+b)*u + n*p + 0.5)
		if k < 0 || k > n {
			continue
		}
		if margin >= 0.07 && v*b <= 0.92*b-4.2 {
			return int64(k)
		}
		if height := v * (2.83 + 5.1/b) * deviation / (a/(margin*margin) + b); underBinomial(height, n, p, k) {
			return int64(k)
		}
	}
}

// underBinomial reports whether height ≤ P(k)/P(mode).
func underBinomial(height, n, p, k float64) bool {
	mode, odds := math.Floor((n+1)*p), p/(1-p)
	distance := math.Abs(k - mode)
	const maxProductTerms = 15 // past which the squeeze is quicker than the product
	if distance <= maxProductTerms {
		numerator, denominator := 1.0, 1.0
		for i := min(k, mode) + 1; i <= max(k, mode); i++ {
			numerator *= (n + 1 - i) * odds
			denominator *= i
		}
		if k < mode {
			numerator, denominator = denominator, numerator
		}
		return height*denominator <= numerator
	}
	// Kachitvichyanukul and Schmeiser's squeeze round the normal curve.
	logHeight, variance := math.Log(height), n*p*(1-p)
	if distance < variance/2-1 {
		slack := distance / variance * (((distance/3+0.625)*distance+1.0/6)/variance + 0.5)
		if excess := logHeight + distance*distance/(2*variance); math.Abs(excess) > slack {
			return excess < 0
		}
	}
	return logHeight <= (k-mode)*math.Log(odds)+logFactorialRatio(mode, k)+logFactorialRatio(n-mode, n-k)
}

// logFactorialRatio returns log(a!/b!). For large arguments it subtracts
// Stirling's series term by term, since the two logarithms would cancel.
func logFactorialRatio(a, b float64) float64 {
	a, b = a+1, b+1
	const stirlingFrom = 100 // where two terms of the remainder keep thirteen digits
	if min(a, b) < stirlingFrom {
		logA, _ := math.Lgamma(a)
		logB, _ := math.Lgamma(b)
		return logA - logB
	}
	remainder := func(x float64) float64 { return (1.0/12 - 1/(360*x*x)) / x }
	return (a-0.5)*math.Log1p((a-b)/b) + (a-b)*(math.Log(b)-1) + remainder(a) - remainder(b)
}
