package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// A flag's section of the help is kept in its annotations.
const (
	sectionKey      = "section"
	scenarioSection = "Scenario flags, which override the preset or file"
	traceSection    = "Trace flags"
)

func setSection(cmd *cobra.Command, section, name string) {
	cmd.Flags().Lookup(name).Annotations = map[string][]string{sectionKey: {section}}
}

func sectionOf(f *pflag.Flag) string { return strings.Join(f.Annotations[sectionKey], "") }

func offerChoices(cmd *cobra.Command, name string, choices ...string) {
	// The flag exists, and has no completion yet.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// addScenarioFlags adds a flag for each parameter, or only for those with the given keys.
func addScenarioFlags(cmd *cobra.Command, keys ...string) {
	for _, p := range sim.Parameters() {
		if len(keys) > 0 && !slices.Contains(keys, p.Key) {
			continue
		}
		switch choices := p.Choices(); {
		case slices.Contains(choices, "true"):
			cmd.Flags().Bool(p.Key, false, p.Help)
		case len(choices) > 0:
			cmd.Flags().String(p.Key, "", p.Help+" One of "+strings.Join(choices, ", ")+".")
		default:
			cmd.Flags().String(p.Key, "", p.Help)
		}
		setSection(cmd, scenarioSection, p.Key)
		offerChoices(cmd, p.Key, p.Choices()...)
	}
}

// givenSettings returns the scenario flags that were given, by key.
func givenSettings(cmd *cobra.Command) map[string]string {
	settings := map[string]string{}
	cmd.Flags().Visit(func(f *pflag.Flag) {
		if sectionOf(f) == scenarioSection {
			settings[f.Name] = f.Value.String()
		}
	})
	return settings
}

// addTraceFlags adds the flags that settle how a trace is read. --slot and --unit
// are scenario flags, and serve traces too.
func addTraceFlags(cmd *cobra.Command, opts *sim.TraceOptions) {
	for _, f := range []struct {
		name, help string
		value      *string
		choices    []string
	}{
		{"column", "The column of values, by name or by number from 1.", &opts.Column, nil},
		{"time-column", "The column of times, likewise, or none.", &opts.TimeColumn, nil},
		{"time-unit", "The unit of bare times, such as s or ms.", &opts.TimeUnit, nil},
		{"kind", "Whether rows are slots or packets.", &opts.Kind, []string{"series", "packets"}},
		{"decimal", "The decimal mark.", &opts.Decimal, []string{"point", "comma"}},
		{"dates", "The order of day and month.", &opts.Dates, []string{"dmy", "mdy"}},
		{"gaps", "What fills a missing slot.", &opts.Gaps, []string{"linear", "mean", "zero", "skip"}},
	} {
		if f.choices != nil {
			f.help += " One of " + strings.Join(f.choices, ", ") + "."
		}
		cmd.Flags().StringVar(f.value, f.name, "", f.help)
		setSection(cmd, traceSection, f.name)
		offerChoices(cmd, f.name, f.choices...)
	}
	cmd.Flags().BoolVar(&opts.Difference, "difference", false, "The values are a running total: take their differences.")
	cmd.Flags().IntVar(&opts.Aggregate, "aggregate", 0, "Sum this many slots into one.")
	setSection(cmd, traceSection, "difference")
	setSection(cmd, traceSection, "aggregate")
}

// addOutputFlags adds --json, and --out for files with the given extensions.
func (a *app) addOutputFlags(cmd *cobra.Command, extensions ...string) {
	cmd.Flags().BoolVar(&a.json, "json", false, "Print JSON, with the scenario, seed and version.")
	cmd.Flags().StringArrayVar(&a.outputs, "out", nil, "Also save to this `file`: "+strings.Join(extensions, ", ")+". May be repeated.")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		for _, path := range a.outputs {
			if err := report.CheckPath(path, extensions...); err != nil {
				return err
			}
		}
		return nil
	}
}

// tables are the formats of a result that has no figure.
func tables() []string { return report.Extensions()[:2] }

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
