package screen

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/chart"
	"github.com/burstlab/burstlab/tui/internal/keys"
	"github.com/burstlab/burstlab/tui/internal/task"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

const (
	suggestedPoints = 15
	suggestedCurves = 3

	// A poor bias never reaches the precision, and would keep the other points waiting.
	timePerBias = 2 * time.Second
)

// SweepHost is what the Sweep screen may change.
type SweepHost interface {
	ViewSetter
	SetSweep(s sim.Scenario, plan sim.SweepPlan, view string)
	Notify(text string)
}

type sweepKey struct {
	scenario sim.Scenario
	plan     sim.SweepPlan
}

// Sweep draws a curve as it is refined, with a cursor to read it.
type Sweep struct {
	runner task.Runner
	host   SweepHost
	asker  Asker
	setup  sim.Setup
	knob   sim.Parameter
	series task.Task[sweepKey, sim.Series]

	axes    *chart.Steady
	framing report.Framing
	floorOf [2]string // the keys that the sweep varied when the floor was set

	cursor     int
	cursorAxes [2]string // the plan's Vary and By when the cursor was placed
}

// NewSweep returns the Sweep screen.
func NewSweep(runner task.Runner, host SweepHost, asker Asker) *Sweep {
	return &Sweep{runner: runner, host: host, asker: asker}
}

// plan is the user's, or else one over the buffer.
func (s *Sweep) plan() sim.SweepPlan {
	plan := s.setup.Sweep
	if buffer, err := sim.FindParameter("buffer"); err == nil && plan.Vary == "" {
		plan.Vary, _ = buffer.SuggestAxis(s.setup.Scenario, suggestedPoints) // a number always has a range
	}
	return plan
}

// Sync implements [Screen].
func (s *Sweep) Sync(in Input) {
	s.setup, s.knob, s.axes = in.Setup, in.Knob, in.Axes
	scenario, plan := in.Setup.Scenario, s.plan()
	if plan.Key() == "bias" && scenario.Time == 0 && scenario.Replications == 0 {
		scenario.Time = timePerBias
	}
	s.series.Sync(s.runner, sweepKey{in.Setup.Scenario, plan}, func(ctx context.Context, opts sim.Options[sim.Series]) (sim.Series, error) {
		return sim.Sweep(ctx, scenario, plan, sim.Shard{}, opts)
	})
	if axes := [2]string{plan.Vary, plan.By}; s.ready() && axes != s.cursorAxes {
		s.cursor, s.cursorAxes = nearestPoint(s.series.Value, scenario), axes
	}
	s.cursor = widget.Clamp(s.cursor, len(s.series.Value.Points))
}

// nearestPoint is the index of the scenario's own point, or else of the first
// that is nearest to it along the axis. So the reading starts out as the form's.
func nearestPoint(series sim.Series, scenario sim.Scenario) (nearest int) {
	varied, err := sim.FindParameter(series.Key())
	if err != nil {
		return 0
	}
	x, _ := strconv.ParseFloat(varied.Text(scenario), 64) // a word counts as 0, and gets the first point
	minDistance := math.Inf(1)
	for i, p := range series.Points {
		if p.Scenario == scenario {
			return i
		}
		if distance := math.Abs(float64(p.X) - x); distance < minDistance {
			nearest, minDistance = i, distance
		}
	}
	return nearest
}

// SetPaused implements [Screen].
func (s *Sweep) SetPaused(paused bool) { s.series.SetPaused(paused) }

// NeedsProcessors implements [Exclusive], since the curve matters more here than the one estimate.
func (s *Sweep) NeedsProcessors() bool { return s.series.Running() }

// CommandLine implements [Scriptable].
func (s *Sweep) CommandLine(from presets.Opened) string {
	plan := s.plan()
	flags := []string{"--vary", plan.Vary}
	if plan.By != "" {
		flags = append(flags, "--by", plan.By)
	}
	if metric := cmp.Or(s.setup.View, plan.Metric); metric != "" {
		flags = append(flags, "--metric", metric)
	}
	if plan.Target != "" {
		flags = append(flags, "--target", plan.Target)
	}
	if floor := s.framingInForce().Floor; floor != 0 {
		flags = append(flags, "--floor", sim.Pow10(floor).Text(1))
	}
	if s.framing.HideTheory {
		flags = append(flags, "--no-theory")
	}
	return from.Command("sweep", s.setup.Scenario, flags...)
}

