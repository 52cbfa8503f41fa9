package trace

import (
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Options settle what a file leaves open. The zero value suits most files.
// Each field is a command-line flag, and messages name it so.
type Options struct {
	Column     string // --column: the values, by name or by number from 1
	TimeColumn string // --time-column: likewise, or "none"

	// Slot (--slot) is in seconds. It bins packets, aggregates a series that
	// has times, and states the length of a row of one that has none.
	Slot float64

	Unit     string // --unit: of a bare value, such as bytes, bits or Mbit/s
	TimeUnit string // --time-unit: of a bare time, such as s, ms or d
	Decimal  string // --decimal: point or comma
	Dates    string // --dates: dmy or mdy
	Kind     string // --kind: series or packets
	Gaps     string // --gaps: linear (the default), mean, zero or skip

	Difference bool // --difference: the values are a running total
	Aggregate  int  // --aggregate: sum this many slots into one

	// From and To (--from, --to) bound the part to keep, each by a slot number, an
	// offset or a time. Busiest (--busiest) is a duration or a number of slots.
	From, To, Busiest string
}

const (
	kindSeries  = "series"
	kindPackets = "packets"
)

func (o Options) validate() error {
	for _, flag := range []struct {
		name, value string
		choices     []string
	}{
		{"decimal", o.Decimal, []string{"point", "comma"}},
		{"dates", o.Dates, []string{"dmy", "mdy"}},
		{"kind", o.Kind, []string{kindSeries, kindPackets}},
		{"gaps", o.Gaps, []string{"linear", "mean", "zero", "skip"}},
	} {
		if flag.value != "" && !slices.Contains(flag.choices, flag.value) {
			return input.Errorf("--%s %s is unknown: use %s", flag.name, input.Quote(flag.value), strings.Join(flag.choices, " or "))
		}
	}
	switch {
	case o.Slot != 0 && !(o.Slot >= 1e-9 && o.Slot <= 1e9):
		return input.Errorf("--slot of %g seconds is out of range: use 1 ns to 30 years, such as 10ms", o.Slot)
	case o.Aggregate < 0 || o.Aggregate > MaxSlots:
		return input.Errorf("--aggregate %d is out of range: use a number of slots from 1 to %d", o.Aggregate, MaxSlots)
	case o.Unit != "" && !isTraffic(parseUnit(o.Unit)):
		return input.Errorf("--unit %s is not a unit of data or a rate: use one such as bytes, bits, kB or Mbit/s", input.Quote(o.Unit))
	case o.TimeUnit != "" && parseUnit(o.TimeUnit).Dimension != input.Duration:
		return input.Errorf("--time-unit %s is not a unit of time: use ns, us, ms, s, min, h or d", input.Quote(o.TimeUnit))
	}
	return nil
}

// slot is Slot in nanoseconds.
func (o Options) slot() int64 { return int64(math.Round(o.Slot * second)) }
