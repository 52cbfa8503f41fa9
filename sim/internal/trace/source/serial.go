package source

import (
	"math"
	"regexp"
	"strconv"
	"time"
)

// serialDates writes out the dates of a sheet. A workbook holds a date as a count
// of days, which only the cell's format tells from any other number, and the
// format may hide the seconds or the order of day and month.
type serialDates struct {
	layouts map[int]string // for time.Format, by the index of each column of dates
	epoch   time.Time
}

// shownAsTime matches what a format for a date or a time makes of a number.
var shownAsTime = regexp.MustCompile(`\d:\d|\d[-/]\d|^\d\d?\.\d\d?\.\d\d(\d\d)?$|(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)

// newSerialDates compares the first rows as they are held and as they are shown.
func newSerialDates(raw, shown [][]string, from1904 bool) serialDates {
	d := serialDates{layouts: map[int]string{}, epoch: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	if from1904 {
		d.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	type tally struct{ numbers, dates, days, fractions int }
	tallies := map[int]tally{}
	for r := range min(len(raw), len(shown)) {
		for i := range min(len(raw[r]), len(shown[r])) {
			days, err := strconv.ParseFloat(raw[r][i], 64)
			if err != nil {
				continue
			}
			n := tallies[i]
			n.numbers++
			if shownAsTime.MatchString(shown[r][i]) {
				n.dates++
				n.days += int(min(1, math.Floor(days)))
				n.fractions += int(math.Ceil(days) - math.Floor(days))
			}
			tallies[i] = n
		}
	}
	for i, n := range tallies {
		switch {
		case 2*n.dates <= n.numbers:
		case 2*n.days < n.dates:
			d.layouts[i] = "15:04:05.999"
		case n.fractions == 0:
			d.layouts[i] = time.DateOnly
		default:
			d.layouts[i] = "2006-01-02 15:04:05.999"
		}
	}
	return d
}

// text returns a cell of a column, as a date if it is one.
func (d serialDates) text(column int, cell string) string {
	const maxDays = 100_000 // keeps the time within a time.Duration
	layout, dated := d.layouts[column]
	if !dated {
		return cell
	}
	days, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(math.Abs(days) < maxDays) {
		return cell
	}
	// Beyond milliseconds, the digits of a count of days are rounding.
	return d.epoch.Add(time.Duration(days * float64(24*time.Hour))).Round(time.Millisecond).Format(layout)
}
