package scenario

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// envelopeProbability stays below ½, where the normal quantile changes sign.
var envelopeProbability = param.Range{Low: 1e-300, High: 0.4, Example: "0.001"}

func methodParameters() []Parameter {
	return []Parameter{
		number{
			field:  func(s *Scenario) *float64 { return &s.Precision },
			limits: param.Range{Low: 1e-6, High: 0.9, Example: "0.01 or 1%"}, unit: percent, step: param.By125,
		}.parameter(Parameter{
			Key: "precision", Label: "Precision", Group: MethodGroup, Help: "Stop when the ± is this small.",
		}),
		number{
			whole:  func(s *Scenario) *int64 { return &s.Replications },
			limits: param.Range{Low: 2, High: 1e15, Whole: true, Example: "1000"}, step: param.By125, zero: Auto, first: 1000,
		}.parameter(Parameter{
			Key: "replications", Label: "Replications", Group: MethodGroup,
			Help: "Run exactly this many, instead of stopping by precision.",
		}),
		seedParameter(Parameter{
			Key: "seed", Label: "Seed", Group: MethodGroup, Help: "The same seed gives the same numbers, on any number of cores.",
		}),
		number{
			field:  func(s *Scenario) *float64 { return &s.Confidence },
			limits: param.Range{Low: 0.5, High: 0.999999, Example: "0.95 or 95%"}, unit: percent, step: param.By(0.01),
		}.parameter(Parameter{Key: "confidence", Label: "Confidence", Group: MethodGroup,
			Help: "How often the interval should hold the true value."}),
		number{limits: param.Range{Low: 1e-3, High: 1e9, Example: "60s"}, zero: Auto, first: 10}.duration(Parameter{
			Key: "time", Label: "Time limit", Group: MethodGroup,
			Help: "Stop at this time. auto is a minute, or no limit with replications set.",
		}, func(s Scenario) time.Duration { return s.Time }, func(s *Scenario, limit time.Duration) error { s.Time = limit; return nil }),
		number{field: func(s *Scenario) *float64 { return &s.Epsilon }, limits: envelopeProbability,
			step: param.ByDecades}.parameter(Parameter{
			Key: "epsilon", Label: "Epsilon ε", Group: EnvelopeGroup,
			Help: "Chance of outlasting the busy period, or of passing the arrival envelope.",
		}),
		deltaParameter(Parameter{
			Key: "delta", Label: "Delta δ", Group: EnvelopeGroup,
			Help: "Chance of being above the DBAF at one instant. At most ε; auto equals it.",
		}),
	}
}

// deltaParameter has arrows that start from ε while δ is auto.
func deltaParameter(p Parameter) Parameter {
	p = number{field: func(s *Scenario) *float64 { return &s.Delta }, limits: envelopeProbability, zero: Auto}.parameter(p)
	p.nudge = func(s *Scenario, direction int) error {
		return p.number.store(s, p.Key, param.Tidy(param.ByDecades(s.EffectiveDelta(), direction)))
	}
	return p
}

// seedParameter keeps all 63 bits, which a float64 would not. It is a number only
// to sweeps, whose ranges reach the seeds that print without an exponent.
func seedParameter(p Parameter) Parameter {
	p.number = &number{
		read: func(s Scenario) float64 { return float64(s.Seed) }, limits: param.Range{High: 1e9 - 1, Whole: true, Example: "7"},
		sweep: sweepSeed,
	}
	p.get = func(s Scenario) string { return strconv.FormatInt(s.Seed, 10) }
	p.set = func(s *Scenario, text string) error {
		seed, err := strconv.ParseUint(strings.TrimSuffix(text, ".0"), 10, 63)
		if err != nil {
			return input.Errorf("seed %s is not a whole number from 0 to %d: give one such as 7", input.Quote(text), int64(math.MaxInt64))
		}
		s.Seed = int64(seed)
		return nil
	}
	p.check = func(s Scenario) error { return p.set(&s, p.get(s)) }
	p.nudge = func(s *Scenario, direction int) error { s.Seed += int64(direction); return nil }
	return p
}
