package estimate

import "math"

// LogAdd returns log(e^a + e^b).
func LogAdd(a, b float64) float64 {
	high, low := max(a, b), min(a, b)
	if math.IsInf(low, -1) || math.IsInf(high, 1) {
		return high
	}
	return high + math.Log1p(math.Exp(low-high))
}

// LogNormalTail returns log Φ̄(z). Beyond 37, where erfc underflows, it takes
// the asymptotic series of Mills's ratio (Abramowitz and Stegun 26.2.12).
func LogNormalTail(z float64) float64 {
	if z < 37 {
		return math.Log(math.Erfc(z/math.Sqrt2) / 2)
	}
	r := 1 / (z * z)
	return -z*z/2 - math.Log(z*math.Sqrt(2*math.Pi)) + math.Log1p(r*(-1+r*(3+r*(-15+r*105))))
}
