package main

import (
	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (a *app) compareCommand() *cobra.Command {
	cmd := a.scenarioCommand(&cobra.Command{
		Use: "compare", Short: "Race every estimator that applies, on equal processor time",
		Long: "Race every estimator that applies.\nEach gets one processor for --time, or for a second.",
		Example: examples(
			"compare --hurst 0.7 --service 0.5 --buffer 50 --horizon 500",
			"compare --model onoff --sources 200 --per-source --service 0.4 --buffer 0.5 --time 3s",
		),
	}, func(cmd *cobra.Command, opened presets.Opened) error {
		comparison, err := sim.Compare(cmd.Context(), opened.Setup.Scenario, options(a, func(c sim.Comparison) string {
			return "racing, for " + report.Seconds(c.SecondsEach) + " each"
		}))
		return present(a, report.Compare, comparison, err)
	})
	a.addOutputFlags(cmd, report.Extensions()...)
	return cmd
}
