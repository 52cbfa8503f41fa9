package input

import (
	"fmt"
	"regexp"
	"strings"
)

var shellSafe = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

// ShellWord quotes text, if it must, so that any POSIX shell reads it as one word. The
// result is safe to print: printf writes the bytes of a name that is not.
func ShellWord(text string) string {
	switch {
	case shellSafe.MatchString(text):
		return text
	case Printable(text) == text:
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	var format strings.Builder
	for i, b := range []byte(text) {
		if b < ' ' || b > '~' || strings.IndexByte(`%\'`, b) >= 0 || i == 0 && b == '-' {
			fmt.Fprintf(&format, `\%03o`, b)
		} else {
			format.WriteByte(b)
		}
	}
	return `"$(printf '` + format.String() + `')"`
}
