package main

import (
	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (a *app) theoryCommand() *cobra.Command {
	cmd := a.scenarioCommand(&cobra.Command{
		Use: "theory", Short: "Give the bounds, asymptotes and envelope, without simulation",
		Example: examples(
			"theory --model fgn --hurst 0.8 --service 1 --buffer 100 --epsilon 1e-6",
			"theory --model onoff --sources 200 --per-source --service 0.4 --buffer 0.5 --json",
		),
	}, func(cmd *cobra.Command, opened presets.Opened) error {
		theory, err := sim.Predict(cmd.Context(), opened.Setup.Scenario)
		return present(a, report.Theory, theory, err)
	})
	a.addOutputFlags(cmd, tables()...)
	return cmd
}
