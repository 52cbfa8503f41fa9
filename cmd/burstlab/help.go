package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/burstlab/burstlab/sim"
)

// narrowTerminal is the width of the narrowest usual terminal, in columns.
const narrowTerminal = 80

// flagSection is a family of flags that many commands share. A command's help shows only
// the main ones, or they would push its own flags out of view; a help topic lists them all.
type flagSection struct {
	topic, title, about string
	main                []string
	add                 func(*cobra.Command)
}

func flagSections() []flagSection {
	return []flagSection{{
		topic: scenarioSection, title: "Scenario flags", add: func(cmd *cobra.Command) { addScenarioFlags(cmd) },
		about: "They override the preset or file. Values may have units, as in 100Mbit/s or 2MB.",
		main:  []string{"model", "hurst", "service", "buffer"},
	}, {
		topic: traceSection, title: "Trace flags", add: addTraceFlags,
		about: "They settle how a trace is read, wherever a command takes one as its FILE.",
		main:  []string{"model", "slot", "column", "unit", "where"},
	}}
}

// usage lists a command's own flags, and then the main ones of each shared family.
func usage(cmd *cobra.Command) error {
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
	fmt.Fprintf(&text, "\nFlags:\n%s", describeFlags(sectionFlags(cmd, "")))
	for _, section := range flagSections() {
		text.WriteString(section.summary(cmd))
	}
	_, err := io.WriteString(cmd.OutOrStdout(), text.String())
	return err
}

// summary is the section's part of a command's help, which is nothing if the command has none of its flags.
func (s flagSection) summary(cmd *cobra.Command) string {
	const maxShownWhole = 8
	flags := sectionFlags(cmd, s.topic)
	if len(flags) == 0 {
		return ""
	}
	if len(flags) <= maxShownWhole {
		return fmt.Sprintf("\n%s:\n%s", s.title, describeFlags(flags))
	}
	heading := fmt.Sprintf("\n%s (burstlab help %s lists them all)", s.title, s.topic)
	if !cmd.HasParent() {
		return heading + "\n" // the list of commands needs the room
	}
	return heading + ":\n" + describeFlags(slices.DeleteFunc(flags, func(f *pflag.Flag) bool { return !slices.Contains(s.main, f.Name) }))
}

// sectionFlags returns a command's flags of one section, in the order in which they were added.
func sectionFlags(cmd *cobra.Command, section string) (flags []*pflag.Flag) {
	cmd.Flags().SortFlags = false
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if sectionOf(f) == section {
			flags = append(flags, f)
		}
	})
	return flags
}

func describeFlags(flags []*pflag.Flag) string {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.SortFlags = false
	for _, f := range flags {
		set.AddFlag(f)
	}
	return strings.ReplaceAll(set.FlagUsagesWrapped(narrowTerminal), " string ", " VALUE  ")
}

// helpCommand takes a section's topic as well as a command. The topics are not commands
// themselves, which would hide a file of the same name from the workbench.
func helpCommand() *cobra.Command {
	return &cobra.Command{
		Use: "help [COMMAND|scenario|trace]", Short: "Explain a command, or list the scenario or trace flags",
		ValidArgsFunction: func(cmd *cobra.Command, _ []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return helpTopics(cmd.Root()), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			for _, section := range flagSections() {
				if len(args) > 0 && args[0] == section.topic {
					var holder cobra.Command
					section.add(&holder)
					_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s\n%s\n\n%s",
						section.title, section.about, describeFlags(sectionFlags(&holder, section.topic)))
					return err
				}
			}
			subject, _, err := cmd.Root().Find(args)
			if err != nil || (len(args) > 0 && !subject.HasParent()) {
				if near := sim.Nearest(args[0], helpTopics(cmd.Root())); near != "" {
					return refuse("help topic %q is unknown: did you mean %s?", args[0], near)
				}
				return refuse("help topic %q is unknown: give a command, scenario or trace", args[0])
			}
			subject.InitDefaultHelpFlag()
			subject.InitDefaultVersionFlag()
			return subject.Help()
		},
	}
}

func helpTopics(root *cobra.Command) []string {
	return append(commandNames(root), scenarioSection, traceSection)
}

func commandNames(root *cobra.Command) (names []string) {
	for _, sub := range root.Commands() {
		if !sub.Hidden {
			names = append(names, sub.Name())
		}
	}
	return names
}

// examples indents command lines for the help.
func examples(lines ...string) string { return "  burstlab " + strings.Join(lines, "\n  burstlab ") }
