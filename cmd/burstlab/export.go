package main

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// exportedScreens are the workbench's screens but History, which needs a session's runs.
var exportedScreens = []string{"estimate", "paths", "envelope", "sweep", "compare", "traffic", "size"}

// exportRequest is what export is asked to show.
type exportRequest struct {
	screen, view string
	held         bool // the DBAF stays at its peak
}

func (a *app) exportCommand() *cobra.Command {
	var wanted exportRequest
	var step int
	cmd := a.scenarioCommand(&cobra.Command{
		Use: "export", Short: "Compute what a screen of the workbench shows, and save it",
		Long: "Compute what a screen of the workbench shows, and save it.\nA preset brings its own screen and view. A trace's is traffic.",
		Example: examples(
			"export start --screen paths --out paths.svg",
			"export start --screen envelope --view single --out dbaf.png",
			"export capture.pcap --slot 10ms --view replay --out replay.svg",
			"export --model mginf --screen traffic --view memory --out memory.csv",
		),
	}, func(cmd *cobra.Command, opened presets.Opened) error {
		if steps := opened.Setup.Steps; len(steps) > 0 {
			if step < 1 || step > len(steps) {
				return refuse("step %d is not in this lesson: give from 1 to %d", step, len(steps))
			}
			opened.Setup = steps[step-1].Setup
		}
		opened, err := askSizing(cmd, opened)
		if err != nil {
			return err
		}
		switch {
		case wanted.screen != "":
		case asksForSizing(cmd) || slices.ContainsFunc(a.outputs, isPage):
			wanted.screen = "size"
		case opened.Fit != nil && !slices.Contains([]string{"plan", "parts", "curve"}, wanted.view): // the size screen's views
			wanted.screen = "traffic"
		default:
			wanted.screen, wanted.view = opened.Setup.Screen, cmp.Or(wanted.view, opened.Setup.View)
		}
		d, err := a.document(cmd.Context(), opened, wanted)
		if err == nil {
			d, err = d.Showing(wanted.view)
		}
		if err != nil {
			return err
		}
		return a.deliver(d)
	})
	cmd.Flags().StringVar(&wanted.screen, "screen", "", "One of "+strings.Join(exportedScreens, ", ")+".")
	cmd.Flags().StringVar(&wanted.view, "view", "", "One of the screen's views, as the workbench names them.")
	cmd.Flags().BoolVar(&wanted.held, "held", false, "Hold the DBAF at its peak.")
	cmd.Flags().IntVar(&step, "step", 1, "The step of a lesson.")
	addSizingFlags(cmd)
	offerChoices(cmd, "screen", exportedScreens...)
	a.addOutputFlags(cmd, append(report.Extensions(), report.PageExtension)...)
	return cmd
}

func (a *app) document(ctx context.Context, opened presets.Opened, wanted exportRequest) (report.Document, error) {
	const paths = 3 // enough to show how they vary, and few enough to tell apart
	switch s := opened.Setup.Scenario; wanted.screen {
	case "", "estimate":
		return a.estimateDocument(ctx, s)
	case "paths":
		return documentOf(report.Paths)(sim.DrawPaths(ctx, s, paths))
	case "envelope":
		return documentOf(report.Envelope)(sim.Allocate(ctx, s, wanted.held, sim.Options[sim.Allocation]{Workers: a.workers}))
	case "sweep":
		return documentOf(report.Sweep)(sim.Sweep(ctx, s, opened.Setup.Sweep, sim.Shard{}, sim.Options[sim.Series]{Workers: a.workers}))
	case "compare":
		return documentOf(report.Compare)(sim.Compare(ctx, s, sim.Options[sim.Comparison]{}))
	case "size":
		return a.sizeDocument(ctx, opened, true)
	case "traffic":
		if opened.Fit != nil {
			return a.traceDocument(ctx, *opened.Fit, s, wanted.view)
		}
		return documentOf(report.Traffic)(sim.SurveyModel(ctx, s))
	}
	return report.Document{}, refuse("screen %q cannot be exported: use one of %s", wanted.screen, strings.Join(exportedScreens, ", "))
}

// estimateDocument is the first screen: the answer, and for a figure the queue paths too.
func (a *app) estimateDocument(ctx context.Context, s sim.Scenario) (report.Document, error) {
	result, err := sim.Run(ctx, s, sim.Options[sim.Result]{Workers: a.workers})
	if err != nil || !slices.ContainsFunc(a.outputs, isFigure) {
		return documentOf(report.Run)(result, err)
	}
	paths, err := sim.DrawPaths(ctx, s, 1)
	if err != nil {
		if ctx.Err() == nil {
			a.remark("the queue paths are left out: " + err.Error())
		}
		return report.Run(result), nil
	}
	return report.RunWithPaths(result, paths), nil
}

// traceDocument is the part of a trace's Traffic screen that has the view: the fit, the replay or the survey.
func (a *app) traceDocument(ctx context.Context, fit sim.Fit, s sim.Scenario, view string) (report.Document, error) {
	switch view {
	case "estimates", "scores":
		return report.Fit(fit), nil
	case "replay":
		replay, err := fit.Trace().Replay(ctx, s)
		if err != nil {
			return report.Document{}, err
		}
		return documentOf(report.Replay)(replay.WithModel(ctx, sim.Options[sim.Replay]{Workers: a.workers}))
	}
	d, err := documentOf(report.Traffic)(fit.Survey(ctx, s))
	if err != nil {
		return d, err
	}
	if _, err := d.Showing(view); err != nil {
		return d, refuse("%v, estimates, scores, replay", err)
	}
	return d, nil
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
