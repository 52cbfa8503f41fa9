package trace

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// timedRows has n rows of the values 0, 1, … 6, 0, …, a step apart.
func timedRows(n int, start time.Time, step time.Duration, between string, stamp func(time.Time) string) string {
	return lines(n, func(i int) string { return fmt.Sprint(stamp(start.Add(time.Duration(i)*step)), between, i%7) })
}

func expectRows(t *testing.T, text string, n int, step time.Duration) {
	t.Helper()
	s, err := Read(t.Context(), strings.NewReader(text), Options{})
	if err != nil || len(s.Values) != n || s.Slot != step.Seconds() || s.Gaps != 0 || s.Values[n-1] != float64((n-1)%7) {
		t.Errorf("%.70q: %d slots of %g s, %q, %v", text, len(s.Values), s.Slot, s.Notes, err)
	}
}

func TestWaysToWriteATime(t *testing.T) {
	const n, step = 70, time.Minute
	newYear := time.Date(2023, 12, 31, 23, 30, 0, 0, time.FixedZone("CET", 3600))
	stamps := []func(time.Time) string{
		func(t time.Time) string { return fmt.Sprint(t.UnixNano()/100 + cell.FiletimeEpoch) },
		func(t time.Time) string { return fmt.Sprint(t.UnixNano()/100 + cell.DotNetEpoch) },
		func(t time.Time) string { return fmt.Sprint(t.UnixNano() / 100) },
		func(t time.Time) string { return t.Format("2006-01-02 15:04:05") + ":250" },
		func(t time.Time) string { return t.Format("20060102150405") + "250" },
	}
	for _, l := range []string{
		"02/Jan/2006:15:04:05 -0700", "[02/Jan/2006:15:04:05 -0700]", "[2006-01-02 15:04:05]", "2006-01-02:15:04:05", "2006-01-02-15:04:05",
		"Jan _2 15:04:05", "2 Jan 15:04", "Mon Jan _2 15:04:05 MST 2006", "Mon 15:04", "02-01 15:04:05", "01/02 15:04", "02.01. 15:04",
		"2006.01.02_15.04.05", "2006-01-02-15-04-05", "2006-01-02T15-04-05Z", "2006_01_02_15_04", "15.04.05", "02.01.2006_15.04",
		"20060102T150405Z", "20060102_150405", "20060102-1504", "20060102T15:04:05", "20060102150405.000", "060102150405", "150405",
	} {
		stamps = append(stamps, layout(l))
	}
	for _, stamp := range stamps {
		expectRows(t, "time,v\n"+timedRows(n, newYear, step, ",", stamp), n, step)
	}
	for _, l := range []string{"[02/Jan/2006:15:04:05 -0700]", "[2006-01-02 15:04:05]", "Jan _2 15:04:05",
		"2 Jan 2006 15:04", time.UnixDate, "2006.01.02_15.04.05"} {
		expectRows(t, timedRows(n, newYear, step, " ", layout(l)), n, step)
	}
	for _, l := range []string{"2006010215", "2006-01-02,15"} {
		expectRows(t, strings.Repeat("date,", strings.Count(l, ","))+"hour,v\n"+timedRows(n, newYear, time.Hour, ",", layout(l)),
			n, time.Hour)
	}
}

func TestDatesWithNoYearCrossFebruary(t *testing.T) {
	for _, year := range []int{2023, 2024} {
		start := time.Date(year, 2, 27, 0, 0, 0, 0, time.UTC)
		expectRows(t, "time,v\n"+timedRows(100, start, time.Hour, ",", layout("Jan 2 15:04")), 100, time.Hour)
	}
}

