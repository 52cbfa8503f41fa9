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
	var flags []string
	readsTrace := s.copiesTrace() && s.Trace.onDisk()
	if readsTrace {
		flags = s.traceArguments()
	}
	flags = append(flags, "--model", s.Model)
	for _, p := range parameters {
		switch text := input.Printable(p.get(s)); {
		case readsTrace && p.Key == "buffer" && s.InBytes():
			// --unit would change how the trace is read, so an amount says that work is in bytes.
			flags = append(flags, "--"+p.Key, text+"B")
		case !p.changed(s) || !p.UsedBy(s) || p.FileOnly:
		case s.copiesTrace() && p.stage == unitStage && (readsTrace || p.Key != "trace"):
			// The trace gives the slot and the unit, and a file is named already.
		case p.Key == file.ClassesKey:
			for _, class := range s.Classes() {
				flags = append(flags, "--"+p.Key, param.JoinWords(class.classFlags()))
			}
		case slices.Contains(p.Choices(), "true"):
			flags = append(flags, "--"+p.Key) // every switch is off by default
		default:
			flags = append(flags, "--"+p.Key, text)
		}
	}
	return flags
}

// classFlags are the words of --with for a class, whose link is that of its defaults.
func (s Scenario) classFlags() []string {
	if s.copiesTrace() {
		s.Unit = "" // reading the trace gives it
	}
	return s.Flags()
}

// traceArguments read the trace again, in the scenario's slots.
func (s Scenario) traceArguments() []string {
	flags, _ := param.SplitWords(input.Printable(s.Trace.flags))
	if s.Slot > 0 && !setsSlot(flags) {
		flags = append(flags, "--slot", param.Exact(s.Slot.Seconds())+"s")
	}
	return append([]string{input.Printable(s.Trace.path)}, flags...)
}

// setsSlot reports whether the flags of a trace decide the length of its slots.
func setsSlot(flags []string) bool {
	return slices.ContainsFunc(flags, func(word string) bool {
		name, _, _ := strings.Cut(word, "=")
		return name == "--slot" || name == "--aggregate"
	})
}
