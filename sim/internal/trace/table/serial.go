package table

import (
	"fmt"
	"regexp"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

type numberFormat struct {
	ID   int    `xml:"numFmtId,attr"`
	Code string `xml:"formatCode,attr"`
}

// A workbook holds a date as a count of days, which only the cell's format tells from any
// other number, and the format may hide the seconds or the order of day and month.
var (
	literalInFormat = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)
	timeInFormat    = regexp.MustCompile(`(?i)[ymdhs]`)
)

// findDatedStyles knows the built-in formats by number, and others by their codes.
func (b *workbook) findDatedStyles() {
	custom := map[int]bool{}
	for _, f := range b.Formats {
		custom[f.ID] = timeInFormat.MatchString(literalInFormat.ReplaceAllString(f.Code, ""))
	}
	for style, f := range b.Styles {
		builtIn := 14 <= f.ID && f.ID <= 22 || 27 <= f.ID && f.ID <= 36 || 45 <= f.ID && f.ID <= 47 || 50 <= f.ID && f.ID <= 58
		b.dated[style] = builtIn || custom[f.ID]
	}
}

// serialDate writes a count of days as a date or a time.
func (b *workbook) serialDate(number string) string {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.Properties.From1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	count, ok := cell.Scale{Unit: cell.Day}.Parse(number, input.Point)
	switch at := epoch.Add(time.Duration(count)); {
	case !ok || count < 0:
		return number
	case count < 366*cell.Day: // a time of day, or a stopwatch that passes 24 hours
		return fmt.Sprintf("%02d:%s", count/int64(time.Hour), at.Format("04:05.999999"))
	case count%cell.Day == 0:
		return at.Format(time.DateOnly)
	default:
		return at.Format("2006-01-02 15:04:05.999999")
	}
}
