package screen

import (
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/diff"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// answer is the box at the top of the Estimate screen.
type answer struct {
	sim.Result
	stale    bool        // the result is for the scenario before the last key
	previous *sim.Result // to compare it with, if there is one
}

func (a answer) frame(p *paint.Painter, size paint.Size) paint.Frame {
	return paint.Frame{Title: report.Event(a.Scenario), TopRight: p.In(paint.Faint, a.Estimator),
		BottomLeft: a.status(p, size.Inner().Width)}
}

// lines keep their number while a run goes on, so that the charts below stay put.
func (a answer) lines(p *paint.Painter, size paint.Size) []string {
	width := size.Inner().Width
	return slices.Concat(
		a.headline(p, size), p.Doubts(width, a.Warnings...),
		[]string{p.In(paint.Faint, p.Join(width, " · ", a.asides()...)), a.comparison(p, width)},
		p.Notes(width, a.Notes...),
	)
}

// headline is the number, its interval and what it means. A large window draws the number large.
func (a answer) headline(p *paint.Painter, size paint.Size) []string {
	const largeFromHeight, largeFromWidth, largeNumberWidth = 32, 72, 30
	width, ink, largeInk := size.Inner().Width, paint.Strong, paint.Accent
	if a.stale {
		ink, largeInk = paint.Faint, paint.Faint
	}
	interval := p.In(paint.Faint, report.Percent(sim.Number(a.Scenario.Confidence))+" ") + report.Interval(a.Estimate)
	if a.Exact {
		interval = "exactly"
	}
	text := func(width int) []string {
		meaning := p.Wrap(paint.Plain, report.Meaning(a.Result), width)
		return append([]string{p.Join(width, "   ", p.In(ink, report.Brief(a.Estimate)), interval)},
			p.Block(meaning, paint.Size{Width: width, Height: max(1, len(meaning))})...)
	}
	if size.Height < largeFromHeight || width < largeFromWidth || p.ASCII {
		return text(width)
	}
	large := p.Large(largeInk, report.Value(a.Estimate))
	left := paint.Size{Width: max(largeNumberWidth, p.Width(large[0])+2)}
	beside := text(width - left.Width)
	left.Height = max(len(large), len(beside))
	return paint.Beside(p.Block(large, left), p.Block(beside, left.Columns(width-left.Width)))
}

// asides are what else is worth knowing, the most useful first.
func (a answer) asides() (parts []string) {
	parts = append(parts, report.ClaimedGain(a.Result))
	for _, d := range a.Details {
		if d.Key == "speed_up" && d.Value.Exists() && len(a.Warnings) == 0 {
			parts = append(parts, speedUp(float64(d.Value)))
		}
	}
	if a.Loss != nil && !a.Scenario.Loss {
		// After the loss, bounds have to say that they are on P.
		parts = append(parts, "work lost: "+report.Observed(*a.Loss), report.Bounds(a.LowerBound, a.UpperBound))
	} else {
		parts = append(parts, bounds(a.Result))
	}
	if a.KStar.Exists() {
		parts = append(parts, "k* "+a.Scenario.ShowSlots(float64(a.KStar)))
	}
	return parts
}

// speedUp words how an estimator's time compares with that of crude simulation.
func speedUp(ratio float64) string {
	decades, than := math.Log10(ratio), " less time than crude"
	if decades < 0 {
		than = " more time than crude"
	}
	return report.Times(sim.Pow10(math.Abs(decades))) + than
}

// bounds words what theory proves of a result, or nothing if that is nothing.
func bounds(r sim.Result) string {
	switch lower, upper := report.Finite(r.LowerBound.Log10()), r.UpperBound.Log10() < 0; {
	case r.Exact:
	case lower && upper:
		return "bounds " + r.LowerBound.Text(2) + " to " + r.UpperBound.Text(2)
	case lower:
		return "lower bound " + r.LowerBound.Text(2)
	case upper:
		return "upper bound " + r.UpperBound.Text(2)
	}
	return ""
}

// status says how far the run has got.
func (a answer) status(p *paint.Painter, width int) string {
	const barWidth = 10
	effort := report.Count(a.Replications) + " replications, " + report.Seconds(a.Seconds)
	switch {
	case a.stale:
		return p.In(paint.Faint, "setting up…")
	case a.Exact:
		return p.In(paint.Faint, "known without simulation")
	case a.Stopped == sim.StoppedByTime:
		return p.In(paint.Warning, "out of time") + ": " + effort
	case a.Stopped == sim.StoppedByBound:
		return p.In(paint.Warning, "gave up") + ": " + effort
	case a.Stopped != "":
		return doneMark(p) + ": " + effort
	}
	filled := int(a.progress() * barWidth)
	bar := p.In(paint.Accent, strings.Repeat("█", filled)) + p.In(paint.Faint, strings.Repeat("░", barWidth-filled))
	return p.Join(width, " ", bar, effort)
}

// progress is the share of the way to whichever stop is nearest. An interval
// narrows as the square root of the replications.
func (a answer) progress() float64 {
	s, share := a.Scenario, 0.0
	switch {
	case s.Replications > 0:
		share = float64(a.Replications) / float64(s.Replications)
	case a.HalfWidth > 0:
		ratio := s.Precision / float64(a.HalfWidth)
		share = ratio * ratio
	}
	return min(1, max(share, a.Seconds/s.TimeLimit().Seconds()))
}

// comparison recalls the previous answer, and what has changed since.
func (a answer) comparison(p *paint.Painter, width int) string {
	const minRatio = 1.05 // a smaller one would be printed as 1.0×
	old := a.previous
	if old == nil {
		return p.In(paint.Faint, p.NameKeys("Turn a knob with ← or → to compare."))
	}
	value := report.Value(old.Estimate)
	if old.Stopped == "" {
		value = report.Brief(old.Estimate)
	}
	var change, ratio string
	if settings := diff.Phrases(old.Scenario, []sim.Scenario{a.Scenario}); len(settings) == 1 {
		change = p.In(paint.Faint, "at "+settings[0])
	}
	switch decades := a.P.Log10() - old.P.Log10(); {
	case a.stale || !report.Finite(decades) || math.Abs(decades) < math.Log10(minRatio):
	case decades > 0:
		ratio = "now " + report.Times(sim.Pow10(decades)) + " higher"
	default:
		ratio = "now " + report.Times(sim.Pow10(-decades)) + " lower"
	}
	// The user knows what has changed, so the ratio has first call on the room.
	before := p.Join(width-p.Width(ratio)-2, " ", p.In(paint.Faint, "before: ")+value, change)
	return p.Join(width, "  ", before, ratio)
}
