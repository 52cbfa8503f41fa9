package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// iperfLine is a report of iperf 2 or 3: [stream][role] start-end sec transfer rate.
var iperfLine = regexp.MustCompile(`\[ *(\*?\d+|SUM(?:-\d+)?)\](?:\[([\w-]+)\])? +([\d.]+)- *([\d.]+) +sec +` +
	`([\d.]+) +([KMGT]?)Bytes +([\d.]+) +([KMGT]?)(bits|Bytes)/sec`)

// iperfCSVLine is one of iperf -y C: time, both ends, stream, start-end, bytes, bit/s.
var iperfCSVLine = regexp.MustCompile(`^[-+\d:.]{14,},[^,]*,\d*,[^,]*,\d*,-?\d+,[\d.]+-[\d.]+,\d+,\d+`)

// The summaries at the end of a test pass through here: like those of any table of
// intervals, they are known by their length.
func openIperf(t *Table, head []string) lineParser {
	t.declare("stream", "interval", "transfer", "bitrate", "role", "test")
	if occurrences("[SUM", head) > 2 { // a line of sums for the whole test alone is no series
		t.Where = []string{"stream=SUM"}
	}
	tests := testCounter{}
	return func(text string, cells []string) ([]string, lineKind) {
		m := iperfLine.FindStringSubmatch(text)
		switch {
		case m == nil:
			return nil, layoutLine
		case strings.Contains(text, "(omitted)"):
			return nil, omittedLine
		}
		stream, role, start, end := m[1], m[2], m[3], m[4]
		if strings.HasPrefix(stream, "SUM") {
			stream = "SUM"
		}
		rate := m[7] + " " + m[8] + "bit/s"
		if m[9] == "Bytes" {
			rate = binaryBytes(m[7], m[8]) + "/s"
		}
		return append(cells, stream, start+"-"+end, binaryBytes(m[5], m[6]), rate, role, tests.number(stream+role, end)), dataLine
	}
}

// binaryBytes spells an amount whose prefix, such as K, is a power of 1024.
func binaryBytes(number, prefix string) string {
	if prefix == "" {
		return number + " B"
	}
	return number + " " + strings.ToUpper(prefix) + "iB"
}

func openIperfCSV(t *Table, head []string) lineParser {
	t.declare("timestamp", "source", "source port", "destination", "destination port", "stream", "interval", "bytes", "bits per second")
	const streamColumn, sumStream = 5, "-1"
	if occurrences(","+sumStream+",", head[:len(head)/2]) > 0 {
		t.Where = []string{"stream=SUM"}
	}
	return func(text string, cells []string) ([]string, lineKind) {
		if !iperfCSVLine.MatchString(text) {
			return nil, otherLine
		}
		cells = slices.AppendSeq(cells, strings.SplitSeq(text, ","))
		if cells[streamColumn] == sumStream {
			cells[streamColumn] = "SUM"
		}
		return cells, dataLine
	}
}

// testCounter numbers the tests in a server's log, by stream. Each test counts its times from 0 again.
type testCounter map[string]struct{ restarts, latestEnd float64 }

func (c testCounter) number(stream, end string) string {
	const maxStreams = 1 << 12 // bounds the memory that a damaged file can take
	progress := c[stream]
	seconds, _ := strconv.ParseFloat(end, 64) // 0 if it is no number, which the times then refuse
	if seconds < progress.latestEnd/2 {
		progress.restarts++
	}
	if progress.latestEnd = seconds; len(c) < maxStreams {
		c[stream] = progress
	}
	return fmt.Sprint(progress.restarts + 1)
}
