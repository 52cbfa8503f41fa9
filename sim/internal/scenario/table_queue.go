package scenario

import (
	"cmp"
	"math"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func queueParameters() []Parameter {
	return []Parameter{
		withParameter(Parameter{
			Key: file.ClassesKey, Label: "With", stage: lawStage,
			Help: "Another class of traffic on the link, as '[PRESET|FILE] [flags]'; may be repeated. none removes those of a file.",
		}),
		perSourceParameter(Parameter{
			Key: "per-source", Label: "Per source", Help: "Whether service and buffer are per source, and so grow with n.",
		}),
		switchParameter(Parameter{
			Key: "loss", Label: "Loss", Help: "Make b the size of a buffer that drops the excess, and the answer the fraction of work lost.",
		}, func(s *Scenario) *bool { return &s.Loss }),
		dropAtParameter(Parameter{
			Key: "drop-at", Label: "Drop at", stage: bufferStage, uses: func(s Scenario) bool { return !s.Loss },
			Help: "Size of a finite buffer that drops the excess. Results are then long-run averages.",
		}),
		choiceParameter(Parameter{
			Key: "subset", Label: "Split on", Group: MethodGroup,
			Help: "What splitting watches: the queue length, or the lengths of the current bursts.",
			uses: func(s Scenario) bool { return s.Finite() && len(s.linkFamily().subsets) > 1 },
		}, func(s *Scenario) *string { return &s.Subset }, func() []string { return unionOverModels(func(m model) []string { return m.subsets }) }),
	}
}

func utilisation(s Scenario) float64 {
	if s.Load != 0 {
		return s.Load
	}
	return s.MeanRate() / s.TotalService()
}

// minSpareShare keeps the steps of a rate from vanishing as the load nears 1.
const minSpareShare = 0.01

// stepService steps by a tenth of the gap between the service and the mean,
// which is what the overflow probability responds to.
func stepService(s Scenario, service float64, direction int) float64 {
	spare := math.Abs(s.TotalService()-s.MeanRate()) / s.TotalsFactor()
	if spare == 0 {
		return param.ByTenths(service, direction)
	}
	return param.ByTenthOf(max(spare, minSpareShare*math.Abs(service)), service, direction)
}

// horizonParameter is a number of slots, steady, or a multiple of k* such as 2k*.
func horizonParameter(p Parameter) Parameter {
	const scaleName = "horizon, as a multiple of k*,"
	p = number{
		read:   func(s Scenario) float64 { return float64(s.Horizon) },
		write:  func(s *Scenario, x float64) error { s.Horizon, s.HorizonScale = int64(x), 0; return nil },
		limits: param.Range{Low: 1, High: MaxHorizon, Whole: true, Example: "500"},
		unit:   slots, step: param.ByWholeTenths, zero: "steady", first: firstHorizon, sweep: sweepHorizon,
	}.parameter(p)
	inSlots, scales := p, param.Range{Low: 0.01, High: 1000, Example: "2k*"}
	p.get = func(s Scenario) string {
		if s.HorizonScale != 0 {
			return param.Exact(s.HorizonScale) + "k*"
		}
		return inSlots.get(s)
	}
	p.show = nil
	p.check = func(s Scenario) error {
		if s.HorizonScale != 0 {
			return scales.Check(scaleName, s.HorizonScale)
		}
		return inSlots.check(s)
	}
	p.set = func(s *Scenario, text string) error {
		multiple, scaled := strings.CutSuffix(text, "k*")
		if !scaled {
			return inSlots.set(s, text)
		}
		scale, err := number{limits: scales}.parse(s, p.Key, cmp.Or(multiple, "1"))
		if err != nil {
			return err
		}
		s.Horizon, s.HorizonScale = traffic.Steady, scale
		return scales.Check(scaleName, scale)
	}
	p.nudge = func(s *Scenario, direction int) error {
		if s.HorizonScale == 0 {
			return inSlots.nudge(s, direction)
		}
		s.HorizonScale = param.Tidy(param.ByTenths(s.HorizonScale, direction))
		return nil
	}
	return p
}

// firstHorizon, in slots, stands in for a steady horizon where a number is needed.
const firstHorizon = 500

// perSourceParameter has arrows that restate the same queue in the other terms.
func perSourceParameter(p Parameter) Parameter {
	p = switchParameter(p, func(s *Scenario) *bool { return &s.PerSource })
	p.nudge = func(s *Scenario, _ int) error {
		before := s.TotalsFactor()
		s.PerSource = !s.PerSource
		for _, amount := range []*float64{&s.Service, &s.Buffer, &s.DropAt} {
			*amount = numeric.Round(*amount*before/s.TotalsFactor(), conversionDigits)
		}
		return nil
	}
	return p
}

// dropAtParameter has arrows that keep the size above b, and turn it off below that.
func dropAtParameter(p Parameter) Parameter {
	p = number{
		field:  func(s *Scenario) *float64 { return &s.DropAt },
		limits: param.Range{Low: param.MinWork, High: param.MaxWork, Example: "150"}, unit: work, zero: "never", sweep: sweepDropAt,
	}.parameter(p)
	p.nudge = func(s *Scenario, direction int) error {
		if s.DropAt == 0 {
			s.DropAt = firstDropAt(*s)
		} else if s.DropAt = param.Tidy(param.ByTenths(s.DropAt, direction)); s.DropAt <= s.Buffer {
			s.DropAt = 0
		}
		return nil
	}
	return p
}

func firstDropAt(s Scenario) float64 { return numeric.Round(2*max(s.Buffer, s.EffectiveService()), 2) }
