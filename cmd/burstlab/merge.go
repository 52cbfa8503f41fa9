package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (a *app) mergeCommand() *cobra.Command {
	var framing framingFlags
	cmd := &cobra.Command{
		Use: "merge FILE...", Short: "Join the JSON of a sweep's shards",
		Example: examples("merge shard-*.json --out whole.csv --out whole.svg"),
		RunE: func(cmd *cobra.Command, names []string) error {
			document, err := framing.sweepDocument()
			if err != nil {
				return err
			}
			files := make([]sim.ShardFile, len(names))
			for i, name := range names {
				files[i].Name = report.Printable(name)
				if err := (presets.Opener{Stdin: a.stdin}).Read(cmd.Context(), name, func(r io.Reader) (err error) {
					files[i].Series, err = sim.ReadSeries(r)
					return err
				}); err != nil {
					return blameInput(err)
				}
			}
			series, err := sim.Merge(files)
			a.inputs.AddTraces(series.Scenario)
			return present(a, document, series, err)
		},
	}
	framing.addTo(cmd)
	a.addOutputFlags(cmd, report.Extensions()...)
	return cmd
}
