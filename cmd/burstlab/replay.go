package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (a *app) replayCommand() *cobra.Command {
	cmd := a.traceCommand(&cobra.Command{
		Use: "replay", Short: "Feed a trace itself to the queue",
		Long: "Feed a trace itself to the queue, and the same trace shuffled. With --model, add that fitted model's tail.",
		Example: examples(
			"replay counts.txt --service 1500 --buffer 20000",
			"replay capture.pcap --slot 10ms --service 100Mbit/s --buffer 2MB --model mfbm --out tail.svg",
		),
	}, []string{"service", "load", "buffer", "delay", "drop-at", "growth", "seed"},
		func(cmd *cobra.Command, trace *sim.Trace, model string) error {
			ctx, s, settings := cmd.Context(), trace.Scenario(), givenSettings(cmd)
			if model != "" {
				fit, err := trace.FitWith(ctx, model, sim.FitOptions{Workers: a.workers, SkipOthers: true})
				if err != nil {
					return err
				}
				s = fit.Scenario
			}
			if cmp.Or(settings["service"], settings["load"]) == "" {
				return refuse("replay needs the link's rate: give --service or --load; the trace's mean is %s", s.ShowRate(trace.Mean))
			}
			s, err := s.Assign(settings)
			if err != nil {
				return err
			}
			a.pointOutSlips(s, settings)
			replay, err := trace.Replay(ctx, s)
			if err == nil && model != "" {
				replay, err = replay.WithModel(ctx, sim.Options[sim.Replay]{Workers: a.workers})
			}
			return present(a, report.Replay, replay, err)
		})
	a.addOutputFlags(cmd, report.Extensions()...)
	return cmd
}
