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

// Options settle what a file leaves open. The zero value suits most files.
// Each field is a command-line flag, and messages name it so.
type Options struct {
	Column         string // --column: the values, by name or by number from 1
	TimeColumn     string // --time-column: likewise, or "none"
	DurationColumn string // --duration-column: likewise, for the durations or the ends of flows

	Where []string // --where: conditions such as iface=eth0, which the rows must meet

	// Slot (--slot) is in seconds. It bins packets, aggregates a series that
	// has times, and states the length of a row of one that has none.
	Slot float64

	Unit         string // --unit: of a bare value, such as bytes, 512B or Mbit/s
	TimeUnit     string // --time-unit: of a bare time, such as s, ms or d
	DurationUnit string // --duration-unit: likewise, of a flow's duration
	Times        string // --times: instants, or the gaps between rows
	Decimal      string // --decimal: point or comma
	Dates        string // --dates: dmy or mdy
	Kind         string // --kind: series, packets, arrivals, flows or mahimahi
	Gaps         string // --gaps: linear (the default), mean, zero or skip

	Difference bool // --difference: the values are a running total
	Aggregate  int  // --aggregate: sum this many slots into one

	// From and To (--from, --to) bound the part to keep, each by a slot number, an
	// offset or a time. Busiest (--busiest) is a duration or a number of slots.
	From, To, Busiest string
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
	for _, flag := range []struct {
		name, value string
		choices     []string
	}{
		{"decimal", o.Decimal, []string{"point", "comma"}},
		{"dates", o.Dates, []string{"dmy", "mdy"}},
		{"kind", o.Kind, []string{kindSeries, kindPackets, kindArrivals, kindFlows, kindMahimahi}},
		{"times", o.Times, []string{timesInstants, timesGaps}},
		{"gaps", o.Gaps, []string{"linear", "mean", "zero", "skip"}},
	} {
		if flag.value != "" && !slices.Contains(flag.choices, flag.value) {
			return input.Errorf("--%s %s is unknown: use %s",
				flag.name, input.Quote(flag.value), strings.Join(flag.choices, " or "))
		}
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
	return nil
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
