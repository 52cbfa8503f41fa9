package presets

import (
	"bufio"
	"bytes"
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"
)

// sniffBytes is how much of a file is looked at to tell a scenario from a trace.
const sniffBytes = 1 << 20

// scenarioKey starts a line of a scenario. A comment that says "# model = …" is none,
// and nor is a table's title that has cells after it.
var scenarioKey = regexp.MustCompile(`(?im)^[ \t"']*(format|model)["']?[ \t]*=[^,;\n#]*(#.*)?$`)

// dataLine is a line that starts with a number, as no line of a scenario does
// outside a string.
var dataLine = regexp.MustCompile(`(?m)^[ \t"]*[-+.]?\d`)

// resultKeys are those that every result has, in their order.
var resultKeys = regexp.MustCompile(`"format": *1,\s*"version":`)

// holdsSetup reports whether a file is a scenario or a result, rather than a trace.
func holdsSetup(name string, r *bufio.Reader) bool {
	start, _ := r.Peek(sniffBytes) // a short file gives what it has
	if bytes.HasPrefix(start, []byte("PK\x03\x04")) || bytes.HasPrefix(start, []byte("\x1f\x8b")) {
		return false
	}
	// Without its zeros and its byte-order mark, UTF-16 reads as ASCII.
	text := strings.NewReplacer("\x00", "", "\r", "\n", "\u00a0", " ", "\ufeff", "", "\xff\xfe", "", "\xfe\xff", "").Replace(string(start))
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "{") {
		return isResult(text)
	}
	if strings.EqualFold(filepath.Ext(name), ".toml") {
		return true
	}
	const maxKeyOffset, minDataLines = 1 << 14, 32 // a lesson's text has fewer lines that start with a number
	return scenarioKey.MatchString(text[:min(maxKeyOffset, len(text))]) && len(dataLine.FindAllStringIndex(text, minDataLines)) < minDataLines
}

// isResult goes by the first object of JSON that may be cut off anywhere. A result
// is one object, with a "format" and a "scenario". One with no list cannot be a trace
// either, so the scenario's reader is left to say what it lacks.
func isResult(text string) bool {
	decoder := json.NewDecoder(strings.NewReader(text))
	_, err := decoder.Token()
	hasKey := false
	for err == nil && decoder.More() {
		var key json.Token
		var value json.RawMessage
		if key, err = decoder.Token(); err == nil {
			err = decoder.Decode(&value)
		}
		// The label of a trace's records may be called "scenario" too, but is no object.
		hasKey = hasKey || key == "scenario" && (err != nil || value[0] == '{') || key == "format" && string(value) == "1"
	}
	if err == nil {
		_, err = decoder.Token()
	}
	isLines := err == nil && strings.HasPrefix(strings.TrimSpace(text[decoder.InputOffset():]), "{")
	// A long sweep has its own keys beyond the cut, but each of its points has them too.
	hasKey = hasKey || err != nil && resultKeys.MatchString(text)
	return !isLines && (hasKey || !strings.Contains(text, "["))
}
