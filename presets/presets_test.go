package presets_test

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func eachPreset(t *testing.T, check func(t *testing.T, p presets.Preset)) {
	t.Helper()
	all, err := presets.List()
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range all {
		t.Run(p.Name, func(t *testing.T) { check(t, p) })
	}
}

// setupsOf lists a preset's own setup, and then those of its steps.
func setupsOf(p presets.Preset) []sim.Setup {
	setups := []sim.Setup{p.Setup}
	for _, step := range p.Setup.Steps {
		setups = append(setups, step.Setup)
	}
	return setups
}

func TestNamesAreUnique(t *testing.T) {
	names := presets.Names()
	if unique := slices.Compact(slices.Sorted(slices.Values(names))); len(unique) != len(names) {
		t.Errorf("two folders share a name, so one preset cannot be opened: %v", names)
	}
}

// The limits are what the picker and the banner hold at 80×24.
func TestTextsFit(t *testing.T) {
	eachPreset(t, func(t *testing.T, p presets.Preset) {
		fits := func(text string, most int) {
			if length := utf8.RuneCountInString(text); length == 0 || length > most {
				t.Errorf("%q has %d characters, want 1 to %d", text, length, most)
			}
		}
		fits(p.Setup.Title, 48)
		fits(p.Setup.About, 200)
		for _, step := range p.Setup.Steps {
			fits(step.Text, 230)
			fits(step.Try, 110)
		}
		steps := len(p.Setup.Steps)
		if isLesson := strings.HasPrefix(p.Name, "lesson-"); isLesson != (p.Group == "lessons") || isLesson != (steps >= 3 && steps <= 5) {
			t.Errorf("it is in %s and has %d steps: a lesson is lessons/lesson-WORD, with 3 to 5", p.Group, steps)
		}
	})
}

func TestEveryPresetRunsWithoutWarning(t *testing.T) {
	skipIfShort(t)
	const roughPrecision, fewFiniteReplications = 0.15, 100
	tried := map[sim.Scenario]bool{} // several figures share a scenario
	eachPreset(t, func(t *testing.T, p presets.Preset) {
		s := p.Setup.Scenario
		s.Precision = max(s.Precision, roughPrecision)
		if s.DropAt > 0 && s.Replications > 0 && len(p.Setup.Steps) == 0 {
			s.Replications = fewFiniteReplications
		}
		if tried[s] {
			return
		}
		tried[s] = true
		if r := run(t, s); len(r.Warnings) > 0 || !r.P.Exists() {
			t.Errorf("P = %v, with warnings %q", r.P, r.Warnings)
		}
	})
}

func TestEveryViewAndSweepExists(t *testing.T) {
	skipIfShort(t)
	eachPreset(t, func(t *testing.T, p presets.Preset) {
		for _, u := range setupsOf(p) {
			var d report.Document
			switch s := u.Scenario; u.Screen {
			case "estimate", "size":
				continue // their views are the workbench's own, whose tests follow every lesson
			case "sweep":
				wantFirstPoint(t, u)
			case "paths":
				d = report.Paths(paths(t, s))
			case "traffic":
				d = report.Traffic(survey(t, s))
			case "envelope":
				d = report.Envelope(allocation(t, with(t, s, "replications", "2"), false))
			}
			if _, err := d.Showing(u.View); err != nil {
				t.Error(err)
			}
		}
	})
}

// wantFirstPoint runs a shard of one point, which checks the axes and the metric.
func wantFirstPoint(t *testing.T, u sim.Setup) {
	t.Helper()
	s := with(t, u.Scenario, "replications", "2")
	series := must(sim.Sweep(t.Context(), s, u.Sweep, sim.Shard{Index: 1, Count: 1000}, sim.Options[sim.Series]{}))(t)
	if len(series.Points) != 1 || series.Points[0].Error != "" {
		t.Errorf("the sweep starts with %+v", series.Points)
	}
}
