package sim

// The rows of the parameter table that are more than a plain number or word.

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
)

func utilisation(s Scenario) float64 {
	if s.Load != 0 {
		return s.Load
	}
	return s.meanRate() / s.totalService()
}

func stepMean(s Scenario, mean float64, direction int) float64 {
	if s.Load > 0 {
		return byTenths(s, mean, direction)
	}
	scale := float64(s.Sources) / s.share()
	return nextMultiple(mean, tenthOf(max(math.Abs(s.service()/scale-mean), mean/100, smallestWork), direction), direction)
}

func correlationSpan(s Scenario) span {
	if s.model().longRangeOnly {
		return unitInterval
	}
	return span{low: -1, high: 1, open: true, example: "0.8"}
}

func normaliseUnit(text string) (string, error) {
	if text == "" || text == "none" {
		return "", nil
	}
	return choose("unit", text, []string{bytesUnit, unknownUnit, assumedBytes, "none"})
}

func modelParameter(p Parameter) Parameter {
	p = choiceParameter(p, func(s *Scenario) *string { return &s.Model }, modelNames)
	p.set = func(s *Scenario, text string) error {
		m, err := findModel(text)
		if err != nil {
			return err
		}
		return switchModel(s, m.name)
	}
	p.nudge = func(s *Scenario, direction int) error { return browseModel(s, cycle(modelNames(), s.Model, direction)) }
	return p
}

func estimatorParameter(p Parameter) Parameter {
	p = choiceParameter(p, func(s *Scenario) *string { return &s.Estimator }, estimatorNames)
	p.nudge = func(s *Scenario, direction int) error {
		s.Estimator = cycle(append([]string{auto}, s.estimators()...), s.Estimator, direction)
		return nil
	}
	return p
}

func (s Scenario) hurst() float64 {
	if hurst := s.model().hurst; hurst != nil {
		return hurst(s)
	}
	return s.Hurst
}

func hurstParameter(p Parameter) Parameter {
	p.derived = func(s Scenario) bool { return s.model().hurst != nil }
	return numeric{
		read: Scenario.hurst,
		write: func(s *Scenario, hurst float64) error {
			if m := s.model(); m.setHurst != nil {
				return m.setHurst(s, hurst)
			} else if m.hurst == nil {
				s.Hurst = hurst
			}
			return nil
		},
		span: func(s Scenario) span {
			if s.model().longRangeOnly {
				return span{low: 0.5, high: 1, open: true, example: "0.7"}
			}
			return unitInterval
		},
		step: by(0.01),
	}.parameter(p)
}

// horizonParameter is a number of slots, steady, or a multiple of k* such as 2k*.
func horizonParameter(p Parameter) Parameter {
	p = numeric{
		read:  func(s Scenario) float64 { return float64(s.Horizon) },
		write: func(s *Scenario, x float64) error { s.Horizon, s.HorizonScale = int64(x), 0; return nil },
		span:  fixed(span{low: 1, high: 1e15, whole: true, example: "500"}), unit: slots, step: byWholeTenths, zero: "steady", first: 500,
	}.parameter(p)
	inSlots, scales := p, span{low: 0.01, high: 1000, example: "2k*"}
	p.get = func(s Scenario) string {
		if s.HorizonScale != 0 {
			return formatExact(s.HorizonScale) + "k*"
		}
		return inSlots.get(s)
	}
	p.show = nil
	p.check = func(s Scenario) error {
		if s.HorizonScale != 0 {
			return scales.check("horizon, as a multiple of k*,", s.HorizonScale)
		}
		return inSlots.check(s)
	}
	p.set = func(s *Scenario, text string) error {
		multiple, scaled := strings.CutSuffix(text, "k*")
		if !scaled {
			return inSlots.set(s, text)
		}
		if multiple == "" {
			multiple = "1"
		}
		scale, err := numeric{span: fixed(scales)}.parse(s, p.Key, multiple)
		if err == nil {
			s.Horizon, s.HorizonScale = Steady, scale
			err = scales.check("horizon, as a multiple of k*,", scale)
		}
		return err
	}
	p.nudge = func(s *Scenario, direction int) error {
		if s.HorizonScale == 0 {
			return inSlots.nudge(s, direction)
		}
		s.HorizonScale = roundTo(byTenths(*s, s.HorizonScale, direction), 12)
		return nil
	}
	return p
}

