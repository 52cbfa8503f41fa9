package scenario

// Scenarios to and from files, which may name traces and hold other classes.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// JSON is an object with the keys of a scenario file.
func (s Scenario) JSON() string { return s.jsonOf(s.Stored()) }

func (s Scenario) jsonOf(stored []Parameter) string {
	members := make([]string, len(stored))
	for i, p := range stored {
		value := p.get(s)
		if !file.HoldsTables(p.Key) {
			value = file.Literal(value)
		}
		members[i] = file.Quoted(p.Key) + ":" + value
	}
	return "{" + strings.Join(members, ",") + "}"
}

// TOML is the scenario's keys, and then a table for its capacity and for each other class.
func (s Scenario) TOML() string {
	var text strings.Builder
	write := func(s Scenario, stored []Parameter) {
		for _, p := range stored {
			if !file.HoldsTables(p.Key) {
				fmt.Fprintf(&text, "%s = %s\n", p.Key, file.Literal(p.get(s)))
			}
		}
	}
	write(s, s.Stored())
	if s.ServiceVaries() {
		fmt.Fprintf(&text, "\n[%s]\n", file.CapacityKey)
		write(s.CapacityTrace(), s.storedOfCapacity())
	}
	for _, class := range s.Classes() {
		fmt.Fprintf(&text, "\n[[%s]]\n", file.ClassesKey)
		write(class, class.storedOfClass())
	}
	return text.String()
}

// TraceOpener reads the trace that a file names, and returns one copy of it.
type TraceOpener func(path string, flags []string) (Scenario, error)

// AssignSaved is Assign for the settings of a file. If they name a model, or s has none,
// they start from that model's defaults. It reads the traces that they name, unless
// open is nil: then only a trace that is in use already is more than a name.
func (s Scenario) AssignSaved(settings file.Settings, open TraceOpener) (_ Scenario, err error) {
	settings = maps.Clone(settings)
	if path, given := settings["trace"]; given {
		settings["trace"] = file.RawBytes(path)
	}
	if name, given := settings["model"]; given || s.Model == "" {
		if name == "" && settings["trace"] != "" {
			name = TraceModel // no other model reads a trace
		}
		s, err = Default(cmp.Or(name, DefaultModel))
		if err != nil {
			return s, err
		}
	}
	if path := settings["trace"]; (TraceFile{path: path}).onDisk() && s.Model == TraceModel && open != nil {
		s, err = s.loadTrace(settings, open)
		if err != nil {
			return s, err
		}
	}
	for _, key := range file.TableKeys() {
		if _, given := settings[key]; given {
			s, err = s.loadTables(key, settings, open)
			if err != nil {
				return s, err
			}
		}
	}
	return s.Assign(settings)
}

// loadTables reads the classes or the capacity under a key, and deletes that from the
// settings. They need the link's slot and unit, and the queue may need them.
func (s Scenario) loadTables(key string, settings file.Settings, open TraceOpener) (Scenario, error) {
	text, units := settings[key], maps.Clone(settings)
	delete(settings, key)
	maps.DeleteFunc(units, func(key, _ string) bool { return key != "trace" && key != "slot" && key != "unit" })
	s, err := s.Assign(units)
	switch {
	case err != nil:
		return s, err
	case key == file.CapacityKey:
		return s.loadCapacity(text, open)
	case key == file.AheadKey:
		return s.loadAhead(text, open)
	}
	return s.loadClasses(text, open)
}

// loadTrace reads the trace that the settings name, and deletes the keys about it from them.
func (s Scenario) loadTrace(settings file.Settings, open TraceOpener) (Scenario, error) {
	path, checksum := settings["trace"], settings["checksum"]
	flags, closed := param.SplitWords(settings["trace-flags"])
	switch slot := settings["slot"]; {
	case path == file.StandardInput:
		return s, input.Errorf("its trace came from standard input, and was not kept: save the trace as a file, " +
			"and put that file's path in the key trace")
	case !closed:
		return s, input.Errorf("trace-flags %s has a quote that is not closed: close it", input.Quote(settings["trace-flags"]))
	case checksum == "" && !setsSlot(flags) && slot != "" && slot != "none":
		flags = append(flags, "--slot", slot) // a file written by hand need not say it twice
	}
	read, err := open(path, flags)
	if err != nil {
		return s, err
	}
	if checksum != "" && checksum != read.Trace.checksum {
		return s, input.Errorf("trace %s has changed since this was saved: restore it, or remove the key checksum to use it as it is",
			input.Quote(read.Trace.path))
	}
	for _, key := range s.model().keys {
		delete(settings, key)
	}
	s.Trace, s.Slot, s.Unit = read.Trace, read.Slot, read.Unit
	return s, nil
}

// loadClasses replaces the other classes by those in the text of the parameter "with".
func (s Scenario) loadClasses(text string, open TraceOpener) (Scenario, error) {
	classes, err := s.readClasses(file.ClassesKey, text, open)
	if err != nil {
		return s, err
	}
	return s.WithClasses(classes...)
}

// readClasses reads the list of tables under a key.
func (s Scenario) readClasses(key, text string, open TraceOpener) ([]Scenario, error) {
	if text == none || text == "" {
		return nil, nil
	}
	tables, err := file.DecodeClasses(key, text)
	if err != nil {
		return nil, err
	}
	classes := make([]Scenario, len(tables))
	for i, settings := range tables[:min(len(tables), MaxClasses)] { // any more are refused unread
		classes[i], err = s.loadClass(settings, open)
		if err != nil && key == file.AheadKey {
			return nil, within(fmt.Sprintf("class %d ahead", i+1), err)
		} else if err != nil {
			return nil, within(classTitle(i+2), err)
		}
	}
	return classes, nil
}

func (s Scenario) loadClass(settings file.Settings, open TraceOpener) (Scenario, error) {
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if _, err := Find("class1." + key); err != nil {
			return s, err
		}
	}
	// A model's rates, and a trace still to be read, take their slot from the link.
	if _, own := settings["slot"]; !own && s.Slot > 0 && settings["checksum"] == "" && settings["trace"] != file.SyntheticTrace {
		settings["slot"] = param.Exact(s.Slot.Seconds()) + "s"
	}
	return Scenario{}.AssignSaved(settings, open)
}
