package table

// Some ways to write a time cannot be told from one cell: 1-5 may be ports, 100500 a
// count, and 10.00.59 a date. A column of them can, and is then respelled as it is read.

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
)

// findTimes respells the columns that need it.
func (t *Table) findTimes() {
	values, _ := t.Find("column", t.hints.Column) // nil if there is none, which is reported later
	mayBeCompact := func(c *Column) bool {
		// A name such as "hour" may head dates too, but one such as time_ms does not.
		unit := c.TimeUnit("")
		isCount := t.hints.TimeUnit != "" || unit > 0 && unit <= cell.Second || c.NamesData()
		return c.MayMeasure() && !c.Ranged && !isCount && (c != values || t.hints.Column == "" || c.NamesTime())
	}
	for _, c := range t.Columns {
		c.findIntervals()
		c.findDottedClock()
		if mayBeCompact(c) {
			c.findCompactDates()
		}
	}
	besideDates := t.First((*Column).HasDatesOnly) != nil && t.First(func(c *Column) bool { return c.Kind == cell.Clock }) == nil
	hasMinutes := t.First(func(c *Column) bool { return c.Has("minute min ") }) != nil
	for _, c := range t.All(mayBeCompact) {
		if besideDates && !hasMinutes && c.Is("hour hr ", "") {
			c.respellBy(func(hour string) string { return hour + ":00" })
		} else {
			c.findCompactClock(besideDates && c.NamesOnlyTime())
		}
	}
}

func (c *Column) respellBy(respell func(string) string) {
	c.respell, c.Written = respell, c.Example()
	for i, text := range c.Cells {
		c.Cells[i] = respell(text)
	}
	c.Kind = cell.Classify(c.Example())
}

// HasDatesOnly reports whether the column has dates, and none with a time of day. One
// cell cannot show it, as a spreadsheet leaves the time off at midnight.
func (c *Column) HasDatesOnly() bool {
	return c.Kind == cell.Date && !slices.ContainsFunc(c.Cells, hasClock)
}

func hasClock(text string) bool {
	st, ok := cell.ParseStamp(text)
	return ok && st.Clocked
}

func intervalStart(text string) string {
	start, _, _ := cell.CutInterval(text)
	return cmp.Or(start, text)
}

// findIntervals knows intervals by ends that vary, as 10:00-10:05 may be a time and
// its zone, and by starts that rise.
func (c *Column) findIntervals() {
	if c.Kind < cell.Date {
		return
	}
	isInterval := c.Kind == cell.Interval
	if isInterval {
		c.Kind = cell.Text
	}
	example, _, ok := cell.CutInterval(c.Example())
	if !ok || hasClock(c.Example()) && !hasClock(example) {
		return // as for 2024-03-13-10-12-40, which is one time and not two dates
	}
	var starts, ends []string
	for _, text := range c.Cells {
		if start, end, ok := cell.CutInterval(text); ok {
			starts, ends = append(starts, start), append(ends, end)
		}
	}
	const maxZones = 2 // winter's and summer's
	slices.Sort(ends)
	endsVary := isInterval || len(slices.Compact(ends)) > maxZones
	rises, falls, _ := cell.NumbersIn(starts, input.Point).Steps() // a summary falls, and so does a second series
	areTimes := cell.Classify(example) > cell.Number || c.Role == Times || c.Has(heading.Step) || c.NamesTime()
	if cell.IsMost(len(starts), len(c.Cells)) && endsVary && (areTimes || rises > 2*falls) {
		c.respellBy(intervalStart)
		c.Ranged, c.Written = true, ""
	}
}

// dottedClock is a time of day as Finland, Denmark and Italy may write it.
var dottedClock = regexp.MustCompile(`^([01]?\d|2[0-3])\.[0-5]\d\.[0-5]\d([.,]\d+)?$`)

// findDottedClock knows such times by some that cannot be dates.
func (c *Column) findDottedClock() {
	matches := slices.DeleteFunc(slices.Clone(c.Cells), func(text string) bool { return !dottedClock.MatchString(text) })
	isNoDate := func(text string) bool { return cell.Classify(text) != cell.Date }
	if cell.IsMost(len(matches), len(c.Cells)) && slices.ContainsFunc(matches, isNoDate) {
		c.respellBy(func(text string) string { return strings.Replace(text, ".", ":", 2) })
	}
}

// numberCells returns the cells that are numbers, and whether they are enough to show a
// short compact form. Any count that is taken for one soon reaches a 61st second, a 25th
// hour or a 32nd day, but seconds with a fraction fit for a long time.
func (c *Column) numberCells() (cells []string, wholes cell.Numbers, enough bool) {
	const minWholes = 62
	for _, text := range c.Cells {
		if q, err := input.Point.Parse(text); err == nil {
			cells, wholes = append(cells, text), append(wholes, math.Floor(q.Value))
		}
	}
	wholes = slices.Compact(wholes)
	return cells, wholes, len(wholes) >= minWholes && wholes.InOrder()
}

func (c *Column) findCompactDates() {
	cells, _, enough := c.numberCells()
	forms := cell.LongCompacts
	if c.Has(heading.Date) || enough && !strings.Contains(cells[0], ".") {
		forms = slices.Concat(forms, cell.ShortCompacts)
	}
	if i := slices.IndexFunc(forms, func(form cell.Compact) bool { return form.Fits(cells...) }); i >= 0 {
		c.respellBy(forms[i].Expand)
	}
}

// findCompactClock knows times of day such as 100500 by their uneven steps as numbers, as
// from 100059 to 100100. Only those that are expected may lack the seconds.
func (c *Column) findCompactClock(expected bool) {
	cells, wholes, enough := c.numberCells()
	uneven := false
	for i := 2; i < len(wholes); i++ {
		uneven = uneven || wholes[i]-wholes[i-1] != wholes[1]-wholes[0]
	}
	switch {
	case uneven && expected && cell.CompactMinutes.Fits(cells...):
		c.respellBy(cell.CompactMinutes.Expand)
	case uneven && (expected || enough) && cell.CompactSeconds.Fits(cells...):
		c.respellBy(cell.CompactSeconds.Expand)
	}
}
