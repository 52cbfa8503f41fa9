package trace

import (
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// compactForm is a way to write a time in digits alone, which might be a number.
type compactForm struct {
	template string // each # stands for one of the digits, and the last may have a fraction

	// ambiguous says that a count of seconds or the like has as many digits. It then
	// takes many rows, all valid, to show that the digits are a date.
	ambiguous bool
}

const clockTemplate = "##:##:##"

var compactForms = []compactForm{
	{template: "####-##-## ##:##:##"},
	{template: "####-##-## ##:##:##.###"},
	{template: "####-##-## ##:##"},
	{template: "20##-##-## ##:##:##", ambiguous: true},
	{template: "####-##-## ##:00", ambiguous: true},
	{template: "####-##-##", ambiguous: true},
	{template: clockTemplate, ambiguous: true},
}

// expand returns text in the form's template, or "" if it does not fit.
func (f compactForm) expand(text string) string {
	digits, fraction, hasFraction := strings.Cut(text, ".")
	places := strings.Count(f.template, "#")
	if strings.HasPrefix(f.template, "##:") && len(digits) < places && digits != "" {
		digits = strings.Repeat("0", places-len(digits)) + digits // a time of day, as a number, loses its leading zeros
	}
	if len(digits) != places || countDigits(digits) != len(digits) ||
		strings.HasPrefix(f.template, "####") && !strings.HasPrefix(digits, "20") && !strings.HasPrefix(digits, "19") {
		return ""
	}
	expanded := []byte(f.template)
	for i, b := range expanded {
		if b == '#' {
			expanded[i], digits = digits[0], digits[1:]
		}
	}
	if hasFraction {
		return string(expanded) + "." + fraction
	}
	return string(expanded)
}

func (f compactForm) fits(text string) bool {
	st, ok := parseStamp(f.expand(text))
	_, exists := st.instant()
	return ok && (exists || !st.dated) && st.clock < day
}

// parseCompact reads a lone time in one of the forms that no count is mistaken for.
func parseCompact(text string) (stamp, bool) {
	for _, f := range compactForms {
		if !f.ambiguous && f.fits(text) {
			return parseStamp(f.expand(text))
		}
	}
	return stamp{}, false
}

// compactClockOf returns the form of a column of times of day such as 1005 or 100500,
// or nil. A count of minutes or seconds fits neither for long.
func compactClockOf(c *column) *compactForm {
	for _, f := range []compactForm{{template: "##:##"}, {template: clockTemplate}} {
		if c.kind == numberCell && !slices.ContainsFunc(c.cells, func(cell string) bool { return !f.fits(cell) }) && passesCarry(c.cells) {
			return &f
		}
	}
	return nil
}

// stampExpander returns what rewrites a column's cells for parseStamp, or nil if
// they need no rewriting or are plain numbers.
func stampExpander(c *column, opts Options) func(string) string {
	if c.kind == clockCell && dottedClock.MatchString(c.example()) {
		return expandDottedClock
	}
	// A name such as "hour" may head dates too, but one such as time_ms does not.
	if unit := timeUnitOf(c, ""); c.kind != numberCell || opts.TimeUnit != "" || unit > 0 && unit <= second {
		return nil
	}
	cells := slices.Compact(slices.DeleteFunc(slices.Clone(c.cells), func(cell string) bool { return classify(cell) != numberCell }))
	for _, f := range compactForms {
		if !f.ambiguous && f.fits(c.example()) || f.ambiguous && f.isShownBy(cells, c.hasWord(dateWords)) {
			return f.expand
		}
	}
	return nil
}

// isShownBy reports whether successive different cells show an ambiguous form. Any
// count that is taken for one soon reaches a 61st second, a 25th hour or a 32nd day.
func (f compactForm) isShownBy(cells []string, namedDate bool) bool {
	const minCells = 62
	if len(cells) == 0 || slices.ContainsFunc(cells, func(cell string) bool { return !f.fits(cell) }) {
		return false
	}
	if !namedDate && !inOrder(numbersIn(cells, input.Point)) {
		return false
	}
	if f.template == clockTemplate {
		// Seconds with a fraction, or round numbers, fit for a long time.
		wholes := slices.CompactFunc(slices.Clone(cells), func(a, b string) bool { return wholePart(a) == wholePart(b) })
		return len(wholes) >= minCells && passesCarry(wholes)
	}
	return namedDate || len(cells) >= minCells && !strings.Contains(cells[0], ".")
}

func wholePart(number string) string {
	whole, _, _ := strings.Cut(number, ".")
	return whole
}

// passesCarry reports whether times of day in digits step unevenly as numbers, as
// from 100059 to 100100. Numbers that step evenly are better read as a count.
func passesCarry(cells []string) bool {
	number := func(i int) int64 { n, _, _ := cutNumber(cells[i], 6); return n }
	for i := 2; i < len(cells); i++ {
		if number(i)-number(i-1) != number(1)-number(0) {
			return true
		}
	}
	return false
}

// dottedClock is a time of day as Finland, Denmark and Italy may write it.
var dottedClock = regexp.MustCompile(`^([01]?\d|2[0-3])\.[0-5]\d\.[0-5]\d([.,]\d+)?$`)

func expandDottedClock(text string) string { return strings.Replace(text, ".", ":", 2) }

// findDottedClock sees whether a column such as 10.00.59, 10.01.00 holds times of
// day. Cell by cell, some of those read as dates and the rest as text.
func (c *column) findDottedClock() {
	matches, dates := 0, 0
	for _, cell := range c.cells {
		if dottedClock.MatchString(cell) {
			matches++
			if classify(cell) == dateCell {
				dates++
			}
		}
	}
	if matches > dates && isMost(matches, len(c.cells)) {
		c.kind = clockCell
	}
}
