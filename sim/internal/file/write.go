package file

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"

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

// rawByteBase, plus a byte that is not UTF-8, is the character of private use that stands
// for that byte in a saved file. Neither TOML nor JSON can hold the byte itself.
const rawByteBase = 0xef00

// Quoted writes text as a string of TOML and of JSON. It escapes what is not safe to print.
func Quoted(text string) string {
	var quoted strings.Builder
	for i, r := range text {
		switch character := string(r); {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + character)
		case !strings.HasPrefix(text[i:], character):
			fmt.Fprintf(&quoted, `\u%04x`, rawByteBase+rune(text[i]))
		case input.Printable(character) != character:
			fmt.Fprintf(&quoted, `\u%04x`, r)
		default:
			quoted.WriteString(character)
		}
	}
	return `"` + quoted.String() + `"`
}

// RawBytes restores the bytes of a path that [Quoted] could not write as they are.
func RawBytes(path string) string {
	var raw []byte
	for _, r := range path {
		if b := r - rawByteBase; b >= utf8.RuneSelf && b <= math.MaxUint8 {
			raw = append(raw, byte(b))
		} else {
			raw = utf8.AppendRune(raw, r)
		}
	}
	return string(raw)
}
