package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
)

// A flag's section of the help is kept in its annotations.
const (
	sectionKey      = "section"
	scenarioSection = "scenario"
	traceSection    = "trace"
)

func sectionOf(f *pflag.Flag) string { return strings.Join(f.Annotations[sectionKey], "") }

func offerChoices(cmd *cobra.Command, name string, choices ...string) {
	// The flag exists, and has no completion yet.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// addScenarioFlags adds a flag for each parameter, or only for those with the given keys.
func addScenarioFlags(cmd *cobra.Command, keys ...string) {
	for _, p := range sim.Parameters() {
		if len(keys) == 0 || slices.Contains(keys, p.Key) {
			addFlag(cmd, scenarioSection, p.Key, p.Help, p.Choices())
		}
	}
	keepLinkOrder(cmd)
}

// repeatable is a flag's value that keeps everything it was given, in order. Most
// flags take the last; those such as --where and --with take them all.
type repeatable struct{ values []string }

func (r *repeatable) Set(value string) error {
	r.values = append(r.values, value)
	return nil
}

// String is the last value given.
func (r *repeatable) String() string {
	if len(r.values) == 0 {
		return ""
	}
	return r.values[len(r.values)-1]
}

func (*repeatable) Type() string { return "string" }

// givenValues returns every value that a scenario or trace flag was given, in order.
func givenValues(cmd *cobra.Command, name string) []string {
	flag := cmd.Flags().Lookup(name)
	if flag == nil || !flag.Changed {
		return nil
	}
	if all, is := flag.Value.(*repeatable); is {
		return all.values
	}
	return []string{flag.Value.String()}
}

func addFlag(cmd *cobra.Command, section, name, help string, choices []string) {
	switch {
	case slices.Contains(choices, "true"):
		cmd.Flags().Bool(name, false, help)
	case len(choices) > 0:
		cmd.Flags().Var(&repeatable{}, name, help+" One of "+strings.Join(choices, ", ")+".")
	default:
		cmd.Flags().Var(&repeatable{}, name, help)
	}
	cmd.Flags().Lookup(name).Annotations = map[string][]string{sectionKey: {section}}
	offerChoices(cmd, name, choices...)
}

// givenSettings returns the scenario flags that were given, by key, each with its last value.
func givenSettings(cmd *cobra.Command) map[string]string {
	settings := map[string]string{}
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if sectionOf(f) == scenarioSection {
			settings[f.Name] = f.Value.String()
		}
	})
	return settings
}

// addTraceFlags adds the flags that settle how a trace is read, but for those that
// are there already as scenario flags.
func addTraceFlags(cmd *cobra.Command) {
	for _, f := range presets.TraceFlags() {
		if cmd.Flags().Lookup(f.Name) == nil {
			addFlag(cmd, traceSection, f.Name, f.Help, f.Choices)
		}
	}
}

// newOpener passes on the flags that say how to read a trace.
func (a *app) newOpener(cmd *cobra.Command) (presets.Opener, error) {
	// The workbench and its exports show every model, and an estimator may call for another than the best.
	needsAll := !cmd.HasParent() || cmd.Name() == "export" || len(givenValues(cmd, "estimator")) > 0
	opener := presets.Opener{Stdin: a.stdin, Fit: sim.FitOptions{Workers: a.workers, SkipOthers: !needsAll}}
	for _, f := range presets.TraceFlags() {
		for _, value := range givenValues(cmd, f.Name) {
			if err := opener.Set(f.Name, value); err != nil {
				return opener, badInput{err}
			}
		}
	}
	return opener, nil
}

// explainFlag rewords the flag parser's errors to say what would do.
func explainFlag(cmd *cobra.Command, err error) error {
	if unknown, is := errors.AsType[*pflag.NotExistError](err); is && unknown.GetSpecifiedShortnames() == "" {
		var names []string
		cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		if near := sim.Nearest(unknown.GetSpecifiedName(), names); near != "" {
			return refuse("flag --%s is unknown: did you mean --%s?", unknown.GetSpecifiedName(), near)
		}
	}
	if invalid, is := errors.AsType[*pflag.InvalidValueError](err); is {
		wanted := "give a whole number"
		if invalid.GetFlag().Value.Type() == "bool" {
			wanted = "give true or false, or the flag alone"
		}
		return refuse("%s %q is not valid: %s", invalid.GetFlag().Name, invalid.GetValue(), wanted)
	}
	return refuse("%v: see %s --help", err, cmd.CommandPath())
}
