// Package warn holds every reason to doubt a result, as typed values. It is the
// only place that words them: other packages call its constructors, and decide
// by a warning's code, never by its text.
//
// A warning is one sentence that says what is doubtful and what would help.
// Its code is part of the JSON output, so it never changes once released.
package warn

import (
	"fmt"
	"slices"
)

// Code identifies a kind of warning, in snake case. docs/warnings.md lists them.
type Code string

// Warning is one reason to doubt a result.
type Warning struct {
	Code Code
	Text string
}

func (w Warning) String() string { return w.Text }

func (c Code) worded(format string, args ...any) Warning {
	return Warning{c, fmt.Sprintf(format, args...)}
}

// List is a result's warnings.
type List []Warning

// Has reports whether a warning of the list has the code.
func (l List) Has(code Code) bool {
	return slices.ContainsFunc(l, func(w Warning) bool { return w.Code == code })
}

// With returns the list and those of more that it lacks. It never writes to l,
// which a partial result that was already reported may share.
func (l List) With(more ...Warning) List {
	for _, w := range more {
		if !slices.Contains(l, w) {
			l = append(slices.Clip(l), w)
		}
	}
	return l
}

// Split returns the sentences and their codes, the gravest first. Neither is
// nil, so that JSON shows an empty list.
func (l List) Split() (texts, codes []string) {
	texts, codes = make([]string, len(l)), make([]string, len(l))
	for i, w := range l.byGravity() {
		texts[i], codes[i] = w.Text, string(w.Code)
	}
	return texts, codes
}