func TestIntervals(t *testing.T) {
	start := time.Date(2024, 3, 13, 23, 0, 0, 0, time.UTC)
	between := func(from, mark, to string) func(time.Time) string {
		return func(t time.Time) string { return t.Format(from) + mark + t.Add(5*time.Minute).Format(to) }
	}
	counted := func(format string, unit time.Duration) func(time.Time) string {
		return func(t time.Time) string {
			return fmt.Sprintf(format, t.Sub(start)/unit, (t.Sub(start)+5*time.Minute)/unit)
		}
	}
	for _, stamp := range []func(time.Time) string{
		between("15:04", "-", "15:04"), between("15:04:05", " – ", "15:04:05"), between("2006-01-02 15:04", "-", "15:04"),
		between(time.RFC3339, "/", time.RFC3339), between("1/2/2006 3:04:05 PM", " - ", "3:04:05 PM"),
		counted("%d.0-%d.0", time.Second), counted("%d <> %d", time.Second), counted("%d-%d min", time.Minute),
		counted(`"[%d, %d)"`, time.Second),
	} {
		expectRows(t, "when,v\n"+timedRows(30, start, 5*time.Minute, ",", stamp), 30, 5*time.Minute)
	}
	s := read(t, "interval,v\n0-2,5\n2-4,7\n4-6,3\n6-6.1,1\n0-6.1,16\n", Options{})
	expect(t, "with a total", s, 2, 5, 7, 3)
	expectNote(t, s, "1 summary row")
	expectNote(t, s, "The last slot is not whole")
	expect(t, "starts", read(t, "Interval start,All Packets\n0,5\n1,7\n2,3\n", Options{}), 1, 5, 7, 3)
	expect(t, "starts and ends", read(t, "start,end,bytes\n0,5,8\n5,10,7\n10,15,3\n15,20,4\n20,25,1\n25,30,1\n0,30,24\n", Options{}),
		5, 8, 7, 3, 4, 1, 1)
	const queried = "_start,_stop,_time,_value\n2024-03-13,2024-03-14,2024-03-13 10:00,5\n2024-03-13,2024-03-14,2024-03-13 10:01,7\n"
	expect(t, "a query's range", read(t, queried, Options{}), 60, 5, 7)
	expect(t, "a stopwatch", read(t, "t,v\n23:00:00,5\n24:00:00,7\n25:00:00,3\n", Options{}), 3600, 5, 7, 3)
}

func TestGapsBetweenPackets(t *testing.T) {
	const rows = "0,a,100\n0.125,b,20\n0.0625,a,3\n0.5,a,7\n0.375,a,9\n"
	for _, name := range []string{"frame.time_delta", "iat", "Inter-arrival time (s)", "gap", "Time since previous frame"} {
		expect(t, name, read(t, name+",proto,len\n"+rows, Options{Slot: 0.5}), 0.5, 123, 7)
	}
	expect(t, "a row left out", read(t, "iat,proto,len\n"+rows, Options{Slot: 0.125, Where: []string{"proto=a"}}),
		0.125, 100, 3, 0, 0, 0, 7, 0, 0)
	expect(t, "milliseconds", read(t, "delta_ms,proto,len\n"+rows, Options{Slot: 0.0005}), 0.0005, 123, 7)

	rng := rand.New(rand.NewPCG(1, 2))
	unnamed := lines(200, func(int) string { return fmt.Sprintf("%.4f 100", rng.ExpFloat64()) })
	expectRefusal(t, unnamed, Options{TimeColumn: "1"}, "--times gaps")
	if s := read(t, unnamed, Options{TimeColumn: "1", Times: timesGaps, Slot: 1}); len(s.Values) < 150 {
		t.Errorf("200 gaps of about 1 s made %d slots", len(s.Values))
	}
}

func TestTimesAreNeverDroppedUnseen(t *testing.T) {
	expectRefusal(t, "time,v\n13 mars 2024 10h00,5\n13 mars 2024 10h01,7\n", Options{}, "--time-column none")
	expectRefusal(t, "date,time,v\n2024-03-13,10h00,5\n2024-03-13,10h01,7\n", Options{}, "not understood")
	expectNote(t, read(t, "w,v\n2024-W01,5\n2024-W02,7\n", Options{}), "Column w may hold times")
	expectNote(t, read(t, "x,bytes\n0.5,5\n0.7,7\n1.4,2\n", Options{}), "--time-column 1")
}

