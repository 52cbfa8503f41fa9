package scenario

import (
	"errors"
	"fmt"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// unit is what a numeric parameter measures.
type unit int

const (
	plain unit = iota
	percent
	work
	workRate
	slots
	wait // in slots, and shown as a time
	seconds
)

// The values of Scenario.Unit. A trace's bare values have an unknown unit until
// something is given in bytes, and are then assumed to be bytes.
const (
	Bytes        = "bytes"
	UnknownUnit  = "unknown"
	AssumedBytes = "assumed-bytes"
)

// conversionDigits keeps a value exact but for the rounding of its conversion.
const conversionDigits = 14

// InBytes reports whether work is in bytes.
func (t Traffic) InBytes() bool { return t.Unit == Bytes || t.Unit == AssumedBytes }

func (s *Scenario) takeAsBytes() {
	switch s.Unit {
	case "":
		s.Unit = Bytes
	case UnknownUnit:
		s.Unit = AssumedBytes
	}
}

var errNoSlot = errors.New("needs the length of a slot: set slot, such as 10ms, or give a plain number")

// convert turns a typed quantity into the scenario's own terms. To give work in
// bytes or bits is to say that the scenario's work is in bytes.
func (u unit) convert(s *Scenario, q input.Quantity) (float64, error) {
	slot := s.Slot.Seconds()
	var x float64
	switch {
	case q.Dimension == input.Plain, u == seconds && q.Dimension == input.Duration:
		return q.Value, nil
	case (u == work || u == workRate) && q.Dimension == input.Data:
		s.takeAsBytes()
		return q.Value, nil
	case u == workRate && q.Dimension == input.DataRate:
		s.takeAsBytes()
		x = q.Value * slot
	case u == slots && q.Dimension == input.Duration:
		x = q.Value / slot
	default:
		return 0, fmt.Errorf("is %s, which does not suit it: give a plain number", q.Dimension)
	}
	if slot == 0 {
		return 0, errNoSlot
	}
	return numeric.Round(x, conversionDigits), nil
}

func (u unit) format(s Scenario, x float64) string {
	inBytes := s.InBytes()
	switch {
	case u == percent:
		return param.Percent(x)
	case u == seconds:
		return input.FormatQuantity(input.Quantity{Value: x, Dimension: input.Duration})
	case u == work && inBytes:
		return input.FormatQuantity(input.Quantity{Value: x, Dimension: input.Data})
	case u == workRate && inBytes && s.Slot > 0:
		return input.FormatQuantity(input.Quantity{Value: x / s.Slot.Seconds(), Dimension: input.DataRate})
	}
	return param.Short(x)
}

// Scale gives the unit in which people know the parameter, if s has one, and the
// factor that converts its value to that.
func (p Parameter) Scale(s Scenario) (factor float64, name string) {
	const bitsInAByte, millisecondsInASecond = 8, 1000
	switch {
	case p.number == nil:
	case p.number.unit == wait && s.Slot > 0:
		return s.Slot.Seconds() * millisecondsInASecond, "ms"
	case p.number.unit == wait:
		return 1, "slots"
	case !s.InBytes():
	case p.number.unit == workRate && s.Slot > 0:
		return bitsInAByte / s.Slot.Seconds(), "bit/s"
	case p.number.unit == workRate || p.number.unit == work:
		return 1, Bytes
	}
	return 1, ""
}

// ShowWork words an amount of work, in bytes if the scenario has that unit.
func (s Scenario) ShowWork(amount float64) string { return work.format(s, amount) }

// ShowRate words work per slot, in bits a second if the scenario has a unit and a slot length.
func (s Scenario) ShowRate(perSlot float64) string { return workRate.format(s, perSlot) }

// ShowSlots words a number of slots, as a time if the scenario has a slot length.
func (s Scenario) ShowSlots(count float64) string {
	if s.Slot > 0 {
		return seconds.format(s, count*s.Slot.Seconds())
	}
	return showSlotCount(count)
}

func showSlotCount(count float64) string {
	if text := param.Short(count); text != "1" {
		return text + " slots"
	}
	return "1 slot"
}
