package main

import (
	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (a *app) fitCommand() *cobra.Command {
	cmd := a.traceCommand(&cobra.Command{
		Use: "fit", Short: "Estimate a trace's Hurst parameter, and find the model that follows it best",
		Example: examples(
			"fit export.csv --column bytes_in",
			"fit capture.pcap --slot 10ms --model mfbm --out fitted.toml",
		),
	}, []string{"service", "load", "buffer", "delay", "growth"}, func(cmd *cobra.Command, trace *sim.Trace, model string) error {
		fit, err := trace.FitWith(cmd.Context(), model, sim.FitOptions{Workers: a.workers, SkipOthers: model != ""})
		if err != nil {
			return err
		}
		fit, err = fit.Assign(cmd.Context(), givenSettings(cmd))
		if err != nil {
			return err
		}
		if err := fit.Scenario.Validate(); err != nil {
			return err
		}
		a.setup = sim.Setup{Scenario: fit.Scenario, Title: "Fitted to " + fit.Name}
		return a.deliver(report.Fit(fit))
	})
	a.addOutputFlags(cmd, append([]string{".toml"}, report.Extensions()...)...)
	return cmd
}