func perSourceParameter(p Parameter) Parameter {
	p.choices = words("true", "false")
	p.get = func(s Scenario) string { return strconv.FormatBool(s.PerSource) }
	p.show = func(s Scenario) string { return map[bool]string{true: "yes", false: "no"}[s.PerSource] }
	p.check = func(Scenario) error { return nil }
	p.set = func(s *Scenario, text string) error {
		word, err := choose(p.Key, text, []string{"true", "false", "yes", "no"})
		s.PerSource = word == "true" || word == "yes"
		return err
	}
	// The arrows restate the same queue in the other terms.
	p.nudge = func(s *Scenario, _ int) error {
		before := s.share()
		s.PerSource = !s.PerSource
		for _, amount := range []*float64{&s.Service, &s.Buffer, &s.DropAt} {
			*amount = roundTo(*amount*before/s.share(), 14)
		}
		return nil
	}
	return p
}

func dropAtParameter(p Parameter) Parameter {
	p = numeric{
		field: func(s *Scenario) *float64 { return &s.DropAt },
		span:  fixed(span{low: smallestWork, high: largestWork, example: "150"}), unit: work, zero: "never",
	}.parameter(p)
	p.nudge = func(s *Scenario, direction int) error {
		if !s.finite() {
			s.DropAt = roundTo(2*max(s.Buffer, s.service()), 2)
		} else if s.DropAt = roundTo(byTenths(*s, s.DropAt, direction), 12); s.DropAt <= s.Buffer {
			s.DropAt = 0
		}
		return nil
	}
	return p
}

func deltaParameter(p Parameter, probability func(Scenario) span) Parameter {
	p = numeric{field: func(s *Scenario) *float64 { return &s.Delta }, span: probability, zero: auto}.parameter(p)
	p.nudge = func(s *Scenario, direction int) error {
		return p.numeric.store(s, p.Key, roundTo(byDecades(*s, s.delta(), direction), 12))
	}
	return p
}

// seedParameter keeps all 63 bits, which a float64 would not.
func seedParameter(p Parameter) Parameter {
	refuse := func(text string) error {
		return input.Errorf("seed %s is not a whole number from 0 to %d: give one such as 7", input.Quote(text), int64(math.MaxInt64))
	}
	// A sweep's range may be made of the smaller ones.
	p.numeric = &numeric{read: func(s Scenario) float64 { return float64(s.Seed) }, span: fixed(span{high: 1e9 - 1, whole: true, example: "7"})}
	p.get = func(s Scenario) string { return strconv.FormatInt(s.Seed, 10) }
	p.set = func(s *Scenario, text string) error {
		seed, err := strconv.ParseUint(strings.TrimSuffix(text, ".0"), 10, 63)
		if err != nil {
			return refuse(text)
		}
		s.Seed = int64(seed)
		return nil
	}
	p.check = func(s Scenario) error { return p.set(&s, p.get(s)) }
	p.nudge = func(s *Scenario, direction int) error { s.Seed += int64(direction); return nil }
	return p
}

// setSlot keeps a fitted model from being read at another time scale.
func setSlot(s *Scenario, slot time.Duration) error {
	if s.fitted() && s.Slot > 0 && slot != s.Slot {
		return input.Errorf("slot %s is not the %s that this model was fitted at: fit the trace again with that --slot",
			seconds.format(*s, slot.Seconds()), s.ShowSlots(1))
	}
	s.Slot = slot
	return nil
}

func durationParameter(p Parameter, get func(Scenario) time.Duration, set func(*Scenario, time.Duration) error, n numeric) Parameter {
	n.read = func(s Scenario) float64 { return get(s).Seconds() }
	n.write = func(s *Scenario, x float64) error { return set(s, time.Duration(math.Round(x*1e9))) }
	n.unit, n.step = seconds, byLadder
	p = n.parameter(p)
	p.get = func(s Scenario) string {
		if get(s) == 0 {
			return n.zero
		}
		return formatExact(float64(get(s))/1e9) + "s"
	}
	return p
}
