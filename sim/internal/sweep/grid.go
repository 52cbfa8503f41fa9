// Package sweep lays out the points of a sweep: it reads the axes, and gives the
// scenario at each position of each curve.
package sweep

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// MaxPoints keeps a sweep's results, and its JSON, within memory.
const MaxPoints = 10_000

// Grid is every point of a sweep, curve by curve.
type Grid struct {
	XLabel string
	LogX   bool

	base          scenario.Scenario
	along, across axis
}

// New reads the horizontal axis, and the one that gives a curve for each of its values, if any.
func New(s scenario.Scenario, vary, by string) (g Grid, err error) {
	if vary == "" {
		return g, input.Errorf("a sweep needs something to vary: give vary, such as buffer=50:200:4")
	}
	g.base = s
	g.along, err = parseAxis(s, "vary", vary)
	if err == nil && by != "" {
		g.across, err = parseAxis(s, "by", by)
	}
	if err != nil {
		return g, err
	}
	if g.Len() > MaxPoints {
		return g, input.Errorf("vary and by make %d points: give at most %d", g.Len(), MaxPoints)
	}
	g.XLabel, g.LogX = g.along.parameters[0].Title(), g.along.log
	all := slices.Concat(g.along.parameters, g.across.parameters)
	variesModel := slices.ContainsFunc(all, func(p scenario.Parameter) bool { return p.Key == "model" })
	for i, p := range all {
		switch {
		case slices.ContainsFunc(all[:i], func(q scenario.Parameter) bool { return q.Key == p.Key }):
			return g, input.Errorf("%s is varied twice: vary it once", p.Key)
		case !variesModel && !p.AppliesToModel(s):
			return g, input.Errorf("%s has no effect on the model %s: vary another parameter, such as buffer", p.Key, s.Model)
		}
	}
	return g, nil
}

// Varies reports whether either axis sets the parameter with a key.
func (g Grid) Varies(key string) bool {
	return slices.ContainsFunc(slices.Concat(g.along.parameters, g.across.parameters),
		func(p scenario.Parameter) bool { return p.Key == key })
}

// Len is the number of points.
func (g Grid) Len() int { return g.along.length() * g.across.length() }

// Point is a scenario and its place in the grid.
type Point struct {
	Scenario     scenario.Scenario
	X            float64 // the varied value; its position from 1 if it is a word, and NaN if a number is a word
	Label, Curve string  // the varied values, for people
	Invalid      error
}

// At returns a point, by its index from 0.
func (g Grid) At(index int) Point {
	position, curve := index%g.along.length(), index/g.along.length()
	settings := map[string]string{}
	g.along.set(settings, position)
	g.across.set(settings, curve)
	s, err := g.base.Assign(settings)
	if err != nil {
		s = g.base
	}
	varied, text := g.along.parameters[0], g.along.values[0][position]
	p := Point{Scenario: s, X: float64(position + 1), Label: input.Printable(text), Invalid: cmp.Or(err, s.Validate())}
	if varied.Numeric() {
		var notNumber error
		p.X, notNumber = varied.Parse(g.base, text)
		if notNumber != nil {
			p.X = math.NaN()
		} else if err == nil {
			p.Label = varied.Show(s)
		}
	}
	var names []string
	for i, parameter := range g.across.parameters {
		value := g.across.values[i][curve]
		if slices.Contains(parameter.Choices(), "true") && err == nil {
			value = parameter.Show(s) // a switch reads as it does in the form
		}
		names = append(names, parameter.Phrase(value))
	}
	p.Curve = input.Printable(strings.Join(names, ", "))
	return p
}