func TestArrivals(t *testing.T) {
	opts := Options{Kind: kindArrivals, Slot: 1}
	for _, text := range []string{
		"0\n0.5\n0.5\n2.25\n3\n", "interarrival_ms\n0\n500\n0\n1750\n750\n", "t,user\n0,7\n0.5,3\n0.5,9\n2.25,1\n3,1\n",
		"10:00:00\n10:00:00.5\n10:00:00.5\n10:00:02.25\n10:00:03\n",
	} {
		s := read(t, text, opts)
		expect(t, text, s, 1, 3, 0, 1)
		if s.Bytes || strings.Contains(fmt.Sprint(s.Notes), "bytes") {
			t.Errorf("%q: counts were taken for bytes: %q", text, s.Notes)
		}
	}
	expectRefusal(t, "2024-03-13 10:00:00\n2024-03-13 10:00:07\n", Options{}, "--kind arrivals")
	expectRefusal(t, "interarrival\n0.5\n0.1\n0.7\n", Options{}, "--kind arrivals")
}

func TestFlowsAreSpread(t *testing.T) {
	opts := Options{Slot: 1}
	for _, text := range []string{
		"start,duration,bytes\n0,4,400\n0.5,1,10\n2.5,0,7\n0,0.25,1\n",
		"first,last,octets\n1700000000,1700000004,400\n1700000000.5,1700000001.5,10\n1700000002.5,1700000002.5,7\n1700000000,1700000000.25,1\n",
		"ts,dur (ms),bytes\n10:00:00,4000,400\n10:00:00.5,1000,10\n10:00:02.5,0,7\n10:00:00,250,1\n",
		"Start Time,End Time,bytes\n2024-03-13 23:59:58,2024-03-14 00:00:02,400\n2024-03-13 23:59:58.5,2024-03-13 23:59:59.5,10\n" +
			"2024-03-14 00:00:00.5,2024-03-14 00:00:00.5,7\n2024-03-13 23:59:58,2024-03-13 23:59:58.25,1\n",
	} {
		s := read(t, text, opts)
		expect(t, text, s, 1, 106, 105, 107, 100)
		expectNote(t, s, "Spread each row")
	}
	const unnamed = "0 4000 400\n0.5 1000 10\n2.5 0 7\n3 250 1\n"
	expect(t, "by flags", read(t, unnamed, Options{Slot: 1, TimeColumn: "1", DurationColumn: "2", DurationUnit: "ms"}),
		1, 105, 105, 107, 101)
	expectRefusal(t, unnamed, Options{TimeColumn: "1", Kind: kindFlows}, "--duration-column")
	expectRefusal(t, "t,duration,bytes\n0,4000,4\n0.5,1000,10\n2.5,90,7\n3,250,1\n", Options{}, "--duration-unit")
	expectRefusal(t, "t;td;bytes\n10:00:00;20.000;4\n10:00:07;1.500;10\n", Options{}, "--decimal")
	expect(t, "polls", read(t, "t,duration,bytes\n0,0.1,4\n10,0.3,10\n20,0.1,7\n30,0.2,1\n", Options{}), 10, 4, 10, 7, 1)
}

func TestSlotsAreNoFinerThanTheClock(t *testing.T) {
	text := "t,size\n" + lines(900, func(i int) string { return fmt.Sprintf("%d,10", i/30) })
	if s := read(t, text, Options{}); s.Slot != 1 || s.Values[3] != 300 {
		t.Errorf("slots of %g s", s.Slot)
	}
	expectNote(t, read(t, text, Options{Slot: 0.1}), "false bursts")
}
