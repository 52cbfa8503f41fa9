package sim

import "math"

// stepper returns the next round value above x, or below it for a negative direction.
type stepper func(s Scenario, x float64, direction int) float64

// nextMultiple is the nearest multiple of size beyond x.
func nextMultiple(x, size float64, direction int) float64 {
	const dust = 1e-6
	if direction > 0 {
		return (math.Floor(x/size+dust) + 1) * size
	}
	return (math.Ceil(x/size-dust) - 1) * size
}

// tenthOf is a round step of about a tenth of size. It looks slightly ahead, so
// that a step down undoes a step up.
func tenthOf(size float64, direction int) float64 {
	size *= 1 + 1e-6*float64(direction)
	decade := math.Pow(10, math.Floor(math.Log10(size)))
	switch leading := size / decade; {
	case leading < 2:
		return decade / 10
	case leading < 5:
		return decade / 5
	}
	return decade / 2
}

func by(size float64) stepper {
	return func(_ Scenario, x float64, direction int) float64 { return nextMultiple(x, size, direction) }
}

func byTenths(_ Scenario, x float64, direction int) float64 {
	if x == 0 {
		return 0.1 * float64(direction)
	}
	return nextMultiple(x, tenthOf(math.Abs(x), direction), direction)
}

func byWholeTenths(_ Scenario, x float64, direction int) float64 {
	return nextMultiple(x, max(1, tenthOf(max(x, 1), direction)), direction)
}

// bySpareCapacity steps a rate by a tenth of the gap between service and the
// mean, which is what the overflow probability responds to.
func bySpareCapacity(s Scenario, x float64, direction int) float64 {
	gap := math.Abs(s.totalService()-s.meanRate()) / s.share()
	if gap == 0 {
		return byTenths(s, x, direction)
	}
	return nextMultiple(x, tenthOf(max(gap, math.Abs(x)/100), direction), direction)
}

// byLadder steps through 1, 2 and 5 times the powers of ten.
func byLadder(_ Scenario, x float64, direction int) float64 {
	const dust = 1e-9
	decade := math.Pow(10, math.Floor(math.Log10(x)+dust))
	rungs := []float64{0.5, 1, 2, 5, 10}
	for i := range rungs {
		if direction < 0 {
			i = len(rungs) - 1 - i
		}
		if (rungs[i]-x/decade)*float64(direction) > dust {
			return rungs[i] * decade
		}
	}
	return x
}

func byDecades(_ Scenario, x float64, direction int) float64 {
	return math.Pow(10, nextMultiple(math.Log10(x), 1, direction))
}
