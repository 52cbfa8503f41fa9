package main

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (a *app) sizeCommand() *cobra.Command {
	cmd := a.scenarioCommand(&cobra.Command{
		Use: "size", Short: "Find the buffer, delay, service or number of sources that meets a target",
		Long: "Find the buffer, delay, service or number of sources that meets a target.\n" +
			"Given a trace, it fits a model, and says what traffic like the recording needs and what to plan for.",
		Example: examples(
			"size capture.pcap --slot 10ms --delay 20ms --target 99.99% --growth 30% --out link.html",
			"size --target 1e-9 --solve buffer --hurst 0.7 --service 0.5",
			"size --target 1e-6 --solve sources --model onoff --service 80 --buffer 100 --precision 5%",
			"size fitted.toml --target 1e-6 --solve service --buffer 2MB --out curve.svg",
		),
	}, func(cmd *cobra.Command, opened presets.Opened) error {
		if opened.Fit != nil {
			// A trace opens the workbench on its service, but scripts rely on this command's own default.
			opened.Setup.Solve = ""
		}
		opened, err := askSizing(cmd, opened)
		if err != nil {
			return err
		}
		d, err := a.sizeDocument(cmd.Context(), opened, slices.ContainsFunc(a.outputs, isFigure))
		if err != nil {
			return err
		}
		return a.deliver(d)
	})
	addSizingFlags(cmd)
	a.addOutputFlags(cmd, append(report.Extensions(), report.PageExtension)...)
	return cmd
}

func addSizingFlags(cmd *cobra.Command) {
	cmd.Flags().String("target", "",
		"The overflow probability or the loss to size for; by default "+sim.DefaultTarget+". 99.99% means 1e-4.")
	cmd.Flags().String("solve", "",
		"What to find: buffer, delay, service or sources. By default the buffer, or the service for --delay or a trace with only --buffer.")
	offerChoices(cmd, "solve", sim.Solvable()...)
}

func asksForSizing(cmd *cobra.Command) bool {
	return cmd.Flags().Changed("target") || cmd.Flags().Changed("solve")
}

// askSizing passes on the flags of [addSizingFlags], and which scenario flags were given.
func askSizing(cmd *cobra.Command, opened presets.Opened) (presets.Opened, error) {
	keys, flag := slices.Collect(maps.Keys(givenSettings(cmd))), cmd.Flags().Lookup
	return opened.Ask(keys, flag("target").Value.String(), flag("solve").Value.String())
}

func (a *app) sizeDocument(ctx context.Context, opened presets.Opened, curve bool) (report.Document, error) {
	z, err := opened.Sizing().Run(ctx, curve, options(a, func(z sim.Sizing) string {
		return fmt.Sprintf("%s is near %v after %d runs", z.Solve, z.Value, z.Runs)
	}))
	if err == nil && slices.ContainsFunc(a.outputs, isPage) {
		return opened.SizePage(ctx, z, a.workers)
	}
	return documentOf(report.Size)(z, err)
}
