package solve

import (
	"fmt"
	"math"

	"github.com/burstlab/burstlab/sim/internal/envelope"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// stateRoot turns a crossing into a value that the variable can take, and its interval.
func (z *Solver) stateRoot(c crossing) {
	v, s := z.search.variable, z.Scenario
	half := envelope.Deviations((1-s.Confidence)/2) * c.stdError
	risky, x, safe := v.at(c.position-half), v.at(c.position), v.at(c.position+half)
	if unit := s.WorkUnit(); z.Key == "service" && unit > 0 && z.kStar >= 1 && !s.Loss {
		// P falls in jumps, where service times k* passes a whole unit of work.
		jump := unit / z.kStar / s.TotalsFactor()
		risky, safe = v.clamp(risky-jump), v.clamp(safe+jump)
	}
	value := v.safeSide(x)
	if near := v.nearest(x); near != value && (near-risky)*v.safer() >= 0 {
		value = near
		z.Notes = append(z.Notes,
			"The answer at this value is too close to the target to tell them apart; the interval's other end is safe.")
	}
	risky, safe = v.safeSide(risky), v.safeSide(safe)
	// Keep two digits of the interval's width, where a float64 has that many.
	if digits := 2 + math.Ceil(math.Log10(value/math.Abs(safe-risky))); v.step == 0 && digits >= 1 && digits < 15 {
		value, risky, safe = numeric.Round(value, int(digits)), numeric.Round(risky, int(digits)), numeric.Round(safe, int(digits))
	}
	z.Value, z.Low, z.High, z.Solved = value, min(risky, safe), max(risky, safe), v.with(value)
	if z.Key == "sources" && s.PerSource {
		z.Notes = append(z.Notes,
			"The link grows with the sources, so this is the fewest that meet the target. Turn per-source off for a fixed link.")
	}
}

// stateEnd states a target that the whole range meets, or that none of it does.
func (z *Solver) stateEnd(end ending, last probe) {
	v := z.search.variable
	if end == unreachable {
		answer := "P"
		if z.Scenario.Loss {
			answer = "the loss"
		}
		z.Value, z.Solved, z.Unreachable = math.NaN(), z.Scenario, true
		z.Notes = append(z.Notes,
			fmt.Sprintf("The target cannot be met: %s is %s even with %s.", answer, param.FromLog(last.logP, 3), z.phrase(v.safest)))
		return
	}
	z.Value, z.Low, z.High, z.Solved = v.riskiest, v.riskiest, v.riskiest, v.with(v.riskiest)
	if z.Safer() < 0 && v.riskiest < scenario.MaxSources {
		z.Notes = append(z.Notes, "The load sets this limit: one more source would miss the target whatever the buffer.")
		return
	}
	z.Notes = append(z.Notes, fmt.Sprintf("The target is met even with %s.", z.phrase(v.riskiest)))
}

func (z *Solver) phrase(x float64) string {
	switch {
	case z.Key == "sources" && x == 1:
		return "one source"
	case z.Key == "buffer" && x == 0:
		return "no buffer"
	case z.Key == "delay":
		return "a delay of " + z.Scenario.ShowSlots(x)
	case z.Key == "buffer" && x == param.MaxWork:
		return "the largest buffer"
	case z.Key == "service":
		return "a service of " + z.Scenario.ShowRate(x)
	}
	return z.Key + " " + param.Short(x)
}
