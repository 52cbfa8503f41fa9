package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (a *app) exportCommand() *cobra.Command {
	var screen, view string
	var held bool
	var step int
	cmd := a.scenarioCommand(&cobra.Command{
		Use: "export", Short: "Compute what a screen of the workbench shows, and save it",
		Long: "Compute what a screen of the workbench shows, and save it. A preset brings its own screen and view.",
		Example: examples(
			"export start --screen paths --out paths.svg",
			"export start --screen envelope --view single --out dbaf.png",
			"export --model mginf --screen traffic --view memory --out memory.csv",
		),
	}, func(cmd *cobra.Command, opened presets.Opened) error {
		if steps := opened.Setup.Steps; len(steps) > 0 {
			if step < 1 || step > len(steps) {
				return refuse("step %d is not in this lesson: give from 1 to %d", step, len(steps))
			}
			opened.Setup = steps[step-1].Setup
		}
		if screen == "" {
			screen, view = opened.Setup.Screen, cmp.Or(view, opened.Setup.View)
		}
		d, err := a.document(cmd.Context(), opened, screen, held)
		if err == nil {
			d, err = d.Showing(view)
		}
		if err != nil {
			return err
		}
		return a.deliver(d)
	})
	cmd.Flags().StringVar(&screen, "screen", "", "One of estimate, paths, envelope, sweep, compare, traffic.")
	cmd.Flags().StringVar(&view, "view", "", "One of the screen's views, as the workbench names them.")
	cmd.Flags().BoolVar(&held, "held", false, "Hold the DBAF at its peak.")
	cmd.Flags().IntVar(&step, "step", 1, "The step of a lesson.")
	offerChoices(cmd, "screen", sim.Screens()[:6]...)
	a.addOutputFlags(cmd, report.Extensions()...)
	return cmd
}

func (a *app) document(ctx context.Context, opened presets.Opened, screen string, held bool) (report.Document, error) {
	const paths = 3
	switch s := opened.Setup.Scenario; screen {
	case "", "estimate":
		return documentOf(report.Run)(sim.Run(ctx, s, sim.Options[sim.Result]{Workers: a.workers}))
	case "paths":
		return documentOf(report.Paths)(sim.DrawPaths(ctx, s, paths))
	case "envelope":
		return documentOf(report.Envelope)(sim.Allocate(ctx, s, held, sim.Options[sim.Allocation]{Workers: a.workers}))
	case "sweep":
		return documentOf(report.Sweep)(sim.Sweep(ctx, s, opened.Setup.Sweep, sim.Shard{}, sim.Options[sim.Series]{Workers: a.workers}))
	case "compare":
		return documentOf(report.Compare)(sim.Compare(ctx, s, sim.Options[sim.Comparison]{}))
	case "traffic":
		if opened.Fit != nil {
			return documentOf(report.Traffic)(opened.Fit.Survey(ctx, s))
		}
		return documentOf(report.Traffic)(sim.SurveyModel(ctx, s))
	}
	return report.Document{}, refuse("screen %q cannot be exported: use estimate, paths, envelope, sweep, compare or traffic", screen)
}

// documentOf lets a presenter take what a function of package sim returns.
func documentOf[T any](document func(T) report.Document) func(T, error) (report.Document, error) {
	return func(result T, err error) (report.Document, error) {
		if err != nil {
			return report.Document{}, err
		}
		return document(result), nil
	}
}
