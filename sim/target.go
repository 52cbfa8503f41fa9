package sim

import (
	"cmp"
	"math"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// DefaultTarget is the probability, or the fraction lost, to size for if none is given.
const DefaultTarget = "1e-6"

// ParseTarget reads the probability, or the fraction lost, that a link is to meet. A percentage
// of 90 or more is the share that must be fine, so 99.99% is 1e-4. An empty text is [DefaultTarget].
func ParseTarget(text string) (Magnitude, error) {
	const leastAvailability = 0.9
	target, err := ParseMagnitude(cmp.Or(text, DefaultTarget))
	if share := target.Float64(); strings.Contains(text, "%") && share >= leastAvailability && share < 1 {
		// A float64 near 1 has 15 decimals, so the rest of the difference is rounding.
		target = Magnitude{digits: numeric.Round(math.Round((1-share)*1e15)/1e15, 15)}
	}
	log := target.log()
	if err != nil || !(log < 0) || math.IsInf(log, -1) {
		return noMagnitude, input.Errorf("target %s is not a probability above 0 and below 1: give one such as %s, "+
			"or the share that must be fine, such as 99.99%%", input.Quote(text), DefaultTarget)
	}
	return target, nil
}
