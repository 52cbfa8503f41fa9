package scenario

import (
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// extraParameters are the units, and what a fit records about its trace.
func extraParameters() []Parameter {
	return []Parameter{
		number{limits: param.Range{Low: 1e-9, High: 1e9, Example: "10ms"}, zero: "none", first: 0.01}.duration(Parameter{
			Key: "slot", Label: "Slot", stage: unitStage,
			Help: "The length of a slot, such as 10ms. With it, service may be given as 100Mbit/s.",
		}, func(s Scenario) time.Duration { return s.Slot }, setSlot),
		textParameter(Parameter{
			Key: "unit", Label: "Unit", Group: ExtraGroup, stage: unitStage, Help: "bytes, if work is in bytes and should be shown so.",
		}, func(s *Scenario) *string { return &s.Unit }, normaliseUnit),
		number{
			field: func(s *Scenario) *float64 { return &s.HurstError }, limits: param.Range{High: 0.5, Example: "0.02"},
			step: param.By(0.01),
		}.parameter(Parameter{
			Key: "hurst-error", Label: "H error", Group: ExtraGroup,
			Help: "Half-width of H's interval. Sizing also answers at both of its ends.",
		}),
		number{
			field:  func(s *Scenario) *float64 { return &s.RelativeBias },
			limits: param.Range{Low: 1e-12, High: 0.9, Example: "0.05"}, unit: percent, step: param.By125,
		}.parameter(Parameter{
			Key: "relative-bias", Label: "k0 bias", Group: ExtraGroup, modelSpecific: true,
			Help: "The relative bias for which theory gives the horizon k0.",
		}),
		valueParameter(Parameter{
			Key: "measured", Label: "Measured", Group: ExtraGroup,
			Help: "service:level:p points of a trace's own queue, to check the model against.",
		}, func(s *Scenario) *memo.Interned[[]Point] { return &s.Measured }, MeasuredOf, NewMeasured, ""),
		textParameter(Parameter{
			Key: "caveat", Label: "Caveat", Group: ExtraGroup, Help: "A doubt about the model, which every result repeats.",
		}, func(s *Scenario) *string { return &s.Caveat }, func(text string) (string, error) { return input.Printable(text), nil }),
	}
}

// setSlot keeps a trace or a fitted model from being read at another time scale.
func setSlot(s *Scenario, slot time.Duration) error {
	if s.copiesTrace() && s.Slot > 0 && slot != s.Slot {
		return input.Errorf("slot %s is not the %s that this trace was read at: open the trace itself with that --slot",
			seconds.format(*s, slot.Seconds()), s.ShowSlots(1))
	}
	if s.Fitted() && !s.copiesTrace() && s.Slot > 0 && slot != s.Slot {
		return input.Errorf("slot %s is not the %s that this model was fitted at: fit the trace again with that --slot",
			seconds.format(*s, slot.Seconds()), s.ShowSlots(1))
	}
	if read := s.ServiceTrace.Slot; read > 0 && slot != read {
		return input.Errorf("slot %s is not the %s that the capacity was read at: give its trace again with that --slot",
			seconds.format(*s, slot.Seconds()), s.ShowSlots(1))
	}
	s.Slot = slot
	return nil
}

func normaliseUnit(text string) (string, error) {
	if text == "" || text == "none" {
		return "", nil
	}
	return param.Choose("unit", text, []string{Bytes, UnknownUnit, AssumedBytes, "none"})
}
