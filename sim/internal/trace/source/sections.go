package source

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// section keeps one of the tables that a text has one after another, as sar -A writes them.
type section struct {
	column   string   // a name in its header
	header   []string // the first such
	outside  bool     // whether the latest header was that of another table
	notes    *input.Notes
	hasNoted bool
}

// KeepTableWith makes the lines those of the table that has a column of this name, wherever
// that is in the text. It does nothing if no header has the name.
func (r *Lines) KeepTableWith(column string, notes *input.Notes) {
	const maxPreamble, maxHeldBytes, bytesPerLine = 30, 256 << 20, 48
	if column == "" || isDigits(column) {
		return
	}
	s, size := &section{column: column, notes: notes}, 0
	for i := 0; i < len(r.Head) && size < maxHeldBytes; i++ {
		names := headerNames(r.Head[i].Text)
		switch {
		case hasName(names, s.column) && i > maxPreamble:
			s.note()
			r.Head = r.Head[i:]
			fallthrough
		case hasName(names, s.column):
			s.header, r.section = names, s
			first := slices.IndexFunc(r.Head, func(l Line) bool { return hasName(headerNames(l.Text), column) })
			r.Head = append(r.Head[:first], slices.DeleteFunc(r.Head[first:], s.drops)...)
			r.fillHead()
			return
		case i <= maxPreamble && strings.Contains(strings.ToLower(r.Head[i].Text), strings.ToLower(column)):
			return // in a header of few names, or in a longer name
		case i == len(r.Head)-1:
			if l, ok := r.scan(); ok {
				r.Head, size = append(r.Head, l), size+len(l.Text)+bytesPerLine
			}
		}
	}
}

// headerNames returns the fields of a line that may be a header: there are three or
// more, and none but the first starts with a digit.
func headerNames(text string) (names []string) {
	for name := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(",;\t |\"#", r) }) {
		if names != nil && leadingDigits(name) != "" && !strings.HasSuffix(name, "m") { // load averages are named 1m and 5m
			return nil
		}
		names = append(names, name)
	}
	if len(names) < 3 {
		return nil
	}
	return names
}

func hasName(names []string, wanted string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
}

// drops takes each line in turn. Another table's header follows an empty line, or starts as this one's does.
func (s *section) drops(l Line) bool {
	if names := headerNames(l.Text); names != nil && (s.outside || l.Blanks > 0 || names[0] == s.header[0]) {
		s.outside = !hasName(names, s.column)
	}
	if s.outside {
		s.note()
	}
	return s.outside
}

func (s *section) note() {
	if !s.hasNoted {
		s.notes.Add("Read the table that has the column %s, and skipped the others.", input.Quote(s.column))
	}
	s.hasNoted = true
}
