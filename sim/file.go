package sim

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// maxFileBytes leaves room for the JSON of the largest sweep.
const maxFileBytes = 256 << 20

func readText(r io.Reader) ([]byte, error) {
	decoded, err := input.Decode(io.LimitReader(r, 4*maxFileBytes))
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(decoded, maxFileBytes+1))
	if len(text) > maxFileBytes {
		return nil, input.Errorf("the file is over %d MB, too large for a scenario or a result", maxFileBytes>>20)
	}
	return text, err
}

// ReadSetup reads a scenario or a lesson in TOML, or the JSON of any result.
func ReadSetup(r io.Reader) (Setup, error) {
	text, err := readText(r)
	switch trimmed := bytes.TrimSpace(text); {
	case err != nil:
		return Setup{}, err
	case len(trimmed) == 0:
		return Setup{}, input.Errorf(`the file is empty: a scenario starts with format = 1 and model = "fgn"`)
	case trimmed[0] == '{':
		return readJSONSetup(trimmed)
	}
	return readTOMLSetup(text)
}

func checkFormat(format string) error {
	if format != "" && strings.TrimSuffix(format, ".0") != strconv.Itoa(fileFormat) {
		return input.Errorf("format %s is not one that this burstlab reads: use format = %d, or a newer burstlab", input.Quote(format), fileFormat)
	}
	return nil
}

func readJSONSetup(text []byte) (Setup, error) {
	var file struct {
		Format   json.Number
		Scenario json.RawMessage
		SweepPlan
	}
	if err := json.Unmarshal(text, &file); err != nil {
		return Setup{}, input.Errorf("the JSON is damaged (%v): give a file that burstlab wrote", err)
	}
	if err := checkFormat(file.Format.String()); err != nil {
		return Setup{}, err
	}
	if file.Scenario == nil {
		return Setup{}, input.Errorf(`the JSON has no "scenario": give a result that burstlab wrote`)
	}
	u := Setup{Sweep: file.SweepPlan}
	if u.Sweep.Vary != "" {
		u.Screen = "sweep"
	}
	if err := u.Scenario.UnmarshalJSON(file.Scenario); err != nil {
		return Setup{}, err
	}
	return u, u.Scenario.Validate()
}

var (
	bareValue    = regexp.MustCompile(`^(\s*[\w-]+\s*=\s*)([^\s"'\[{#][^"#\\]*?)\s*(#.*)?$`)
	curledQuotes = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "‘", "'", "’", "'", "\u00a0", " ")
)

// decodeTOML forgives values typed as on the command line, such as
// buffer = 2MB or hurst = 0,7, by quoting the lines that the parser refuses.
func decodeTOML(text []byte) (table map[string]any, err error) {
	const mostRepairs = 200
	lines := strings.Split(string(text), "\n")
	for repairs := 0; ; repairs++ {
		table = nil
		err = toml.Unmarshal([]byte(strings.Join(lines, "\n")), &table)
		if err == nil {
			return table, nil
		}
		syntax, ok := errors.AsType[*toml.DecodeError](err)
		if !ok {
			return nil, input.Errorf("%v: give each key once, as key = value", err)
		}
		row, _ := syntax.Position()
		row = min(max(row, 1), len(lines))
		line := lines[row-1]
		lines[row-1] = bareValue.ReplaceAllString(curledQuotes.Replace(line), `$1"$2"`)
		if lines[row-1] == line || repairs == mostRepairs {
			return nil, input.Errorf("line %d, %s, is not valid TOML (%s): give each key once, as key = value",
				row, input.Quote(line), strings.TrimPrefix(err.Error(), "toml: "))
		}
	}
}

// toSettings turns the values of a decoded table into text.
func toSettings(table map[string]any) (map[string]string, error) {
	settings := make(map[string]string, len(table))
	for key, value := range table {
		if _, repeated := settings[normaliseKey(key)]; repeated {
			return nil, input.Errorf("%s is given twice: keep one", normaliseKey(key))
		}
		switch value := value.(type) {
		case float64:
			settings[normaliseKey(key)] = strconv.FormatFloat(value, 'g', -1, 64)
		case string, bool, int64, json.Number:
			settings[normaliseKey(key)] = fmt.Sprint(value)
		default:
			return nil, input.Errorf("key %s holds a table, a list or nothing: give a number or quoted text, with no [section] above it", input.Quote(key))
		}
	}
	return settings, nil
}

func readTOMLSetup(text []byte) (Setup, error) {
	const mostBytes = 1 << 20
	if len(text) > mostBytes {
		return Setup{}, input.Errorf("the file is over 1 MB, too large for a scenario: fit reads traces")
	}
	table, err := decodeTOML(text)
	if err != nil {
		return Setup{}, err
	}
	steps, isLesson := table["step"].([]any)
	if isLesson {
		delete(table, "step")
	}
	settings, err := toSettings(table)
	if err != nil {
		return Setup{}, err
	}
	format, _ := takeText(settings, "format")
	if err := checkFormat(format); err != nil {
		return Setup{}, err
	}
	u, err := Setup{}.apply(settings)
	if err != nil {
		return Setup{}, err
	}
	for i, step := range steps {
		table, _ := step.(map[string]any)
		if settings, err = toSettings(table); err == nil {
			err = u.addStep(settings)
		}
		if err != nil {
			return Setup{}, input.Errorf("step %d: %v", i+1, err)
		}
	}
	return u, nil
}

var bareLiteral = regexp.MustCompile(`^(true|false|-?(0|[1-9]\d*)(\.\d+)?(e[-+]\d+)?)$`)

// literal writes text so that TOML and JSON both read it.
func literal(text string) string {
	if bareLiteral.MatchString(text) {
		return text
	}
	return quoted(text)
}

func quoted(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(input.Printable(text)) + `"`
}

// stored lists the parameters that a file carries: all that s uses, so that a
// later change of defaults cannot alter it, and any other that was set.
func (s Scenario) stored() []Parameter {
	return slices.DeleteFunc(Parameters(), func(p Parameter) bool {
		return !p.changed(s) && (!p.saved(s) || !p.UsedBy(s) || p.Group == ExtraGroup)
	})
}

// WriteTOML writes the setup as a scenario file. A lesson's steps are not written.
func (u Setup) WriteTOML(w io.Writer) error {
	var text strings.Builder
	fmt.Fprintf(&text, "format = %d\n", fileFormat)
	for _, field := range u.textFields() {
		if *field.value != "" {
			fmt.Fprintf(&text, "%s = %s\n", field.key, quoted(*field.value))
		}
	}
	text.WriteByte('\n')
	for _, p := range u.Scenario.stored() {
		fmt.Fprintf(&text, "%s = %s\n", p.Key, literal(p.get(u.Scenario)))
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// MarshalJSON writes an object with the keys of a scenario file.
func (s Scenario) MarshalJSON() ([]byte, error) {
	var members []string
	for _, p := range s.stored() {
		members = append(members, quoted(p.Key)+":"+literal(p.get(s)))
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// UnmarshalJSON reads an object with the keys of a scenario file. It checks each
// value but not the whole, since a sweep keeps the points that are invalid.
func (s *Scenario) UnmarshalJSON(data []byte) error {
	var table map[string]any
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(&table); err != nil {
		return input.Errorf(`"scenario" is not an object of keys and values: give a result that burstlab wrote`)
	}
	settings, err := toSettings(table)
	if err != nil {
		return err
	}
	defaults, err := Default(settings["model"])
	if err != nil {
		return err
	}
	*s, err = defaults.Assign(settings)
	return err
}
