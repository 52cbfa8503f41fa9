package chart

import (
	"slices"

	"github.com/burstlab/burstlab/sim/report"
)

// Steady keeps axes still while a knob turns, so that what moves is the data. An axis
// changes when the data leave it, or shrink to a small part of it. Its zero value holds nothing.
type Steady struct{ held map[axisKey]report.Axis }

// axisKey tells which axis of which figure is meant, from one frame to the next.
type axisKey struct {
	title, across, up string
	log, vertical     bool
}

func horizontalKey(f report.Figure) axisKey {
	return axisKey{title: f.Title, across: f.X.Label, up: f.Y.Label, log: f.X.Log}
}

func verticalKey(f report.Figure) axisKey {
	return axisKey{title: f.Title, across: f.X.Label, up: f.Y.Label, log: f.Y.Log, vertical: true}
}

// The least share of a held axis that the data must cover. An empty stretch at the
// side of a chart looks worse than one above it.
const (
	minShareUp     = 0.25
	minShareAcross = 0.6
)

// Release forgets every range, for figures that have nothing to do with the last.
func (s *Steady) Release() { s.held = nil }

// Hold returns the figure with both of its axes held.
func (s *Steady) Hold(f report.Figure) report.Figure {
	f = s.holdVertical(f)
	f.X = f.Ranged().X
	if held, has := s.held[horizontalKey(f)]; has && suitsAcross(held, f.X) {
		f.X = held
	}
	s.keep(horizontalKey(f), f.X)
	return f
}

// Window cuts a stretch of an endless path to the held horizontal axis, since any stretch is as good as another.
func (s *Steady) Window(f report.Figure) report.Figure {
	own := f.Ranged().X
	if held, has := s.held[horizontalKey(f)]; has && contains(own, held) && share(held, own) >= minShareUp {
		f.X = held
	}
	return f
}

// holdVertical returns the figure with its vertical axis held.
func (s *Steady) holdVertical(f report.Figure) report.Figure {
	f.Y = f.Ranged().Y
	if held, has := s.held[verticalKey(f)]; has {
		if wide := widened(held, occupied(f)); share(f.Y, wide) >= minShareUp {
			f.Y = wide
		}
	}
	s.keep(verticalKey(f), f.Y)
	return f
}

// Await is for a figure whose data are still coming in. It gets the held axes, wider
// if need be, and leaves them as they are.
func (s *Steady) Await(f report.Figure) report.Figure {
	own := f.Ranged()
	if held, has := s.held[horizontalKey(f)]; has && suitsAcross(held, own.X) {
		f.X = held
	}
	if held, has := s.held[verticalKey(f)]; has {
		f.Y = held
		if slices.ContainsFunc(f.Series, hasData) {
			f.Y = widened(held, occupied(own))
		}
	}
	return f
}

// AsShown gives a figure for export the vertical axis that it has on the screen, if that holds all of it.
func (s *Steady) AsShown(f report.Figure) report.Figure {
	if held, has := s.held[verticalKey(f)]; has && contains(held, occupied(f.Ranged())) {
		f.Y = held
	}
	return f
}

func (s *Steady) keep(key axisKey, a report.Axis) {
	if s.held == nil {
		s.held = map[axisKey]report.Axis{}
	}
	s.held[key] = a
}

// occupied returns the part of a figure's vertical axis that has data. The rest is
// only room around them, and no reason to move an axis.
func occupied(f report.Figure) report.Axis {
	axis := f.Y
	if !slices.ContainsFunc(f.Series, hasData) {
		return axis
	}
	f.Y.Min, f.Y.Max = 0, 0
	data := f.Ranged().Y
	if low, high := max(axis.Min, data.Min), min(axis.Max, data.Max); low < high {
		axis.Min, axis.Max = low, high
	}
	return axis
}

func suitsAcross(held, data report.Axis) bool {
	return contains(held, data) && share(data, held) >= minShareAcross
}

func hasData(s report.Series) bool { return !s.Aside && slices.ContainsFunc(s.Y, report.Finite) }

func contains(outer, inner report.Axis) bool { return outer.Min <= inner.Min && inner.Max <= outer.Max }

func share(part, whole report.Axis) float64 { return (part.Max - part.Min) / (whole.Max - whole.Min) }

// widened returns the held axis, moved out at any end that the data have passed. That end
// goes somewhat further, so that the next turns of the knob find room.
func widened(held, data report.Axis) report.Axis {
	room := (data.Max - data.Min) / 4
	wide := data
	wide.Min, wide.Max = held.Min, held.Max
	if data.Min < held.Min {
		wide.Min = data.Min - room
		if data.Min >= 0 && !data.Log {
			wide.Min = max(wide.Min, 0) // an amount stays positive
		}
	}
	if data.Max > held.Max {
		wide.Max = data.Max + room
		if data.Max <= 0 && data.Log {
			wide.Max = min(wide.Max, 0) // a probability stays below 1
		}
	}
	return wide
}
