package sim

import (
	"cmp"
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// DefaultTarget is the probability, or the fraction lost, to size for if none is given.
const DefaultTarget = "1e-6"

// ParseTarget reads the probability, or the fraction lost, that a link is to meet.
// An empty text is [DefaultTarget].
func ParseTarget(text string) (Magnitude, error) {
	target, err := ParseMagnitude(cmp.Or(text, DefaultTarget))
	log := target.log()
	if err != nil || !(log < 0) || math.IsInf(log, -1) {
		return noMagnitude, input.Errorf("target %s is not a probability above 0 and below 1: give one such as %s",
			input.Quote(text), DefaultTarget)
	}
	return target, nil
}