// Commands implements [Screen].
func (s *Sweep) Commands() []keys.Command {
	const stride = 5
	move := func(steps int) { s.cursor = widget.Clamp(s.cursor+steps, len(s.series.Value.Points)) }
	cursorSteps := map[string]int{",": -1, ".": 1, "<": -stride, ">": stride}
	theory := "hide theory"
	if s.framing.HideTheory {
		theory = "show theory"
	}
	return []keys.Command{
		keys.OnSteps(", .", "cursor", "move the cursor; < > by 5", move, cursorSteps),
		keys.On("b", "best", "adopt the least variance", s.adoptBest).HintIf(s.plan().Key() == "bias"),
		keys.On("t", "target", "set the gain's target", s.askTarget).HintIf(s.showsGain()),
		keys.On("x", "vary", "sweep the selected knob", s.askAxis),
		keys.On("y", "curves", "a curve for each knob value", s.askFamily),
		keys.On("h", theory, "hide bounds and asymptote", s.switchTheory).HintIf(s.plotsP()),
		keys.On("a", "adopt", "load its point into the form", s.adopt),
		keys.OnSteps("d D", "floor", "lower the floor; raise it", s.moveFloor, map[string]int{"d": -1, "D": 1}).HintIf(s.plotsP()),
		keys.On("m", "multiplexing", "multiplexing gain, or back", s.switchGain),
		keys.On("v", "metric", "plot the next metric", s.nextMetric).HintIf(!s.showsGain()),
	}
}

func (s *Sweep) ready() bool { return s.series.Fresh() && len(s.series.Value.Points) > 0 }

// adopt loads the cursor's point into the form. It keeps the curve, since the point was on it.
func (s *Sweep) adopt() {
	if !s.ready() {
		return
	}
	p := s.series.Value.Points[s.cursor]
	if p.Error != "" {
		s.host.Notify("That point is invalid, and stays out of the form.")
		return
	}
	scenario, plan := p.Scenario, s.plan()
	scenario.Time = s.setup.Scenario.Time
	s.series.Key = sweepKey{scenario, plan}
	s.host.SetSweep(scenario, plan, s.setup.View)
	s.host.Notify("The form now has " + s.series.Value.XLabel + " " + report.Place(p) + ".")
}

func (s *Sweep) adoptBest() {
	best, found := s.series.Value.Best()
	if !found || !s.ready() {
		s.host.Notify("No point has finished without a warning yet.")
		return
	}
	s.cursor = slices.IndexFunc(s.series.Value.Points, func(p sim.Point) bool { return p.Index == best.Index })
	s.adopt()
}

// plotted is the series with the chosen metric.
func (s *Sweep) plotted() sim.Series {
	series := s.series.Value
	series.Metric = cmp.Or(s.setup.View, series.Metric)
	return series
}

func (s *Sweep) nextMetric() {
	if !s.ready() {
		return
	}
	series := s.plotted()
	metrics, current := series.Metrics(), series.Plotted().Key
	next := metrics[(slices.IndexFunc(metrics, func(m sim.Metric) bool { return m.Key == current })+1)%len(metrics)].Key
	if !s.series.Done || slices.ContainsFunc(series.Points, func(p sim.Point) bool { return p.Replications > 0 }) {
		s.host.SetView(next)
		return
	}
	// A metric from theory needed no simulation, and the next one may.
	plan := s.setup.Sweep
	plan.Metric = next
	s.host.SetSweep(s.setup.Scenario, plan, next)
}

// Document implements [Screen].
func (s *Sweep) Document() (report.Document, bool) {
	if !s.ready() {
		return report.Document{}, false
	}
	return asShown(report.Sweep(s.plotted()), s.axes).Framed(s.framingInForce()), true
}
