package trace

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func expectNoNote(t *testing.T, s Series, part string) {
	t.Helper()
	if strings.Contains(fmt.Sprint(s.Notes), part) {
		t.Errorf("%q is in %q", part, s.Notes)
	}
}

func TestOtherSpellingsOfRates(t *testing.T) {
	table := func(name string) Series { return read(t, "time,"+name+"\n0,6\n60,6\n", Options{}) }
	for _, name := range []string{"BytesSentPersec", "bytes_persecond", "bytes_ps", "B·s⁻¹", "Bytes pro Sekunde",
		"octets par seconde", "bytes per 1000 ms"} {
		s := table(name)
		expect(t, name, s, 60, 360, 360)
		expectNoNote(t, s, "settles")
	}
	for _, name := range []string{"TX_MBPS", "bytes_hourly", "bytes (thousands)", "bits/s x1000"} {
		expectNote(t, table(name), "--unit settles it")
	}
}

func TestUnitsAndNamesBesideTheRecords(t *testing.T) {
	for _, text := range []string{
		"time,metric,v\n0,rx_kbps,6\n60,rx_kbps,6\n",
		`{"unit": "kbit/s", "data": [{"t": 0, "value": 6}, {"t": 60, "value": 6}]}`,
		`{"rx_kbps": [{"t": 0, "value": 6}, {"t": 60, "value": 6}]}`,
		`{"columns": ["time", "kbps"], "data": [[0, 6], [60, 6]]}`,
		`{"results": [{"series": [{"name": "net", "columns": ["time", "kbps"], "values": [[0, 6], [60, 6]]}]}]}`,
	} {
		expect(t, text, read(t, text, Options{}), 60, 45e3, 45e3)
	}
}

func TestOtherSpellingsOfTimes(t *testing.T) {
	table := func(layout string) Series {
		return read(t, "k,bytes\n"+lines(9, func(i int) string {
			return time.Date(2024, 3, 13, 10, 10, 10*i, 0, time.UTC).Format(layout) + ",5"
		}), Options{})
	}
	for _, layout := range []string{
		"2006-01-02-15-04-05", "20060102150405", "02-Jan-06 03.04.05 PM", "02Jan2006:15:04:05", "Jan 2 2006 @ 15:04:05.000",
		"2006年01月02日 15:04:05", "2006-01-02T15:04:05-07:00[Europe/London]",
	} {
		if s := table(layout); s.Slot != 10 || len(s.Values) != 9 {
			t.Errorf("%s: %d slots of %g", layout, len(s.Values), s.Slot)
		}
	}
	expectNote(t, table("060102 150405"), "may hold times")
	expectNote(t, read(t, "k,bytes\n/Date(1710324000000)/,5\n/Date(1710324010000)/,7\n", Options{}), "may hold times")
	expectNoNote(t, read(t, "k,bytes\n10.10.10.11,5\n10.10.10.12,7\n", Options{}), "may hold times")
	expect(t, "offsets", read(t, "offset_s,bytes\n0,5\n1,7\n2,3\n", Options{}), 1, 5, 7, 3)
}

func TestCompactTimesOfDayBesideDates(t *testing.T) {
	for _, layout := range []string{"2006-01-02,1504", "2006-01-02,150405", "20060102,1504", "20060102,150405"} {
		s := read(t, "date,time,bytes\n"+lines(400, func(i int) string {
			return time.Date(2024, 3, 13, 22, 5*i, 0, 0, time.UTC).Format(layout) + ",5"
		}), Options{})
		if s.Slot != 300 || len(s.Values) != 400 || s.Gaps != 0 {
			t.Errorf("%s: %d slots of %g", layout, len(s.Values), s.Slot)
		}
		expectNote(t, s, "Read times such as")
	}
}

func TestShortAndSlowSeriesAreNotAveragedIn(t *testing.T) {
	series := func(host string, n, step int) string {
		return lines(n, func(i int) string { return fmt.Sprintf("%d,%s,%d", i*step, host, 100+i%7) })
	}
	for _, step := range []int{10, 60} {
		expectRefusal(t, "time,host,bytes\n"+series("a", 200, 10)+series("b", 20, step), Options{}, `column host ("a", "b")`)
	}
	expectNote(t, read(t, "port,bytes\n"+lines(20, func(i int) string {
		return fmt.Sprintf("%d,%d", 3+2*(i%2), 100+i%7*9)
	}), Options{}), "--where port=")
}

func TestEventsAreKnownByTheirValues(t *testing.T) {
	for _, events := range [][2]string{{"enqueue", "dequeue"}, {"SEND", "RECV"}, {"+", "-"}} {
		text := "time,what,size\n" + lines(40, func(i int) string { return fmt.Sprintf("0.%04d,%s,100", i*i, events[i%2]) })
		expectRefusal(t, text, Options{}, "several series, by column what")
	}
}

func TestDurationsAreUsedOrNamed(t *testing.T) {
	flows := func(name string) Series {
		return read(t, "ts,"+name+",bytes\n"+lines(40, func(i int) string {
			return fmt.Sprintf("%.2f,%d.5,100", float64(i*i)/100, i%3)
		}), Options{})
	}
	for _, name := range []string{"conn_duration", "session_duration_s", "lifetime"} {
		expectNote(t, flows(name), "Spread each row")
	}
	for _, name := range []string{"elapsed", "seconds", "upload_duration"} {
		expectNote(t, flows(name), "--duration-column 2")
	}
	expectNote(t, read(t, "start,end,bytes,sampling_rate\n0,3,50,1000\n0.5,9,70,1000\n", Options{}), "were sampled")
}

func TestFooterLeavesTheDecimalMarkAlone(t *testing.T) {
	flows := "ts,td,ibyt\n" + lines(9, func(i int) string { return fmt.Sprintf("2024-03-13 10:0%d:00,60.000,50", i) })
	s := read(t, flows+"Summary\nflows,bytes,packets\n9,450,9\n", Options{Slot: 180})
	expect(t, "nfdump", s, 180, 150, 150, 150)
}

func TestCellsOutOfPlace(t *testing.T) {
	table := func(odd string) string {
		return "host pkts bytes errs\n" + lines(9, func(i int) string { return fmt.Sprintf("h 5 %d 0", 100+i) }) + odd + "\nh 5 100 0\n"
	}
	for _, odd := range []string{"5 100 0", "my host 5 100 0"} {
		expectNote(t, read(t, table(odd), Options{}), "1 row with too few or too many cells, from line 11")
	}
	expectNoNote(t, read(t, table("h 5 100 0 restarted"), Options{}), "too many cells")

	const log = "#Fields: sc-status sc-bytes\n200 5\n200 7\n200 9\n"
	expect(t, "the same fields", read(t, log+log, Options{}), 0, 5, 7, 9, 5, 7, 9)
	expectRefusal(t, log+"#Fields: sc-bytes sc-status\n5 200\n", Options{}, "line 5 names other columns")
}
