package chart

import (
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

func risingTo(top float64) report.Figure {
	return report.Figure{Title: "Queue", Series: []report.Series{series(report.Area, report.Blue, 0, top)}}
}

func TestAnAxisHoldsStillUntilTheDataLeaveIt(t *testing.T) {
	var axes Steady
	for _, turn := range []struct{ data, axis float64 }{
		{40, 40}, {30, 40}, {40, 40},
		{48, 60}, {59, 60}, // it leaves room for the next turns
		{20, 60}, {10, 10}, // and does not keep a range that the data are lost in
	} {
		if got := axes.Hold(risingTo(turn.data)).Y.Max; got != turn.axis {
			t.Fatalf("data up to %g have an axis up to %g, want %g", turn.data, got, turn.axis)
		}
	}
}

func TestRoomAboveTheDataDoesNotMoveAnAxis(t *testing.T) {
	var axes Steady
	for _, top := range []float64{20, 24, 27} {
		f := risingTo(top)
		f.Y.Max = 1.4 * top
		if got := axes.Hold(f).Y.Max; got != 1.4*20 {
			t.Errorf("data up to %g have an axis up to %g", top, got)
		}
	}
}

func TestUnfinishedDataDoNotSetAnAxis(t *testing.T) {
	var axes Steady
	axes.Hold(risingTo(40))
	if got := axes.Await(risingTo(1000)).Y.Max; got < 1000 {
		t.Errorf("the axis ends at %g, below the data", got)
	}
	if got := axes.AsShown(risingTo(30)).Y.Max; got != 40 {
		t.Errorf("an export's axis ends at %g, and the screen's at 40", got)
	}
	axes.Release()
	if got := axes.Hold(risingTo(30)).Y.Max; got != 30 {
		t.Errorf("after a release the axis ends at %g", got)
	}
}

func TestTicksReachTheEndOfTheData(t *testing.T) {
	line := report.Series{X: []float64{1.38, 2.94}, Y: []float64{0, 1}} // from 24 to 864
	f := report.Figure{X: report.Axis{Label: "replications", Log: true}, Series: []report.Series{line}}
	for name, p := range painters {
		lines := Draw(p, f, paint.Size{Width: 53, Height: 8})
		if floor := lines[len(lines)-1]; !strings.Contains(floor, "1000") || !strings.Contains(floor, "replications") {
			t.Errorf("%s: %s", name, floor)
		}
	}
}

func TestAMarkBeyondTheEndOfItsRowHasAnArrow(t *testing.T) {
	marks := report.Series{Style: report.Marks, X: []float64{-5, 0.5, 9}, Y: []float64{1, 2, 3}}
	f := report.Figure{X: report.Axis{Max: 1}, Y: report.Axis{Names: []string{"a", "b", "c"}}, Series: []report.Series{marks}}
	got := strings.Join(Draw(dots, f, paint.Size{Width: 40, Height: 8}), "\n")
	if strings.Count(got, "←●") != 1 || strings.Count(got, "●→") != 1 || strings.Count(got, "●") != 3 {
		t.Errorf("got\n%s", got)
	}
}
