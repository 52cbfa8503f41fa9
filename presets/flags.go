package presets

import (
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// TraceFlag is a flag that says how to read or fit a trace.
type TraceFlag struct {
	Name, Help string   // the flag without its dashes, and a sentence or two about it
	Choices    []string // its values, if they are a few words: "true" and "false" for a flag that needs no value

	set func(o *Opener, value string) error
}

func textFlag(name, help string, field func(*Opener) *string, choices ...string) TraceFlag {
	return TraceFlag{name, help, choices, func(o *Opener, value string) error {
		*field(o) = value
		return nil
	}}
}

// TraceFlags lists the flags that [Opener.Set] takes.
func TraceFlags() []TraceFlag {
	return []TraceFlag{
		textFlag("model", "The model to fit. By default, the one that follows the trace best.",
			func(o *Opener) *string { return &o.Model }, sim.FittedModels()...),
		{"slot", "Bin packets, or sum rows, into slots of this length, such as 10ms.", nil, func(o *Opener, value string) error {
			s, err := sim.Scenario{}.Assign(map[string]string{"slot": value})
			o.Trace.Slot = s.Slot
			return err
		}},
		textFlag("column", "The column of values, by name or by number from 1.", func(o *Opener) *string { return &o.Trace.Column }),
		{"where", "Keep the rows with this COLUMN=VALUE, such as iface=eth0. May be repeated; the value * adds up all series.",
			nil, func(o *Opener, value string) error {
				if strings.TrimSpace(value) == "" {
					return sim.InputErrorf("--where is empty: write COLUMN=VALUE, such as iface=eth0")
				}
				o.Trace.Where = strings.TrimPrefix(o.Trace.Where+"\n"+value, "\n")
				return nil
			}},
		textFlag("unit", "The unit of bare values, such as bytes, bits or Mbit/s.", func(o *Opener) *string { return &o.Trace.Unit }),
		textFlag("time-column", "The column of times, by name or number, or none.", func(o *Opener) *string { return &o.Trace.TimeColumn }),
		textFlag("time-unit", "The unit of bare times, such as s or ms.", func(o *Opener) *string { return &o.Trace.TimeUnit }),
		textFlag("times", "Whether each time is an instant, or the gap since the row before.",
			func(o *Opener) *string { return &o.Trace.Times }, "instants", "gaps"),
		textFlag("kind", "What a row is: a slot, a packet, a time to count, or a flow to spread over its duration.",
			func(o *Opener) *string { return &o.Trace.Kind }, "series", "packets", "arrivals", "flows", "mahimahi"),
		textFlag("duration-column", "The column of the flows' durations or ends, by name or number.",
			func(o *Opener) *string { return &o.Trace.DurationColumn }),
		textFlag("duration-unit", "The unit of bare durations, such as s or ms.", func(o *Opener) *string { return &o.Trace.DurationUnit }),
		textFlag("decimal", "The decimal mark.", func(o *Opener) *string { return &o.Trace.Decimal }, "point", "comma"),
		textFlag("dates", "The order of day and month.", func(o *Opener) *string { return &o.Trace.Dates }, "dmy", "mdy"),
		textFlag("gaps", "What fills a missing slot.", func(o *Opener) *string { return &o.Trace.Gaps }, "linear", "mean", "zero", "skip"),
		{"difference", "The values are a running total: take their differences.", []string{"true", "false"},
			func(o *Opener, value string) (err error) {
				o.Trace.Difference, err = strconv.ParseBool(value)
				if err != nil {
					return sim.InputErrorf("difference %q is not valid: give true or false, or the flag alone", value)
				}
				return nil
			}},
		{"aggregate", "Sum this many slots into one.", nil, func(o *Opener, value string) (err error) {
			o.Trace.Aggregate, err = strconv.Atoi(value)
			if err != nil || o.Trace.Aggregate < 1 {
				return sim.InputErrorf("aggregate %q is not a whole number from 1: give one such as 10", value)
			}
			return nil
		}},
		textFlag("from", "Keep the part from this time of the trace, offset such as 2h, or slot number.",
			func(o *Opener) *string { return &o.Trace.From }),
		textFlag("to", "Keep the part up to this time of the trace, offset such as 3h, or slot number.",
			func(o *Opener) *string { return &o.Trace.To }),
		textFlag("busiest", "Keep the busiest stretch of this length, such as 1h, or of this many slots.",
			func(o *Opener) *string { return &o.Trace.Busiest }),
	}
}

// Set gives one of the [TraceFlags] its value. Each value of "where" is added to those before.
func (o *Opener) Set(name, value string) error {
	var names []string
	for _, f := range TraceFlags() {
		names = append(names, f.Name)
		if f.Name == name {
			return f.set(o, value)
		}
	}
	return sim.InputErrorf("flag %q is not one for traces: use one of %v", name, names)
}
