// Package input reads what people type and save, and words its refusals.
package input

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// Error is a fault in what the user asked for, rather than in the program or
// the machine. Its message is one line: which value, why, and what would do.
type Error struct {
	message string
	cause   error
}

func (e *Error) Error() string { return e.message }

// Unwrap returns the error that e was made from, or nil.
func (e *Error) Unwrap() error { return e.cause }

// Errorf returns an *Error that is safe to print, whatever its arguments hold.
// As with fmt.Errorf, a %w verb wraps its argument.
func Errorf(format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	return &Error{Printable(err.Error()), errors.Unwrap(err)}
}

// Printable replaces control characters, and the marks that reorder text, so
// that a name taken from a file cannot command the terminal that shows it.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || r == '\r':
			return ' '
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			return '?'
		}
		return r
	}, text)
}
