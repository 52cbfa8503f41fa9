package file

import (
	"regexp"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

var bareLiteral = regexp.MustCompile(`^(true|false|-?(0|[1-9]\d*)(\.\d+)?(e[-+]\d+)?)$`)

// Literal writes a value so that TOML and JSON both read it: bare if it is a
// number or a truth value, and otherwise quoted.
func Literal(text string) string {
	if bareLiteral.MatchString(text) {
		return text
	}
	return Quoted(text)
}

// Quoted writes text as a string of TOML and of JSON.
func Quoted(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(input.Printable(text)) + `"`
}
