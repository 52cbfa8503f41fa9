package trace

import (
	"cmp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
)

// Options settle what a file leaves open. Each is a flag, by which messages name it, and a
// field of sim.TraceOptions, which describes it.
type Options struct {
	Column, TimeColumn, DurationColumn string
	Unit, TimeUnit, DurationUnit       string
	Times, Decimal, Dates, Kind, Gaps  string
	From, To, Busiest                  string

	Where      []string
	Slot       float64 // in seconds
	Difference bool
	Aggregate  int
}

const (
	kindSeries   = "series"
	kindPackets  = "packets"
	kindArrivals = "arrivals"
	kindFlows    = "flows"
	kindMahimahi = "mahimahi"

	timesInstants = "instants"
	timesGaps     = "gaps"
)

// A slot is a whole number of nanoseconds, and 30 years of them fit an int64 with room to spare.
const minSlotSeconds, maxSlotSeconds = 1e-9, 1e9

func (o Options) validate() error {
	oneOf := func(flag, value string, choices ...string) error {
		if value == "" || slices.Contains(choices, value) {
			return nil
		}
		return input.Errorf("--%s %s is unknown: use %s", flag, input.Quote(value), strings.Join(choices, " or "))
	}
	switch {
	case o.Slot != 0 && !(o.Slot >= minSlotSeconds && o.Slot <= maxSlotSeconds):
		return input.Errorf("--slot of %g seconds is out of range: use 1 ns to 30 years, such as 10ms", o.Slot)
	case o.Aggregate < 0 || o.Aggregate > slots.Max:
		return input.Errorf("--aggregate %d is out of range: use a number of slots from 1 to %d", o.Aggregate, slots.Max)
	case o.Unit != "" && (o.unit().Value <= 0 || !o.unit().IsTraffic() && !o.unit().CountRate):
		return input.Errorf("--unit %s is not a unit of data or a rate: use one such as bytes, bits, kB or Mbit/s",
			input.Quote(o.Unit))
	case o.TimeUnit != "" && cell.ParseTimeUnit(o.TimeUnit) == 0:
		return input.Errorf("--time-unit %s is not a unit of time: use ns, 100ns, us, ms, s, min, h or d", input.Quote(o.TimeUnit))
	case o.DurationUnit != "" && cell.ParseTimeUnit(o.DurationUnit) == 0:
		return input.Errorf("--duration-unit %s is not a unit of time: use ns, us, ms, s, min or h", input.Quote(o.DurationUnit))
	}
	for _, condition := range o.Where {
		if column, _ := splitCondition(condition); column == "" || !strings.Contains(condition, "=") {
			return input.Errorf("--where %s is not a condition: write COLUMN=VALUE, such as iface=eth0", input.Quote(condition))
		}
	}
	return cmp.Or(oneOf("decimal", o.Decimal, "point", "comma"), oneOf("dates", o.Dates, "dmy", "mdy"),
		oneOf("kind", o.Kind, kindSeries, kindPackets, kindArrivals, kindFlows, kindMahimahi),
		oneOf("times", o.Times, timesInstants, timesGaps), oneOf("gaps", o.Gaps, "linear", "mean", "zero", "skip"))
}

// expanded spells out --kind mahimahi. A link trace of that emulator has a time in
// milliseconds on each line, at which the link can deliver one packet of 1500 bytes.
func (o Options) expanded() Options {
	if o.Kind == kindMahimahi {
		o.Kind, o.TimeUnit, o.Unit = kindArrivals, cmp.Or(o.TimeUnit, "ms"), cmp.Or(o.Unit, "1500B")
	}
	return o
}

// unit reads Unit. A name's unit may be buried in it, but this is the unit alone.
func (o Options) unit() heading.Unit {
	if cell.StartsWithDigit(o.Unit) {
		q, _ := input.ParseQuantity(o.Unit) // a fault leaves no unit, which validate refuses
		return heading.Unit{Quantity: q}
	}
	if u := heading.StatedUnit(o.Unit); u.Doubt == "" {
		return u
	}
	return heading.Unit{}
}

// takeSheet takes a workbook's sheet out of --where, which names it as if it were a column.
func (o *Options) takeSheet() string {
	for i, condition := range o.Where {
		if name, sheet := splitCondition(condition); strings.EqualFold(name, "sheet") {
			o.Where = slices.Concat(o.Where[:i], o.Where[i+1:])
			return sheet
		}
	}
	return ""
}
