package table

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// An MRTG log has the latest time and counters on its first line. Each later line
// has a time, and the mean and peak rates in and out since the next line's time.
// The newest lines are five minutes apart, and older ones are ever coarser.
var (
	mrtgCounters = regexp.MustCompile(`^\d{9,10}( (-1|x|\d+)){2} *$`)
	mrtgRates    = regexp.MustCompile(`^\d{9,10}( \d+){4} *$`)
)

// mrtgStep is the finest interval that MRTG keeps, in seconds.
const mrtgStep = 300

func isMRTG(head []string) bool {
	return len(head) > 2 && mrtgCounters.MatchString(head[0]) && matches(mostLines, mrtgRates)(head[1:]) &&
		mrtgTime(head[1]) > mrtgTime(head[2])
}

func mrtgTime(text string) int64 {
	first, _ := input.CutDigits(text)
	at, _ := strconv.ParseInt(first, 10, 64) // 0 for a line with no time
	return at
}

// mrtgFinestPart returns the times of the ends of the longest run of lines that each
// cover one step. The few lines before it, from the latest poll, cover less or overlap.
func mrtgFinestPart(head []string) (newest, oldest int64) {
	first, last := 1, 0
	for start, i := 1, 1; i < len(head); i++ {
		if i+1 < len(head) && mrtgTime(head[i])-mrtgTime(head[i+1]) != mrtgStep {
			start = i + 1
		} else if i-start > last-first {
			first, last = start, i
		}
	}
	// A new log is filled with zeros for the time before it began.
	for last > first && strings.HasSuffix(strings.TrimSpace(head[last]), " 0 0 0 0") {
		last--
	}
	if last == headRows-1 {
		return mrtgTime(head[first]), 0 // longer than MRTG writes, so it has no coarse part
	}
	return mrtgTime(head[first]), mrtgTime(head[last])
}

func openMRTG(t *Table, head []string) lineParser {
	t.declare("time")
	for _, name := range []string{"in", "out", "peak in", "peak out"} {
		t.addColumn(name, "B/s", Unknown)
	}
	t.Notes.Add("Read the finest part of the log, five minutes to a row; its other lines are summaries, or zeros from before it began.")
	newest, oldest := mrtgFinestPart(head)
	return func(text string, _ []string) ([]string, lineKind) {
		switch at := mrtgTime(text); {
		case mrtgCounters.MatchString(text):
			return nil, layoutLine
		case !mrtgRates.MatchString(text):
			return nil, otherLine
		case at > newest || at < oldest:
			return nil, summaryLine
		}
		return strings.Fields(text), dataLine
	}
}
