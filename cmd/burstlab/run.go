package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (a *app) runCommand() *cobra.Command {
	cmd := a.scenarioCommand(&cobra.Command{
		Use: "run", Short: "Estimate the overflow probability P(Q > b)",
		Example: examples(
			"run --model fgn --hurst 0.7 --service 0.5 --buffer 200 --horizon 1000",
			"run --model onoff --sources 200 --per-source --service 0.4 --buffer 0.5 --precision 5%",
			"run start --hurst 0.8 --out result.json",
			"run result.json --seed 2",
		),
	}, func(cmd *cobra.Command, opened presets.Opened) error {
		result, err := sim.Run(cmd.Context(), opened.Setup.Scenario, options(a, func(r sim.Result) string {
			return fmt.Sprintf("%s after %s replications, %s", report.Headline(r), report.Count(r.Replications), report.Seconds(r.Seconds))
		}))
		return present(a, report.Run, result, err)
	})
	a.addOutputFlags(cmd, report.Extensions()...)
	return cmd
}
