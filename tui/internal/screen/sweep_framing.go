package screen

// The Sweep screen's keys for the floor of its axis, and for the theory beside its curves.

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (s *Sweep) plotsP() bool { return s.plotted().Plotted().Key == "p" }

// variedKeys are the keys of the parameters along the axis and across the curves.
func (s *Sweep) variedKeys() [2]string {
	plan := s.plan()
	return [2]string{plan.Key(), sim.SweepPlan{Vary: plan.By}.Key()}
}

// framingInForce is the user's framing. A floor holds only for the probabilities of the sweep that it was set on.
func (s *Sweep) framingInForce() report.Framing {
	framing := s.framing
	if !s.plotsP() || s.floorOf != s.variedKeys() {
		framing.Floor = 0
	}
	return framing
}

func (s *Sweep) switchTheory() { s.framing.HideTheory = !s.framing.HideTheory }

// figure is the chart, with its cursor.
func (s *Sweep) figure() report.Figure {
	series := s.plotted()
	pending := slices.ContainsFunc(series.Points, func(p sim.Point) bool { return p.Replications == 0 && !p.Finished() })
	f := report.SweepFigure(series, series.Plotted(), &series.Points[s.cursor])
	return holding(s.axes, s.series.Fresh() && !pending)(f).Framed(s.framingInForce())
}

// moveFloor moves the floor up or down by about a third of the axis, in whole decades.
func (s *Sweep) moveFloor(direction int) {
	if !s.ready() || !s.plotsP() {
		s.host.Notify("Only a curve of probabilities has a floor to move.")
		return
	}
	y := s.figure().Ranged().Y
	floor := math.Round(y.Min) + float64(direction)*max(1, math.Round((y.Max-y.Min)/3))
	if floor >= math.Floor(y.Max) {
		s.host.Notify("The floor can go no higher.")
		return
	}
	s.framing.Floor, s.floorOf = floor, s.variedKeys()
}

// cutsOff reports whether any estimate lies below the figure's floor.
func cutsOff(f report.Figure) bool {
	floor := f.Ranged().Y.Min
	return slices.ContainsFunc(f.Series, func(s report.Series) bool {
		return !s.Aside && slices.ContainsFunc(s.Y, func(y float64) bool { return y < floor && report.Finite(y) })
	})
}
