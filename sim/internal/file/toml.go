package file

import (
	"errors"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// The limits on a TOML file keep it quick to open. The decoder's time grows with
// the square of the number of keys, and each step of a lesson is validated.
const (
	maxTOMLBytes = 1 << 20
	maxKeys      = 2000
	maxSteps     = 200

	// Each repair decodes the file again, so repairs are limited in number, and in
	// the bytes that they decode in all.
	maxRepairs, maxRepairedBytes = 200, 16 << 20
)

// DecodeTOML reads a scenario's own settings, and those of each step if it is a lesson.
func DecodeTOML(text []byte) (settings Settings, steps []Settings, err error) {
	if len(text) > maxTOMLBytes {
		return nil, nil, input.Errorf("the file is over 1 MB, too large for a scenario: fit reads traces")
	}
	table, err := decodeLeniently(text)
	if err != nil {
		return nil, nil, err
	}
	tables, isLesson := table["step"].([]any)
	if isLesson {
		delete(table, "step")
	}
	if len(tables) > maxSteps {
		return nil, nil, input.Errorf("the lesson has %d steps: split it into lessons of at most %d", len(tables), maxSteps)
	}
	settings, err = toSettings(table)
	if err != nil {
		return nil, nil, err
	}
	for i, step := range tables {
		table, _ := step.(map[string]any) // anything else is a step with no text
		stepSettings, err := toSettings(table)
		if err != nil {
			return nil, nil, input.Errorf("step %d: %v", i+1, err)
		}
		steps = append(steps, stepSettings)
	}
	format, _ := settings.Take("format")
	return settings, steps, CheckFormat(format)
}

var (
	bareValue    = regexp.MustCompile(`^(\s*[\w-]+\s*=\s*)([^\s"'\[{#][^"#\\]*?)\s*(#.*)?$`)
	curledQuotes = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "‘", "'", "’", "'", "\u00a0", " ")
)

// decodeLeniently forgives values typed as on the command line, such as
// buffer = 2MB or hurst = 0,7, by quoting the lines that the parser refuses.
func decodeLeniently(text []byte) (table map[string]any, err error) {
	lines := strings.Split(string(text), "\n")
	for repairs := 0; ; repairs++ {
		table, text = nil, []byte(strings.Join(lines, "\n"))
		if countKeys(text) > maxKeys {
			return nil, input.Errorf("the file has over %d keys, too many for a scenario or a lesson: give each key once, as key = value",
				maxKeys)
		}
		err = toml.Unmarshal(text, &table)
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
		if lines[row-1] == line || repairs == maxRepairs || repairs*len(text) > maxRepairedBytes {
			return nil, input.Errorf("line %d, %s, is not valid TOML (%s): give each key once, as key = value",
				row, input.Quote(line), strings.TrimPrefix(err.Error(), "toml: "))
		}
	}
}

// countKeys counts the keys before the first error of syntax, in linear time.
func countKeys(text []byte) (count int) {
	var walk func(*unstable.Node)
	walk = func(node *unstable.Node) {
		if node.Kind == unstable.Key {
			count++
		}
		for children := node.Children(); children.Next(); {
			walk(children.Node())
		}
	}
	var parser unstable.Parser
	for parser.Reset(text); count <= maxKeys && parser.NextExpression(); {
		walk(parser.Expression())
	}
	return count
}
