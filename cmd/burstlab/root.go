package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui"
)

func (a *app) rootCommand() *cobra.Command {
	const maxWorkers = 1024 // more is likely a slip, and each takes memory
	cobra.EnableCommandSorting = false
	root := a.scenarioCommand(&cobra.Command{
		Use: "burstlab",
		Long: "burstlab estimates how often a buffer overflows under bursty, long-range-\n" +
			"dependent traffic. With no command it opens the workbench on a preset, a\nscenario file or a trace.",
		Example: examples(
			"                            open the workbench",
			"lesson-crude                take a lesson",
			"capture.pcap --slot 10ms    fit a trace, and size a link for it",
			"run --hurst 0.9 --service 2 --buffer 200",
		),
		Version: sim.Version(), SilenceErrors: true, SilenceUsage: true,
		PersistentPreRunE: func(*cobra.Command, []string) error {
			if a.workers < 0 || a.workers > maxWorkers {
				return refuse("workers %d is out of range: give from 1 to %d, or 0 for one on each processor", a.workers, maxWorkers)
			}
			return nil
		},
	}, a.workbench)
	oneName := root.Args
	root.Args = func(cmd *cobra.Command, args []string) error {
		if err := misspeltCommand(cmd, args); err != nil {
			return err
		}
		return oneName(cmd, args)
	}
	root.PersistentFlags().BoolVar(&a.ascii, "ascii", a.ascii, "Use only ASCII. A locale that is not UTF-8 turns it on.")
	root.PersistentFlags().IntVar(&a.workers, "workers", 0, "Processors to use; all by default. The numbers do not depend on it.")
	addSizingFlags(root)
	root.SetFlagErrorFunc(explainFlag)
	root.SetUsageFunc(usage)
	root.SetHelpCommand(helpCommand())
	root.AddCommand(
		a.runCommand(), a.theoryCommand(), a.sizeCommand(), a.sweepCommand(), a.mergeCommand(), a.compareCommand(),
		a.generateCommand(), a.fitCommand(), a.replayCommand(), a.exportCommand(), a.presetsCommand(),
		&cobra.Command{Use: "version", Short: "Print the version", Run: func(cmd *cobra.Command, _ []string) {
			fmt.Fprintln(cmd.OutOrStdout(), "burstlab version", sim.Version())
		}},
	)
	return root
}

// misspeltCommand tells a slip in a command's name from the name of a preset or file.
func misspeltCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 || slices.Contains(presets.Names(), args[0]) {
		return nil
	}
	near := sim.Nearest(args[0], commandNames(root))
	if _, err := os.Stat(args[0]); near != "" && errors.Is(err, fs.ErrNotExist) && sim.Nearest(args[0], presets.Names()) == "" {
		return refuse("%q is no command, preset or file: did you mean %s?", args[0], near)
	}
	return nil
}

// forWorkbench completes what the workbench opens on.
func forWorkbench(cmd *cobra.Command, opened presets.Opened) (presets.Opened, error) {
	if asksForSizing(cmd) {
		opened.Setup.Screen, opened.Setup.View = "size", ""
	}
	opened, err := askSizing(cmd, opened)
	return opened, cmp.Or(err, opened.Setup.Scenario.Validate())
}

// screen returns the terminal that the workbench can draw on, if there is one.
func (a *app) screen() (*os.File, bool) {
	screen, isTerminal := terminalOf(a.stdout)
	return screen, isTerminal && os.Getenv("TERM") != "dumb"
}

// openOnScreen lets the workbench ask about a file that may be a trace. A pipe cannot be
// read again with the answer, so its questions are refusals.
func (a *app) openOnScreen(ctx context.Context, opener presets.Opener, name string) (presets.Opened, error) {
	screen, isTerminal := a.screen()
	info, err := os.Stat(name)
	isScenario := slices.Contains(presets.Names(), name) || filepath.Ext(name) == ".toml"
	if !isTerminal || err != nil || !info.Mode().IsRegular() || isScenario {
		return opener.Open(ctx, name)
	}
	opened, err := tui.Open(ctx, opener, name, screen, tui.Options{Workers: a.workers, ASCII: a.ascii})
	if errors.Is(err, context.Canceled) {
		return opened, errInterrupted
	}
	return opened, err
}

func (a *app) workbench(cmd *cobra.Command, opened presets.Opened) error {
	opened, err := forWorkbench(cmd, opened)
	if err != nil {
		return err
	}
	screen, isTerminal := a.screen()
	if !isTerminal {
		return refuse("the workbench needs a terminal, and there is none: use burstlab run for the same estimate as text or JSON")
	}
	ending, err := tui.Run(cmd.Context(), opened, screen, tui.Options{Workers: a.workers, ASCII: a.ascii})
	if err != nil {
		return err
	}
	fmt.Fprint(a.words(a.stdout), ending.Summary)
	if ending.Interrupted {
		return errInterrupted
	}
	return nil
}
