package trace

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// counter has a reading each minute, which rises by 6e7 and wraps at 2^32. reading may change it, or leave it out as "".
func counter(reading func(i int, value string) string) string {
	return "time,octets\n" + lines(300, func(i int) string {
		if value := reading(i, fmt.Sprint((1e9+6e7*int64(i))%(1<<32))); value != "" {
			return fmt.Sprintf("%d,%s", 1700000000+60*i, value)
		}
		return ""
	})
}

func TestEveryKindOfFailedPoll(t *testing.T) {
	for _, failed := range []string{"0", "-1", "4294967295", "18446744073709551615"} {
		s := read(t, counter(func(i int, value string) string {
			return map[bool]string{true: failed, false: value}[i%40 == 7]
		}), Options{Difference: true})
		expect(t, failed, s, 60, slices.Repeat([]float64{6e7}, 299)...)
		expectNote(t, s, "8 counter readings")
	}
}

// The counter wraps every 72 minutes, and so twice in the outage.
func TestOutageThatHidesAWrap(t *testing.T) {
	s := read(t, counter(func(i int, value string) string {
		return map[bool]string{false: value}[i > 100 && i < 245]
	}), Options{Difference: true})
	expect(t, "outage", s, 60, slices.Repeat([]float64{6e7}, 299)...)
	expectNote(t, s, "hide a wrap")
}

func TestRatesOverUnequalIntervals(t *testing.T) {
	s := read(t, "start,end,B/s\n"+lines(20, func(i int) string {
		return fmt.Sprintf("%d,%d,1\n%[2]d,%d,7", 30*i, 30*i+20, 30*i+30)
	}), Options{})
	expect(t, "20 s and 10 s in turn", s, 10, slices.Repeat([]float64{10, 10, 70}, 20)...)
}

func TestTimesThatEndTheirRows(t *testing.T) {
	flows := read(t, "end_time,duration_s,bytes\n4,4,400\n4.5,0.5,30\n6,5,50\n", Options{Slot: 1})
	expect(t, "by name", flows, 1, 100, 110, 110, 110, 40, 10)

	// Every fourth report covers two seconds, and comes at their end.
	reports := "time,interval_s,bytes\n" + lines(20, func(i int) string {
		return fmt.Sprintf("%d,%d,%d", i+1+(i+1)/4, 1+i%4/3, 5+i%4/3*5)
	})
	expectNote(t, read(t, reports, Options{}), "--duration-column 2")
	expect(t, "by their lengths", read(t, reports, Options{DurationColumn: "2", Slot: 1}), 1, slices.Repeat([]float64{5}, 25)...)
}

func TestDoubtsAboutTheValuesAreNoted(t *testing.T) {
	const rows = "0,5\n60,7\n120,6\n"
	for text, want := range map[string]string{
		"Unit: kB\ntime,bytes\n" + rows:                                     "line 1 suggests units of 1 kB",
		"# in kB/s\ntime,bytes\n" + rows:                                    "line 1 suggests units of 1 kB/s",
		"Figures in thousands\ntime,bytes\n" + rows:                         `line 1 says: "Figures in thousands"`,
		"time,bytes\n" + rows + "# partial data\n180,5\n":                   `line 5 says: "# partial data"`,
		"time,bytes\n" + rows + "Export truncated\n":                        `line 5 says: "Export truncated"`,
		"time,Bits received\n" + rows:                                       "--unit bit/s",
		"time,Average\n" + rows:                                             "Only a sum is the total",
		"time,Sum,unit\n0,5,B/s\n60,7,B/s\n":                                "sum of a rate",
		"start,end,bytes\n0,10,5\n60,70,7\n120,130,6\n180,190,6\n":          "a row lasts 10 s",
		`{"data":[{"t":0,"v":5},{"t":1,"v":7}],"executionErrors":["late"]}`: "executionErrors: late",
	} {
		expectNote(t, read(t, text, Options{}), want)
	}
	expectNoNote(t, read(t, "Unit: bytes\ntime,bytes\n"+rows, Options{}), "suggests")
	expectNoNote(t, read(t, "time,Average,unit\n0,5,B/s\n60,7,B/s\n", Options{}), "Only a sum")
}

// The second header is the middle row, from which the way that times are written would be taken.
func TestTwoExportsJoined(t *testing.T) {
	export := func(hour int) string {
		return "time,bytes\n" + lines(60, func(i int) string { return fmt.Sprintf("2024-03-13 %d:%02d,5", hour, i) })
	}
	expect(t, "joined", read(t, export(10)+export(11), Options{}), 60, slices.Repeat([]float64{5}, 120)...)
	expectRefusal(t, export(10)+strings.Replace(export(11), "bytes", "bits", 1), Options{}, "line 62")
}

// One reading comes a microsecond after another, so the total rises steeply there, but far too little to wrap.
func TestSteepRiseHidesNoWrap(t *testing.T) {
	text := "time,octets\n0,1\n0.000001,1000000\n" + lines(100, func(i int) string { return fmt.Sprintf("%d,%d", 10*(i+1), 1e6*int64(i+2)) })
	expectNoNote(t, read(t, text, Options{Difference: true}), "hide a wrap")
}

func TestMultiplierAfterAPeriod(t *testing.T) {
	expectNote(t, read(t, "time,bytes per 1000 ms (thousands)\n0,6\n60,6\n", Options{}), "may hold a multiplier")
}

func TestHeaderOfJSONIsBounded(t *testing.T) {
	for _, unused := range []string{strings.Repeat(`,"x"`, 5000), `,"` + strings.Repeat("x", 2000) + `"`} {
		rows := strings.Repeat("[0,6],", 100)
		expectRefusal(t, `{"columns":["time","bytes"`+unused+`],"data":[`+rows+`[60,6]]}`, Options{}, "or a very long one")
	}
}
