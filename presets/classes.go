package presets

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/pflag"

	"github.com/burstlab/burstlab/sim"
)

// AddClass adds a class of traffic to a scenario's link, from the words of --with:
// "[PRESET|FILE] [flags]". A trace there is copies of it, unless --model names a model
// to fit, and is read in the link's slots. Of o, only Stdin is used. The outcome is
// still to be validated.
func (o Opener) AddClass(ctx context.Context, s sim.Scenario, words string) (sim.Scenario, error) {
	next, err := o.addClass(ctx, s, words, func(class sim.Scenario) (sim.Scenario, error) {
		return s.WithClasses(append(s.Classes(), class)...)
	})
	if err != nil {
		return s, fmt.Errorf("with %q: %w", words, err)
	}
	return next, nil
}

// AddAhead is [Opener.AddClass] for the words of --ahead. See [sim.Scenario.WithAhead].
func (o Opener) AddAhead(ctx context.Context, s sim.Scenario, words string) (sim.Scenario, error) {
	next, err := o.addClass(ctx, s, words, s.WithAhead)
	if err != nil {
		return s, fmt.Errorf("ahead %q: %w", words, err)
	}
	return next, nil
}

// SetCapacity takes a scenario's service from a trace, by the words of --capacity: "FILE [flags]".
// The trace is read as by [Opener.AddClass].
func (o Opener) SetCapacity(ctx context.Context, s sim.Scenario, words string) (sim.Scenario, error) {
	trace, err := o.openCapacity(ctx, s, words)
	if err != nil {
		return s, fmt.Errorf("capacity %q: %w", words, err)
	}
	return s.WithCapacity(trace)
}

func (o Opener) openCapacity(ctx context.Context, s sim.Scenario, text string) (sim.Scenario, error) {
	o, given, err := o.onLinkOf(s, text)
	if err != nil {
		return s, err
	}
	given.dropTraceFlags()
	if len(given.names) != 1 || len(given.flags) > 0 || o.Model != traceModel {
		return s, sim.InputErrorf("a capacity is one trace, and flags that say how to read it: give one such as 'lte.csv --column bytes'")
	}
	name := given.names[0]
	if name == sim.SyntheticTrace {
		copies, _ := sim.Default(traceModel) // the catalogue has it
		return copies.Assign(map[string]string{"trace": name})
	}
	trace, err := o.OpenTrace(ctx, name)
	if err != nil {
		return s, err
	}
	return o.copiesOf(trace, name).Scenario, nil
}

// onLinkOf parses the words of a class or a capacity. The opener that it returns takes copies
// of a trace, and reads it in the slots of a scenario's link, unless the words say otherwise.
func (o Opener) onLinkOf(s sim.Scenario, text string) (Opener, arguments, error) {
	o = Opener{Stdin: o.Stdin, Model: traceModel, Fit: o.Fit}
	words, err := sim.SplitWords(text)
	if err != nil {
		return o, arguments{}, err
	}
	given, err := parseWords(words)
	if err != nil {
		return o, given, err
	}
	if _, aggregated := given.flags["aggregate"]; !aggregated {
		o.Trace.Slot = s.Slot
	}
	err = o.setAll(given.flags)
	return o, given, err
}

// addClass opens the class that a text names, and has add put it on the link of s.
func (o Opener) addClass(ctx context.Context, s sim.Scenario, text string,
	add func(class sim.Scenario) (sim.Scenario, error)) (sim.Scenario, error) {
	o, given, err := o.onLinkOf(s, text)
	switch {
	case err != nil:
		return s, err
	case len(given.names)+len(given.flags) == 0 || len(given.names) > 1:
		return s, sim.InputErrorf("a class is one preset or file, or flags, or both: give one such as 'movie.txt " +
			"--sources 20' or '--model fgn --hurst 0.8'")
	}
	class, err := o.openClass(ctx, given)
	if err != nil {
		return s, err
	}
	// The flags are set once the class is on the link, whose slot and unit they may need.
	prefix, settings := fmt.Sprintf("class%d.", len(s.Classes())+2), map[string]string{}
	for name, values := range given.flags {
		if _, err := sim.FindParameter(name); err != nil {
			return s, sim.InputErrorf("--%s says how to read a trace, and this class has none: leave it out", name)
		}
		settings[prefix+name] = values[len(values)-1]
	}
	s, err = add(class)
	if err != nil {
		return s, err
	}
	return s.Assign(settings)
}

// openClass takes the flags that it has used out of those given.
func (o Opener) openClass(ctx context.Context, given arguments) (sim.Scenario, error) {
	if len(given.names) == 0 {
		if given.flags["model"] != nil {
			return sim.Default(o.Model)
		}
		given.names = []string{Default}
	}
	opened, err := o.Open(ctx, given.names[0])
	if opened.Fit != nil || opened.Copied != nil {
		given.dropTraceFlags()
	}
	return opened.Setup.Scenario, err
}

// arguments are the words of a command line.
type arguments struct {
	names []string
	flags map[string][]string // every value of each flag, in order
}

func (a arguments) dropTraceFlags() {
	for _, f := range TraceFlags() {
		delete(a.flags, f.Name)
	}
}

// parseWords knows the scenario flags and the trace flags.
func parseWords(words []string) (arguments, error) {
	given, set := arguments{flags: map[string][]string{}}, pflag.NewFlagSet("", pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	var known []string
	add := func(name string, choices []string) {
		if !slices.Contains(known, name) {
			known = append(known, name)
			set.String(name, "", "")
			if slices.Contains(choices, "true") {
				set.Lookup(name).NoOptDefVal = "true"
			}
		}
	}
	for _, p := range sim.Parameters() {
		add(p.Key, p.Choices())
	}
	for _, f := range TraceFlags() {
		add(f.Name, f.Choices)
	}
	err := set.ParseAll(words, func(f *pflag.Flag, value string) error {
		given.flags[f.Name] = append(given.flags[f.Name], value)
		return nil
	})
	if unknown, is := errors.AsType[*pflag.NotExistError](err); is && sim.Nearest(unknown.GetSpecifiedName(), known) != "" {
		return given, sim.InputErrorf("flag --%s is unknown: did you mean --%s?",
			unknown.GetSpecifiedName(), sim.Nearest(unknown.GetSpecifiedName(), known))
	} else if err != nil {
		return given, sim.InputErrorf("%v: give the flags of a model or of a trace", err)
	}
	given.names = set.Args()
	return given, nil
}

// setAll sets those of the flags that are [TraceFlags].
func (o *Opener) setAll(flags map[string][]string) error {
	for _, f := range TraceFlags() {
		for _, value := range flags[f.Name] {
			if err := o.Set(f.Name, value); err != nil {
				return err
			}
		}
	}
	return nil
}
