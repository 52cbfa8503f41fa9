package scenario

import (
	"cmp"
	"math"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
)

func queueParameters() []Parameter {
	return []Parameter{
		withParameter(Parameter{
			Key: file.ClassesKey, Label: "With", stage: lawStage,
			Help: "Another class of traffic on the link, as '[PRESET|FILE] [flags]'; may be repeated. none removes those of a file.",
		}),
		aheadParameter(Parameter{
			Key: file.AheadKey, Label: "Ahead", stage: lawStage,
			Help: "A class that is served before this one, in the words of --with; may be repeated, highest first.",
		}),
		priorityParameter(Parameter{
			Key: priorityKey, Label: "Priority",
			Help: "Another class's place in the order of service, ahead of class 1. The lowest number goes first.",
		}),
		capacityParameter(Parameter{
			Key: file.CapacityKey, Label: "Capacity", stage: lawStage,
			Help: "A trace of the work that the link can serve in each slot, as 'FILE [flags]'. It replaces the service.",
		}),
		perSourceParameter(Parameter{
			Key: "per-source", Label: "Per source", Help: "Whether service and buffer are per source, and so grow with n.",
		}),
		switchParameter(Parameter{
			Key: "loss", Label: "Loss",
			Help: "Make b the size of a buffer that drops the excess, and the answer the fraction of work lost.",
		}, func(s *Scenario) *bool { return &s.Loss }),
		dropAtParameter(Parameter{
			Key: "drop-at", Label: "Drop at", uses: func(s Scenario) bool { return !s.Loss },
			Help: "Size of a finite buffer that drops the excess. Results are then long-run averages.",
		}),
		choiceParameter(Parameter{
			Key: "subset", Label: "Split on", Group: MethodGroup,
			Help: "What splitting watches: the queue length, or the lengths of the current bursts.",
			uses: func(s Scenario) bool { return s.Finite() && len(s.linkFamily().subsets) > 1 },
		}, func(s *Scenario) *string { return &s.Subset }, func() []string {
			return unionOverModels(func(m model) []string { return m.subsets })
		}),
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
		read:   func(s Scenario) float64 { return float64(s.Horizon.Slots) },
		write:  func(s *Scenario, x float64) error { s.Horizon = Horizon{Slots: int64(x)}; return nil },
		limits: param.Range{Low: 1, High: MaxHorizon, Whole: true, Example: "500"},
		unit:   slots, step: param.ByWholeTenths, zero: "steady", first: firstHorizon, sweep: sweepHorizon,
	}.parameter(p)
	inSlots, scales := p, param.Range{Low: 0.01, High: 1000, Example: "2k*"}
	p.get = func(s Scenario) string {
		if s.Horizon.Scale != 0 {
			return param.Exact(s.Horizon.Scale) + "k*"
		}
		return inSlots.get(s)
	}
	p.show = nil
	p.check = func(s Scenario) error {
		if s.Horizon.Scale != 0 {
			return scales.Check(scaleName, s.Horizon.Scale)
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
		s.Horizon = Horizon{Scale: scale}
		return scales.Check(scaleName, scale)
	}
	p.nudge = func(s *Scenario, direction int) error {
		if s.Horizon.Scale == 0 {
			return inSlots.nudge(s, direction)
		}
		s.Horizon.Scale = param.Tidy(param.ByTenths(s.Horizon.Scale, direction))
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
		restate := func(work float64) float64 { return numeric.Round(work*before/s.TotalsFactor(), conversionDigits) }
		s.Service = restate(s.Service)
		for _, a := range []*Amount{&s.Level, &s.DropAt} {
			if a.In == InWork {
				a.Value = restate(a.Value)
			}
		}
		return nil
	}
	return p
}
