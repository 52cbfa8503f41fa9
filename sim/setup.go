package sim

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// Setup is what a scenario file or a preset holds: a scenario, and how to show it.
type Setup struct {
	Scenario Scenario // valid, in a setup that was read from a file

	Title, About string    // a line and a paragraph for people; may be empty
	Screen, View string    // where the workbench opens: one of [Screens], and a view of that
	Sweep        SweepPlan // what the sweep screen and command vary, unless told otherwise

	// Target and Solve say what to size for, unless told otherwise: a probability
	// as [ParseTarget] reads it, and one of [Solvable]. Either may be empty.
	Target, Solve string

	// Steps make the setup a lesson. Each starts from the one before it.
	Steps []Step
}

// Step is one step of a lesson.
type Step struct {
	Text, Try string // a short explanation, and something to try, which may be empty
	Select    string // the key of the parameter that the form selects; may be empty
	Setup     Setup  // what to show
}

// Screens lists the values of [Setup.Screen].
func Screens() []string {
	return []string{"estimate", "paths", "envelope", "sweep", "compare", "traffic", "history", sizeScreen}
}

const sizeScreen = "size"

// ReadSetup reads a scenario or a lesson in TOML, or the JSON of any result. It
// opens no other file: for a scenario that names a trace, use [ReadSetupWith].
func ReadSetup(r io.Reader) (Setup, error) { return ReadSetupWith(r, nil) }

// ReadSetupWith is [ReadSetup] with a way to read the traces that the file names. It
// refuses a trace that no longer has the file's checksum.
func ReadSetupWith(r io.Reader, open TraceOpener) (Setup, error) {
	text, err := file.ReadText(r)
	switch trimmed := bytes.TrimSpace(text); {
	case err != nil:
		return Setup{}, err
	case len(trimmed) == 0:
		return Setup{}, input.Errorf(`the file is empty: a scenario starts with format = 1 and model = "fgn"`)
	case trimmed[0] == '{':
		return readJSONSetup(trimmed, open)
	}
	settings, steps, err := file.DecodeTOML(text)
	if err != nil {
		return Setup{}, err
	}
	u, err := Setup{}.apply(settings, open)
	if err != nil {
		return Setup{}, err
	}
	for i, step := range steps {
		if err := u.addStep(step, open); err != nil {
			return Setup{}, input.Errorf("step %d: %v", i+1, err)
		}
	}
	return u, nil
}

func readJSONSetup(text []byte, open TraceOpener) (Setup, error) {
	var result struct {
		Format   json.Number
		Scenario json.RawMessage
		SweepPlan

		// A sizing names its screen. One of a release that did not opens as its scenario alone.
		Screen, Solve string
		Sought        json.Number `json:"target"`
	}
	if err := json.Unmarshal(text, &result); err != nil {
		return Setup{}, input.Errorf("the JSON is damaged (%v): give a file that burstlab wrote", err)
	}
	if err := file.CheckFormat(result.Format.String()); err != nil {
		return Setup{}, err
	}
	if result.Scenario == nil {
		return Setup{}, input.Errorf(`the JSON has no "scenario": give a result that burstlab wrote`)
	}
	u := Setup{Sweep: result.SweepPlan}
	if u.Sweep.Vary != "" {
		u.Screen = "sweep"
	}
	if result.Screen == sizeScreen && slices.Contains(Solvable(), result.Solve) {
		u.Screen, u.Solve, u.Target = sizeScreen, result.Solve, result.Sought.String()
	}
	if err := u.Scenario.loadJSON(result.Scenario, open); err != nil {
		return Setup{}, err
	}
	return u, u.Scenario.Validate()
}

// WriteTOML writes the setup as a scenario file. A lesson's steps are not written.
func (u Setup) WriteTOML(w io.Writer) error {
	var text strings.Builder
	u.Target = cmp.Or(u.Sweep.Target, u.Target) // a file has one key for both
	fmt.Fprintf(&text, "format = %d\n", file.Format)
	for _, field := range u.textFields() {
		if *field.value != "" {
			fmt.Fprintf(&text, "%s = %s\n", field.key, file.Quoted(*field.value))
		}
	}
	_, err := io.WriteString(w, text.String()+"\n"+u.Scenario.spec().TOML())
	return err
}

// textField is a key of a setup that is not a parameter.
type textField struct {
	key     string
	value   *string
	choices []string // nil for free text
}

func (u *Setup) textFields() []textField {
	return []textField{
		{"title", &u.Title, nil}, {"about", &u.About, nil}, {"screen", &u.Screen, Screens()}, {"view", &u.View, nil},
		{"vary", &u.Sweep.Vary, nil}, {"by", &u.Sweep.By, nil}, {"metric", &u.Sweep.Metric, nil},
		{"target", &u.Target, nil}, {"solve", &u.Solve, Solvable()},
	}
}

// apply sets a file's keys. Naming a model starts from that model's defaults.
func (u Setup) apply(settings file.Settings, open TraceOpener) (_ Setup, err error) {
	known := append(scenario.Keys(), "format", "step")
	for _, field := range u.textFields() {
		known = append(known, field.key)
		if text, given := settings.Take(field.key); given {
			*field.value = text
		}
		if field.choices != nil && *field.value != "" {
			*field.value, err = param.Choose(field.key, *field.value, field.choices)
			if err != nil {
				return u, err
			}
		}
	}
	// A target out of range is refused by what sizes for it, so that the file still opens.
	if _, err := ParseMagnitude(cmp.Or(u.Target, DefaultTarget)); err != nil {
		return u, input.Errorf("target: %v", err)
	}
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if _, err := scenario.Find(key); err != nil {
			return u, param.UnknownKey(key, known)
		}
	}
	u.Sweep.Target = ""
	if u.Sweep.sizes() {
		u.Sweep.Target = u.Target
	}
	u.Scenario, err = fromSpec(u.Scenario.spec().AssignSaved(settings, open.spec()))
	if err != nil {
		return u, err
	}
	return u, u.Scenario.Validate()
}

// addStep appends a step of a lesson.
func (u *Setup) addStep(settings file.Settings, open TraceOpener) (err error) {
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
	step.Try, _ = settings.Take("try")
	step.Text, _ = settings.Take("text")
	if step.Text == "" {
		return input.Errorf("it has no text: add text = \"…\"")
	}
	if key, given := settings.Take("select"); given {
		p, err := scenario.Find(key)
		if err != nil {
			return input.Errorf("select: %v", err)
		}
		step.Select = p.Key
	}
	step.Setup, err = previous.apply(settings, open)
	if err == nil {
		u.Steps = append(u.Steps, step)
	}
	return err
}
