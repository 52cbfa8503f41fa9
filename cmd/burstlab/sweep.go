package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (a *app) sweepCommand() *cobra.Command {
	var vary []string
	var by, metric, target, shardText string
	var framing framingFlags
	cmd := a.scenarioCommand(&cobra.Command{
		Use: "sweep", Short: "Run over a range of one parameter, or a family of such curves",
		Example: examples(
			"sweep --vary buffer=50:200:4",
			"sweep --vary buffer=10:1000:9:log --by hurst=0.6,0.7,0.9 --out buffers.svg",
			"sweep --vary bias=0:2:11 --estimator uniform --horizon 500 --replications 2000 --metric variance",
			"sweep --model onoff --vary sources=10:1000:5:log --metric service",
			"sweep --vary hurst=0.55:0.9:64 --shard 2/8 --out shard-2.json",
		),
	}, func(cmd *cobra.Command, opened presets.Opened) error {
		plan := opened.Setup.Sweep
		switch {
		case len(vary) > 2 || (len(vary) == 2 && by != ""):
			return refuse("a sweep varies two parameters at most: give --vary once, and --by for a family of curves")
		case len(vary) == 2:
			by = vary[1]
		}
		if len(vary) > 0 {
			plan = plan.Along(vary[0])
		}
		if by != "" || cmd.Flags().Changed("by") {
			plan.By = by
		}
		plan.Metric, plan.Target = cmp.Or(metric, plan.Metric), cmp.Or(target, plan.Target)
		if target != "" && !strings.EqualFold(plan.Metric, "service") {
			return refuse("target %q is only for a sweep that finds the service: add --metric service, or leave it out", target)
		}
		document, err := framing.sweepDocument()
		if err != nil {
			return err
		}
		var shard sim.Shard
		if cmd.Flags().Changed("shard") {
			shard, err = sim.ParseShard(shardText)
			if err != nil {
				return err
			}
		}
		series, err := sim.Sweep(cmd.Context(), opened.Setup.Scenario, plan, shard, options(a, sweepProgress))
		return present(a, document, series, err)
	})
	cmd.Flags().StringArrayVar(&vary, "vary", nil, "The `axis`: key=from:to:points, key=from:to:points:log or key=a,b,c.")
	cmd.Flags().StringVar(&by, "by", "", "A second `axis`, with a curve for each value.")
	cmd.Flags().StringVar(&metric, "metric", "", "What to plot: p, variance, gain, optimality, error, "+
		"the key of a detail, or service, the rate for each source that meets --target.")
	cmd.Flags().StringVar(&target, "target", "", "The target of --metric service; "+sim.DefaultTarget+" by default.")
	cmd.Flags().StringVar(&shardText, "shard", "", "Run only share `i/n`, for merge to join.")
	framing.addTo(cmd)
	a.addOutputFlags(cmd, report.Extensions()...)
	return cmd
}

func sweepProgress(series sim.Series) string {
	return fmt.Sprintf("%d of %d points finished", series.Finished(), len(series.Points))
}
