package sim

import (
	"cmp"
	"maps"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Setup is what a scenario file or a preset holds: a scenario, and how to show it.
type Setup struct {
	Scenario Scenario

	Title, About string
	Screen, View string // where the workbench opens
	Sweep        SweepPlan

	// Steps make the setup a lesson. Each starts from the one before it.
	Steps []Step
}

// Step is one step of a lesson: a short text, something to try, and what to show.
type Step struct {
	Text, Try string
	Setup     Setup
}

// Screens lists the values of [Setup.Screen].
func Screens() []string {
	return []string{"estimate", "paths", "envelope", "sweep", "compare", "traffic", "history"}
}

// textField is a key of a setup that is not a parameter.
type textField struct {
	key   string
	value *string
}

func (u *Setup) textFields() []textField {
	return []textField{
		{"title", &u.Title}, {"about", &u.About}, {"screen", &u.Screen}, {"view", &u.View},
		{"vary", &u.Sweep.Vary}, {"by", &u.Sweep.By}, {"metric", &u.Sweep.Metric},
	}
}

// takeText removes a key from settings, and returns its text on one line.
func takeText(settings map[string]string, key string) (text string, given bool) {
	text, given = settings[key]
	delete(settings, key)
	return input.Printable(strings.Join(strings.Fields(text), " ")), given
}

// apply sets a file's keys. Naming a model starts from that model's defaults.
func (u Setup) apply(settings map[string]string) (Setup, error) {
	settings = maps.Clone(settings)
	known := []string{"format", "step"}
	for _, field := range u.textFields() {
		known = append(known, field.key)
		if text, given := takeText(settings, field.key); given {
			*field.value = text
		}
	}
	for _, p := range parameters {
		known = append(known, p.Key)
	}
	for key := range settings {
		if _, err := FindParameter(key); err != nil {
			return u, unknownKey(key, known)
		}
	}
	var err error
	if u.Screen != "" {
		if u.Screen, err = choose("screen", u.Screen, Screens()); err != nil {
			return u, err
		}
	}
	if name, given := settings["model"]; given || u.Scenario.Model == "" {
		if u.Scenario, err = Default(cmp.Or(name, models[0].name)); err != nil {
			return u, err
		}
	}
	if u.Scenario, err = u.Scenario.Apply(settings); err != nil {
		return u, err
	}
	return u, nil
}

// addStep appends a step of a lesson.
func (u *Setup) addStep(settings map[string]string) error {
	previous := *u
	if len(u.Steps) > 0 {
		previous = u.Steps[len(u.Steps)-1].Setup
	}
	previous.Steps = nil
	if _, moves := settings["screen"]; moves {
		previous.View = ""
	}
	if _, varies := settings["vary"]; varies {
		previous.Sweep = SweepPlan{}
	}
	var step Step
	var err error
	step.Try, _ = takeText(settings, "try")
	if step.Text, _ = takeText(settings, "text"); step.Text == "" {
		return input.Errorf("it has no text: add text = \"…\"")
	}
	if step.Setup, err = previous.apply(settings); err == nil {
		u.Steps = append(u.Steps, step)
	}
	return err
}
