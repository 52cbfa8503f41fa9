package random

import "math"

// poissonRejectionFrom is the least mean for which Hörmann's hat is valid.
const poissonRejectionFrom = 10

// Poisson returns a Poisson variate with a mean in [0, 1e15]. Gonum's never
// returns 0 from a mean of 10 on.
func (s *Stream) Poisson(mean float64) int64 {
	if mean >= poissonRejectionFrom {
		return s.poissonByRejection(mean)
	}
	u := s.Float64()
	if u < 1-mean { // below e^-mean, which saves computing it
		return 0
	}
	const negligibleMass = 0x1p-70 // ends the walk if rounding has left u above the total
	var count int64
	for mass := math.Exp(-mean); u > mass && mass > negligibleMass; mass *= mean / float64(count) {
		u -= mass
		count++
	}
	return count
}

// poissonByRejection is algorithm PTRS of Hörmann, "The transformed rejection
// method for generating Poisson random variables" (1993). The constants are the paper's.
func (s *Stream) poissonByRejection(mean float64) int64 {
	b := 0.931 + 2.53*math.Sqrt(mean)
	a := -0.059 + 0.02483*b
	for {
		u, v := s.Float64()-0.5, s.Float64()
		margin := 0.5 - math.Abs(u)
		count := math.Floor((2*a/margin+b)*u + mean + 0.43)
		if margin >= 0.07 && v <= 0.9277-3.6224/(b-2) {
			return int64(count)
		}
		if count < 0 || (margin < 0.013 && v > margin) {
			continue
		}
		if math.Log(v*(1.1239+1.1328/(b-3.4))/(a/(margin*margin)+b)) <= LogPoissonMass(count, mean) {
			return int64(count)
		}
	}
}

// LogPoissonMass returns log P(N = count) for a Poisson N. Large counts take
// Stirling's series around the mean, where the textbook form cancels.
func LogPoissonMass(count, mean float64) float64 {
	const stirlingFrom = 32 // where three terms of the remainder keep thirteen digits
	if count < stirlingFrom {
		logFactorial, _ := math.Lgamma(count + 1)
		return count*math.Log(mean) - mean - logFactorial
	}
	r := 1 / (count * count)
	deviance := count*math.Log1p((count-mean)/mean) - (count - mean)
	return -deviance - math.Log(2*math.Pi*count)/2 - (1.0/12-r*(1.0/360-r/1260))/count
}
