package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

const (
	defaultTarget, defaultSolve = "1e-6", "buffer"

	// tracePrecision is that of P when sizing from a trace. It moves the answer by
	// a percent or so, where refitting on parts of the trace moves it by tens.
	tracePrecision = 0.1
)

func (a *app) sizeCommand() *cobra.Command {
	var target, solve string
	cmd := a.scenarioCommand(&cobra.Command{
		Use: "size", Short: "Find the buffer, service or number of sources that meets a target",
		Long: "Find the buffer, service or number of sources that meets a target.\n" +
			"Given a trace, it fits a model, sets what the trace itself needs beside that, and gives a range.",
		Example: examples(
			"size capture.pcap --slot 10ms --buffer 20ms --target 1e-6",
			"size --target 1e-9 --solve buffer --hurst 0.7 --service 0.5",
			"size --target 1e-6 --solve sources --model onoff --service 80 --buffer 100 --precision 5%",
			"size fitted.toml --target 1e-6 --solve service --buffer 2MB --out curve.svg",
		),
	}, func(cmd *cobra.Command, opened presets.Opened) error {
		given, setup := givenSettings(cmd), &opened.Setup
		serviceGiven := cmp.Or(given["service"], given["load"]) != ""
		fromTrace := opened.Fit != nil || opened.Copied != nil
		if fromTrace {
			// A trace does not say what link it is for, so find the part that was not given.
			setup.Solve = defaultSolve
			if given["buffer"] != "" && !serviceGiven {
				setup.Solve = "service"
			}
		}
		setup.Target, setup.Solve = cmp.Or(target, setup.Target), cmp.Or(solve, setup.Solve)
		goal, err := goalOf(opened)
		if err != nil {
			return err
		}
		goal.HoldDelay, goal.Curve = isDuration(given["buffer"]), slices.ContainsFunc(a.outputs, isFigure)
		if opened.Fit != nil && given["precision"] == "" {
			setup.Scenario.Precision = tracePrecision
		}
		z, err := a.size(cmd.Context(), setup.Scenario, goal)
		if fromTrace && err == nil {
			z.Notes = append(z.Notes, assumedLink(z, serviceGiven, given["buffer"] != "")...)
		}
		if opened.Copied != nil {
			z.ReplayValue = z.ModelValue // the model is the trace itself
		}
		return present(a, report.Size, z, err)
	})
	cmd.Flags().StringVar(&target, "target", "", "The overflow probability, or with --loss the fraction lost, to meet: "+defaultTarget+" unless the scenario has one.")
	cmd.Flags().StringVar(&solve, "solve", "", "What to find: buffer, service or sources. By default the buffer, or the service for a trace with only --buffer.")
	offerChoices(cmd, "solve", sim.Solvable()...)
	a.addOutputFlags(cmd, report.Extensions()...)
	return cmd
}

// goalOf is what a setup asks to size for.
func goalOf(opened presets.Opened) (sim.Goal, error) {
	target, err := sim.ParseMagnitude(cmp.Or(opened.Setup.Target, defaultTarget))
	if err != nil {
		return sim.Goal{}, refuse("target: %v", err)
	}
	return sim.Goal{Target: target, Solve: cmp.Or(opened.Setup.Solve, defaultSolve), Fit: opened.Fit}, nil
}

func (a *app) size(ctx context.Context, s sim.Scenario, goal sim.Goal) (sim.Sizing, error) {
	return sim.SizeLink(ctx, s, goal, options(a, func(z sim.Sizing) string {
		return fmt.Sprintf("%s is near %v after %d runs", z.Solve, z.Value, z.Runs)
	}))
}

// sizeDocument is the workbench's Size screen.
func (a *app) sizeDocument(ctx context.Context, opened presets.Opened) (report.Document, error) {
	goal, err := goalOf(opened)
	if err != nil {
		return report.Document{}, err
	}
	s := opened.Setup.Scenario
	goal.Curve = true
	if opened.Fit != nil {
		s.Precision = max(s.Precision, tracePrecision)
	}
	return documentOf(report.Size)(a.size(ctx, s, goal))
}

// assumedLink points out the parts of a trace's link that the user did not give.
func assumedLink(z sim.Sizing, serviceGiven, bufferGiven bool) (notes []string) {
	s := z.Scenario
	if !serviceGiven && z.Solve != "service" {
		notes = append(notes, "The service of "+s.ShowRate(s.Service)+" is only a starting point: give your link's with --service.")
	}
	if !bufferGiven && z.Solve != "buffer" {
		notes = append(notes, "The buffer of "+s.ShowWork(s.Buffer)+" is only a starting point: give yours with --buffer, as an amount or a delay.")
	}
	return notes
}

// isDuration reports whether a flag's value is a time with its unit, such as 20ms.
func isDuration(text string) bool {
	_, notPlain := sim.ParseMagnitude(text)
	_, notTime := sim.Scenario{}.Assign(map[string]string{"slot": text})
	return notPlain != nil && notTime == nil
}
