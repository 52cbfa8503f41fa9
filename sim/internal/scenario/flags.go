package scenario

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// Flags returns the command-line arguments that give s. A trace's file comes first.
func (s Scenario) Flags() []string {
	if !s.copiesTrace() {
		return s.flagsFrom(s.Defaults(), nil)
	}
	// The trace gives the slot and the unit.
	base := s.Defaults()
	base.Slot, base.Unit = s.Slot, s.Unit
	if !s.Trace.onDisk() {
		return s.flagsFrom(base, nil)
	}
	base.Trace = s.Trace
	return s.flagsFrom(base, s.traceArguments())
}

// FlagsOverFit is Flags for a command that fits a trace again, from the arguments that read
// it. The flags name what s changes of the fitted scenario, which has the same model.
func (s Scenario) FlagsOverFit(fitted Scenario, traceArguments []string) []string {
	s.Measured = fitted.Measured // the command adds the point of its own link
	return s.flagsFrom(fitted, traceArguments)
}

// flagsFrom lists what differs from a base, after the arguments that read a trace, if any.
func (s Scenario) flagsFrom(base Scenario, traceArguments []string) []string {
	flags := append(slices.Clone(traceArguments), "--model", s.Model)
	// --unit would change how a trace is read, so there an amount says that work is in bytes.
	var inBytes string
	if traceArguments != nil {
		if s.Unit == AssumedBytes {
			inBytes = s.keyOfAmount()
		}
		base.Unit = s.Unit
	}
	for _, p := range parameters {
		switch {
		case p.Key == inBytes:
			flags = append(flags, "--"+p.Key, p.get(s)+"B")
		case !p.differs(s, base) || !p.UsedBy(s) || p.FileOnly:
		case p.Key == file.ClassesKey:
			flags = append(flags, s.classesFlags()...)
		case p.Key == file.CapacityKey:
			flags = append(flags, "--"+p.Key, param.JoinWords(s.capacityFlags()))
		case slices.Contains(p.Choices(), "true"):
			flags = append(flags, "--"+p.Key) // every switch is off by default
		default:
			flags = append(flags, "--"+p.Key, p.typed(s))
		}
	}
	return flags
}

// typed is a value as a person would type it, such as 150Mbit/s, if that reads back
// exactly. Otherwise it has all its digits, and says so if they are bytes.
func (p Parameter) typed(s Scenario) string {
	exact := input.Printable(p.get(s))
	if p.number == nil || p.number.unit == plain {
		return exact
	}
	for _, text := range []string{strings.ReplaceAll(p.Show(s), " ", ""), exact + "B"} {
		if again := s; p.set(&again, text) == nil && again == s {
			return text
		}
	}
	return exact
}

// keyOfAmount is the key of a parameter that holds work, and so can be written in bytes, if any does.
func (s Scenario) keyOfAmount() string {
	switch {
	case s.Level.In == InWork:
		return "buffer"
	case s.Load == 0 && !s.ServiceVaries():
		return "service"
	}
	return ""
}

// classesFlags give the other classes in their order. One that is served next after those
// before it, as --ahead makes it, need not state its priority.
func (s Scenario) classesFlags() (flags []string) {
	last := int64(0)
	for _, class := range s.Classes() {
		flag, priority := "--"+file.ClassesKey, class.Priority
		if priority > 0 {
			flag = "--" + file.AheadKey
		}
		if priority == last+1 {
			class.Priority = 0
		}
		flags, last = append(flags, flag, param.JoinWords(class.classFlags(s))), max(last, priority)
	}
	return flags
}

// classFlags are the words of --with for a class, whose link is that of its defaults.
func (s Scenario) classFlags(link Scenario) []string {
	if s.copiesTrace() {
		s.Unit = "" // reading the trace gives it
		return s.Flags()
	}
	base := s.Defaults()
	if s.Slot == 0 && s.Unit == "" && link.Unit == Bytes {
		s.Slot, s.Unit, base.Slot, base.Unit = link.Slot, Bytes, link.Slot, Bytes // so that its rates have units
	}
	return s.flagsFrom(base, nil)
}

// traceArguments read the trace again, in the scenario's slots.
func (s Scenario) traceArguments() []string {
	flags, _ := param.SplitWords(s.Trace.flags)
	if s.Slot > 0 && !setsSlot(flags) {
		flags = append(flags, "--slot", param.Exact(s.Slot.Seconds())+"s")
	}
	return append([]string{s.Trace.path}, flags...)
}

// setsSlot reports whether the flags of a trace decide the length of its slots.
func setsSlot(flags []string) bool {
	return slices.ContainsFunc(flags, func(word string) bool {
		name, _, _ := strings.Cut(word, "=")
		return name == "--slot" || name == "--aggregate"
	})
}
