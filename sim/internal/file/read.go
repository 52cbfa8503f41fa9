// Package file reads and writes the syntax of scenario and result files: TOML and
// JSON to and from keys and text. What the keys mean is left to package scenario.
package file

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// Format is the version of the scenario and result files.
const Format = 1

// maxBytes leaves room for the JSON of the largest sweep.
const maxBytes = 256 << 20

// ReadText returns a file as UTF-8, whatever its encoding.
func ReadText(r io.Reader) ([]byte, error) {
	const maxBytesInCharacter = 4
	decoded, err := input.Decode(io.LimitReader(r, maxBytesInCharacter*maxBytes))
	if err != nil {
		return nil, err
	}
	text, err := io.ReadAll(io.LimitReader(decoded, maxBytes+1))
	if len(text) > maxBytes {
		return nil, input.Errorf("the file is over %d MB, too large for a scenario or a result", maxBytes>>20)
	}
	return text, err
}

// CheckFormat refuses a version that this program cannot read. A file may state none.
func CheckFormat(format string) error {
	if format != "" && strings.TrimSuffix(format, ".0") != strconv.Itoa(Format) {
		return input.Errorf("format %s is not one that this burstlab reads: use format = %d, or a newer burstlab",
			input.Quote(format), Format)
	}
	return nil
}

// Settings are values as text, by key. The keys are normalised.
type Settings map[string]string

// Take removes a key, and returns its text on one line.
func (s Settings) Take(key string) (text string, given bool) {
	text, given = s[key]
	delete(s, key)
	return input.Printable(strings.Join(strings.Fields(text), " ")), given
}

// toSettings turns the values of a decoded table into text.
func toSettings(table map[string]any) (Settings, error) {
	settings := make(Settings, len(table))
	for written, value := range table {
		key := param.NormaliseKey(written)
		if _, repeated := settings[key]; repeated {
			return nil, input.Errorf("%s is given twice: keep one", key)
		}
		switch value := value.(type) {
		case float64:
			settings[key] = strconv.FormatFloat(value, 'g', -1, 64)
		case string, bool, int64, json.Number:
			settings[key] = fmt.Sprint(value)
		default:
			if HoldsTables(key) {
				var err error
				settings[key], err = encodeTables(key, value)
				if err != nil {
					return nil, err
				}
				continue
			}
			return nil, input.Errorf("key %s holds a table, a list or nothing: give a number or quoted text, with no [section] above it",
				input.Quote(written))
		}
	}
	return settings, nil
}

// DecodeJSON reads the object of a result's "scenario".
func DecodeJSON(data []byte) (Settings, error) {
	var table map[string]any
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(&table); err != nil {
		return nil, input.Errorf(`"scenario" is not an object of keys and values: give a result that burstlab wrote`)
	}
	return toSettings(table)
}

var jsonEscape = regexp.MustCompile(`\\(u[0-9a-fA-F]{4}|.)`)

// PrintableJSON takes the control characters out of every string, escaped or not.
func PrintableJSON(text []byte) []byte {
	return []byte(jsonEscape.ReplaceAllStringFunc(input.Printable(string(text)), func(escape string) string {
		if meant, err := strconv.Unquote(`"` + escape + `"`); err == nil && input.Printable(meant) != meant {
			return input.Printable(meant)
		}
		return escape
	}))
}
