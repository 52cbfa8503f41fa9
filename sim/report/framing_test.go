package report

import (
	"slices"
	"strconv"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

// sweepOf has a curve through each list of decimal logarithms. Every lower bound is 1e-250.
func sweepOf(t *testing.T, curves ...[]float64) sim.Series {
	t.Helper()
	series := sim.Series{SweepPlan: sim.SweepPlan{Vary: "buffer=1,2,3"}, Record: sim.Record{Scenario: scenario(t, "")}}
	for i, curve := range curves {
		for x, y := range curve {
			p := sim.Point{Curve: strconv.Itoa(i), X: sim.Number(x + 1), Result: result(t, "", y)}
			p.LowerBound = sim.Pow10(-250)
			series.Points = append(series.Points, p)
		}
	}
	return series
}

func firstFigure(d Document) Figure { return d.Views[0].Figures[0].Ranged() }

func TestTheFloorOfASweep(t *testing.T) {
	plunging, falling, flat := []float64{-2, -30, -65}, []float64{-1, -4, -7}, []float64{-0.3, -0.4, -0.5}
	for name, c := range map[string]struct {
		curves [][]float64
		floor  float64
	}{
		"a bound sets no axis":            {[][]float64{falling}, -7.01},
		"a lone curve is whole":           {[][]float64{plunging}, -65.01},
		"one that would flatten two":      {[][]float64{plunging, falling, flat}, -12},
		"every curve keeps a point":       {[][]float64{{-20, -40, -60}, falling, flat}, -20},
		"half of the curves remain whole": {[][]float64{plunging, {-2, -20, -40}, flat}, -40},
	} {
		if got := firstFigure(Sweep(sweepOf(t, c.curves...))).Y.Min; got != c.floor {
			t.Errorf("%s: the floor is %g, want %g", name, got, c.floor)
		}
	}
}

func TestASavedFigureFollowsItsFraming(t *testing.T) {
	whole := Sweep(sweepOf(t, []float64{-1, -4, -7}))
	framed := whole.Framed(Framing{Floor: -5, HideTheory: true})
	if y := firstFigure(framed).Y; y.Min != -5 {
		t.Errorf("the axis is %+v", y)
	}
	before, after := savedTexts(t, whole), savedTexts(t, framed)
	if !slices.Contains(before, "bounds") || slices.Contains(after, "bounds") {
		t.Errorf("the bounds should go: %q, and then %q", before, after)
	}
	if slices.Contains(before, "off the scale") || !slices.Contains(after, "off the scale") {
		t.Errorf("the cut should be marked: %q, and then %q", before, after)
	}
}

func TestASavedComparisonHasTheTimes(t *testing.T) {
	r := result(t, "", -3)
	c := sim.Comparison{Results: []sim.Entry{{Result: r, SecondsToOnePercent: 2}}, Record: r.Record}
	if texts := savedTexts(t, Compare(c)); !slices.Contains(texts, "Time to reach ±1%") {
		t.Errorf("got %q", texts)
	}
}
