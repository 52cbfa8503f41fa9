package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (a *app) sizeCommand() *cobra.Command {
	var target, solve string
	cmd := a.scenarioCommand(&cobra.Command{
		Use: "size", Short: "Find the buffer, service or number of sources that meets a target",
		Example: examples(
			"size --target 1e-9 --solve buffer --hurst 0.7 --service 0.5",
			"size --target 1e-6 --solve sources --model onoff --service 80 --buffer 100 --precision 5%",
			"size fitted.toml --target 1e-6 --solve service --buffer 2MB",
		),
	}, func(cmd *cobra.Command, opened presets.Opened) error {
		probability, err := sim.ParseMagnitude(target)
		if err != nil {
			return refuse("target: %v", err)
		}
		if buffer := givenSettings(cmd)["buffer"]; solve == "service" && isDuration(buffer) {
			return refuse("buffer %q is a delay, and would change with the service being solved for: give an amount, such as 250kB", buffer)
		}
		sizing, err := sim.Size(cmd.Context(), opened.Setup.Scenario, probability, solve, options(a, func(z sim.Sizing) string {
			return fmt.Sprintf("%s is near %v after %d runs", z.Solve, z.Value, z.Runs)
		}))
		return present(a, report.Size, sizing, err)
	})
	cmd.Flags().StringVar(&target, "target", "1e-6", "The overflow probability to meet.")
	cmd.Flags().StringVar(&solve, "solve", "buffer", "What to find: buffer, service or sources.")
	offerChoices(cmd, "solve", sim.Solvable()...)
	a.addOutputFlags(cmd, tables()...)
	return cmd
}

func isDuration(text string) bool {
	_, notPlain := sim.ParseMagnitude(text)
	_, notTime := sim.Scenario{}.Assign(map[string]string{"slot": text})
	return notPlain != nil && notTime == nil
}
