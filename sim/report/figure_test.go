package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

// wantSeries compares the points of a figure's first series of a name, to three digits.
func wantSeries(t *testing.T, f Figure, name, want string) {
	t.Helper()
	at := slices.IndexFunc(f.Series, func(s Series) bool { return s.Name == name })
	if at < 0 {
		t.Fatalf("%s has no series %q", f.Title, name)
	}
	if got := fmt.Sprintf("%.3g %.3g", f.Series[at].X, f.Series[at].Y); got != want {
		t.Errorf("%s has %s, want %s", name, got, want)
	}
}

func TestOnlyAQueueAboveItsAllocationIsACrossing(t *testing.T) {
	a := sim.Allocation{Stride: 2, Queue: []float64{9, 1, 5, 7}, Allocated: []float64{0, 4, 5, 6},
		Record: sim.Record{Scenario: scenario(t, "")}}
	wantSeries(t, LiveQueue(a, 1, 9), "crossing", "[4 6 8] [NaN NaN 7]")
}

func TestASweepMarksEachKindOfFault(t *testing.T) {
	series := sim.Series{SweepPlan: sim.SweepPlan{Vary: "buffer=1,2,3,4"}, Record: sim.Record{Scenario: scenario(t, "")}}
	for i := range 4 {
		series.Points = append(series.Points, sim.Point{X: sim.Number(i + 1), Result: result(t, "", -3)})
		series.Points[i].UpperBound = sim.Pow10(-float64(i))
	}
	series.Points[1].Error = "refused"
	series.Points[2].P, series.Points[2].CI[1] = sim.Pow10(math.NaN()), sim.Pow10(-2)
	series.Points[3].Warnings = []string{"Doubt it."}
	f := SweepFigure(series, series.Plotted(), nil)
	wantSeries(t, f, "invalid", "[2] [NaN]")
	wantSeries(t, f, "none seen", "[3] [-2]")
	wantSeries(t, f, "doubtful", "[4] [-3]")
	wantSeries(t, f, "bounds", "[1 2 3 4] [NaN -1 -2 -3]") // a bound of 1 says nothing
}

func TestConvergenceShowsALimitUntilSomethingIsSeen(t *testing.T) {
	unseen, vague := estimateOf(-1), estimateOf(-2)
	unseen.P, unseen.HalfWidth, vague.HalfWidth = sim.Pow10(math.NaN()), sim.Number(math.Inf(1)), 0.9
	r := result(t, "", -3)
	r.Convergence = []sim.Checkpoint{{Replications: 10, Estimate: unseen}, {Replications: 100, Estimate: vague},
		{Replications: 1000, Estimate: r.Estimate}}
	f := convergence(r)
	wantSeries(t, f, "upper limit", "[1] [-0.99]")
	wantSeries(t, f, "estimate", "[2 3] [-2 -3]")
	wantSeries(t, f, "95% interval", "[3] [-3]")
}

func TestAVagueIntervalDoesNotSqueezeTheOthers(t *testing.T) {
	sharp, vague := result(t, "", -3), result(t, "", -3)
	vague.HalfWidth, vague.CI[0] = 2, sim.Pow10(-9)
	if x := intervals("", []string{"a", "b"}, []sim.Result{sharp, vague}).X; x.Min < -3.02 || x.Min > -3.01 || x.Max < -2.99 {
		t.Errorf("the axis is %+v", x)
	}
}

func TestWhatDecidesARange(t *testing.T) {
	data := Series{X: []float64{0, 1}, Y: []float64{5, 6}}
	area, aside := data, Series{Aside: true, X: data.X, Y: []float64{50, 60}}
	area.Style = Area
	for want, f := range map[[2]float64]Figure{
		{5, 6}:   {Series: []Series{data, aside}},
		{50, 60}: {Series: []Series{aside}},
		{0, 6}:   {Series: []Series{area}},
		{5, 9}:   {Series: []Series{data}, Rules: []Rule{{At: 9}, {At: 99, Vertical: true}}},
		{1, 2}:   {Series: []Series{data}, Y: Axis{Min: 1, Max: 2}},
	} {
		if y := f.Ranged().Y; [2]float64{y.Min, y.Max} != want {
			t.Errorf("got %g to %g, want %g", y.Min, y.Max, want)
		}
	}
}

func TestTheQueuesAxisHoldsThePathThatIsFilled(t *testing.T) {
	for _, c := range []struct{ filled, other, want float64 }{{10, 20, 62.5}, {100, 300, 300}, {100, 9000, 400}, {700, 9000, 700}} {
		p := sim.Paths{Step: 1, Overflowing: [][]float64{{0, c.filled}, {0, c.other}}, Record: sim.Record{Scenario: scenario(t, "")}}
		if got := newPathFigures(p).overflow.Y.Max; got != c.want {
			t.Errorf("%+v: the axis ends at %g", c, got)
		}
	}
}

func TestTheMultiplexingGainIsInTheServicesUnit(t *testing.T) {
	r := result(t, "slot=1s unit=bytes", -6)
	r.Details = []sim.Detail{
		{Key: "service", Value: 3}, {Key: "service_low", Value: 2}, {Key: "service_high", Value: 4},
		{Key: "mean_rate", Value: 1}, {Key: "peak_rate", Value: sim.Number(math.NaN())},
	}
	d := Sweep(sim.Series{SweepPlan: sim.SweepPlan{Vary: "sources=5", Metric: "service"}, Points: []sim.Point{{X: 5, Result: r}},
		Record: r.Record})
	f := d.Views[0].Figures[0]
	wantSeries(t, f, "simulated", "[5] [24]")
	wantSeries(t, f, "mean rate", "[5] [8]")
	if want := []string{"", "24 bit/s", "[16 bit/s, 32 bit/s]", "8 bit/s"}; !slices.Equal(d.Table[1], want) || f.Ranged().Y.Max != 32 {
		t.Errorf("the table has %q, and the axis is %+v", d.Table[1], f.Ranged().Y)
	}
	wantAll(t, d.Headline, "for P(Q > b) ≤ 1e-06")
}

func TestPathsSayWhoCausesTheOverflow(t *testing.T) {
	p := sim.Paths{Shares: []sim.ClassShare{{Name: "video", Share: 0.76}, {Name: "voice", Share: 0.24}},
		Record: sim.Record{Scenario: scenario(t, "")}}
	wantAll(t, strings.Join(strings.Fields(Paths(p).Text()), " "), "video 76% of the excess work voice 24%")
}
