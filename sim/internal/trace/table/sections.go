package table

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// maxPreamble is how many lines above a header may be its titles.
const maxPreamble = 30

// keepTableWith keeps one of the tables that a text has one after another, as sar -A writes
// them: that which has a column of this name. It does nothing if no header has the name.
func (r *lines) keepTableWith(column string, notes *input.Notes) {
	first := r.findHeader(column)
	if first < 0 {
		return
	}
	note := func() {
		notes.Once("Read the table that has the column %s, and skipped the others.", input.Quote(column))
	}
	if first > maxPreamble {
		r.head, first = r.head[first:], 0
		note()
	}
	start, outside := headerNames(r.head[first].text)[0], false
	r.drops = func(l line) bool {
		// Another table's header follows an empty line, or starts as this one's does.
		if names := headerNames(l.text); names != nil && (outside || l.blanks > 0 || names[0] == start) {
			if outside = !hasName(names, column); outside {
				note()
			}
		}
		return outside
	}
	r.head = append(r.head[:first], slices.DeleteFunc(r.head[first:], r.drops)...)
	r.fillHead()
}

// findHeader extends the head to the first header that names a column, and returns its index there, or -1.
func (r *lines) findHeader(column string) int {
	const maxHeldBytes, bytesPerLine = 256 << 20, 48
	for i, size := 0, 0; column != "" && !isDigits(column) && size < maxHeldBytes && (i < len(r.head) || r.extendHead()); i++ {
		text := r.head[i].text
		if hasName(headerNames(text), column) {
			return i
		} else if i <= maxPreamble && strings.Contains(strings.ToLower(text), strings.ToLower(column)) {
			break // it is in a header of few names, or in a longer name
		}
		size += len(text) + bytesPerLine
	}
	return -1
}

// headerNames returns the fields of a line that may be a header: there are three or
// more, and none but the first starts with a digit.
func headerNames(text string) []string {
	names := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;\t |\"#", r) })
	isNumber := func(name string) bool { return cell.StartsWithDigit(name) && !strings.HasSuffix(name, "m") } // a load average is 5m
	if len(names) < 3 || slices.ContainsFunc(names[1:], isNumber) {
		return nil
	}
	return names
}

func hasName(names []string, wanted string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
}
