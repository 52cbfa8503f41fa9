package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// usage lists a command's own flags apart from the many that describe a scenario.
func usage(cmd *cobra.Command) error {
	const width = 100
	var text strings.Builder
	fmt.Fprintf(&text, "Usage:\n  %s\n", cmd.UseLine())
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "  %s COMMAND\n\nCommands:\n", cmd.CommandPath())
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(&text, "  %-11s %s\n", sub.Name(), sub.Short)
			}
		}
	}
	if cmd.HasExample() {
		fmt.Fprintf(&text, "\nExamples:\n%s\n", cmd.Example)
	}
	cmd.InheritedFlags() // merges them into Flags
	for _, section := range []string{"", scenarioSection, traceSection} {
		flags := pflag.NewFlagSet(section, pflag.ContinueOnError)
		flags.SortFlags = false
		cmd.Flags().SortFlags = false
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if sectionOf(f) == section {
				flags.AddFlag(f)
			}
		})
		if section == "" {
			section = "Flags"
		}
		if flags.HasFlags() {
			fmt.Fprintf(&text, "\n%s:\n%s", section, strings.ReplaceAll(flags.FlagUsagesWrapped(width), " string ", " VALUE  "))
		}
	}
	_, err := fmt.Fprint(cmd.OutOrStdout(), text.String())
	return err
}

// examples indents command lines for the help.
func examples(lines ...string) string { return "  burstlab " + strings.Join(lines, "\n  burstlab ") }
