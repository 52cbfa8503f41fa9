package presets

import (
	"bufio"
	"bytes"
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// sniffBytes is how much of a file is looked at to tell a scenario from a trace.
const sniffBytes = 1 << 20

// Only traces come compressed, or as spreadsheets.
const zipSignature, gzipSignature = "PK\x03\x04", "\x1f\x8b"

// scenarioKey starts a line of a scenario. A comment that says "# model = …" is none,
// and nor is a table's title that has cells after it.
var scenarioKey = regexp.MustCompile(`(?im)^[ \t"']*(format|model)["']?[ \t]*=[^,;\n#]*(#.*)?$`)

// dataLine is a line that starts with a number, as no line of a scenario does
// outside a string.
var dataLine = regexp.MustCompile(`(?m)^[ \t"]*[-+.]?\d`)

// resultKeys are those that every result has, in their order.
var resultKeys = regexp.MustCompile(`"format": *1,\s*"version":`)

// holdsSetup reports whether a file is a scenario or a result, rather than a trace.
// It refuses a result that other text precedes, which neither reader could explain.
func holdsSetup(name string, r *bufio.Reader) (bool, error) {
	start, _ := r.Peek(sniffBytes) // a short file gives what it has
	if bytes.HasPrefix(start, []byte(zipSignature)) || bytes.HasPrefix(start, []byte(gzipSignature)) {
		return false, nil
	}
	// Without its zeros and its byte-order mark, UTF-16 reads as ASCII.
	text := strings.NewReplacer("\x00", "", "\r", "\n", "\u00a0", " ", "\ufeff", "", "\xff\xfe", "", "\xfe\xff", "").Replace(string(start))
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "{") {
		return isResult(text), nil
	}
	if strings.EqualFold(filepath.Ext(name), ".toml") {
		return true, nil
	}
	const maxKeyOffset, minDataLines = 1 << 14, 32 // a lesson's text has fewer lines that start with a number
	head := text[:min(maxKeyOffset, len(text))]
	if at := strings.Index(head, "\n{"); at >= 0 && resultKeys.MatchString(text[at:]) && isResult(text[at:]) {
		return false, sim.InputErrorf("the JSON of a result has other text before it, such as a comment or a Markdown fence: " +
			"keep only what lies from the first { to the last }")
	}
	return scenarioKey.MatchString(head) && len(dataLine.FindAllStringIndex(text, minDataLines)) < minDataLines, nil
}

// isResult reports whether JSON, which may be cut off anywhere, is a result: a single
// object with a "format" or a "scenario". A single object with no list cannot be a
// trace, so it counts as a result too, whose reader then says what it lacks.
func isResult(text string) bool {
	decoder := json.NewDecoder(strings.NewReader(text))
	_, err := decoder.Token()
	hasKey := false
	for err == nil && decoder.More() {
		var key json.Token
		var value json.RawMessage
		key, err = decoder.Token()
		if err == nil {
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
