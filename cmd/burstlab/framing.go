package main

import (
	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// framingFlags choose what a sweep's figure shows.
type framingFlags struct {
	floor    string
	noTheory bool
}

func (f *framingFlags) addTo(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.floor, "floor", "", "The least `P` in the figure, such as 1e-9.")
	cmd.Flags().BoolVar(&f.noTheory, "no-theory", false, "Draw no bounds and no asymptote.")
}

// sweepDocument returns the function that presents a sweep as the flags ask.
func (f *framingFlags) sweepDocument() (func(sim.Series) report.Document, error) {
	framing := report.Framing{HideTheory: f.noTheory}
	if f.floor != "" {
		floor, err := sim.ParseMagnitude(f.floor)
		framing.Floor = floor.Log10()
		if err != nil || !report.Finite(framing.Floor) || framing.Floor >= 0 {
			return nil, refuse("floor %q is not a probability above 0 and below 1: give one such as 1e-9", f.floor)
		}
	}
	return func(series sim.Series) report.Document { return report.Sweep(series).Framed(framing) }, nil
}
