package trace

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/input"
)

func read(t testing.TB, text string, opts Options) Series {
	t.Helper()
	s, err := Read(t.Context(), strings.NewReader(text), opts)
	if err != nil {
		t.Fatalf("%.80q: %v", text, err)
	}
	return s
}

func expect(t *testing.T, name string, s Series, slot float64, values ...float64) {
	t.Helper()
	if s.Slot != slot || len(s.Values) != len(values) || !floats.EqualApprox(s.Values, values, 1e-12) {
		t.Errorf("%.80q: got slot %g, %.12v, %q; want slot %g, %v", name, s.Slot, s.Values[:min(12, len(s.Values))], s.Notes, slot, values)
	}
}

func expectNote(t *testing.T, s Series, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(s.Notes, "\n"), want) {
		t.Errorf("no note has %q: %q", want, s.Notes)
	}
}

// Each of these holds the values 1500, 20.5 and 3000, by the slot they have.
var saved = map[float64][]string{
	0: {
		"1500\n20.5\n3000", "\f\n1500\n\u3000\n20.5\n3000", "\ufeff1500\r\n\r\n20.5\r\n3e3\r\n", "# made today\nwork\n1500\n20.5\n3000\n",
		"Report 7\n\nwork\n1.500\n20,5\n3.000\n", "1,500\n20.5\n3,000\n", "work\n1 500\n20,5\n3 000\n",
		"1500,00\n20,50\n3000,00\n", "1.5 kB\n20.5 B\n3kB\n", "\"1,500\"\n\"20.5\"\n\"3,000\"\n", ",work\n0,1500\n1,20.5\n2,3000\n",
		"1 1500\n2 20.5\n3 3000\n", "host,work\na,1500\nb,20.5\nc,3000\nTotal,4520.5\n",
		"Rows,3\nhost,work\n\"a,\n\"\"b\"\"\",1500\n19\" rack,20.5\nc,3000\n", "```\n1500\n20.5\n3000\n```\n",
		"\"x\" \"y\"\n\"1\" a 1500\n\"2\" b 20.5\n\"3\" c 3000\n", "n/a\n1500\n20.5\n3000\nNaN\n",
	},
	60: {
		"time,value\n2024-03-01T23:59:00Z,1500\n2024-03-02T01:00:00+01:00,20.5\n2024-03-01T19:01:00-0500,3000\n",
		"  in\n\n1700000000: 1.5e+03\n1700000060: 2.05e+01\n1700000120: 3.0e+03\n1700000180: -nan\n",
		"1700000000\t1500\n1700000060\t20.5\n1700000120\t3000\n",
		"v,ts\n3000,1700000120000\n20.5,1700000060000\n1500,1700000000000\n",
		"t,v\n1700000060000000000,20.5\n1700000000000000000,1500\n1700000120000000000,3000\n",
		"sep=;\nZeit;Wert\n01.03.2024 10:00;1.500\n01.03.2024 10:01;20,5\n01.03.2024 10:02;3.000\n;\nSumme;4.520,5\n",
		"Date,Time,Out (kB)\n3/13/24,11:59:00 AM,1.5\n3/13/24,12:00:00 PM,0.0205\n3/13/24,12:01:00 PM,3\n",
		"2024-03-01 10:00:00 1.5 kB\n2024-03-01 10:01:00 20.5 B\n2024-03-01 10:02:00 3 kB\n",
		"23:59,1500\n00:00,20.5\n00:01,3000\n", "# minutes work\n0 1500\n1 20.5\n2 3000\n",
		"time,in\n(min),(B)\n5,1500\n6,20.5\ntime,in\n7,3000\n",
		"time,rx_bits_per_sec\n0,200\n60,2.7333333333333333\n120,400\n",
		"date,v\n45352.5,1500\n45352.500694,20.5\n45352.501389,3000\n",
		"when|v\n1 Mar 2024 10:00|1500\nMarch 1, 2024 10:01|20.5\nFri Mar 1 10:02:00 UTC 2024|3000\n",
		"time,v\n20240301105900,1500\n20240301110000,20.5\n20240301110100,3000\n",
		"Exported,2024-03-05\nStep,60\ntime,v\n2024-03-01 10:00,1500\n2024-03-01 10:01,20.5\n2024-03-01 10:02,3000\n",
		"time,rxKiBytes\n0,1.46484375\n60,0.02001953125\n120,2.9296875\n", "time,packets,ifInOctets\n0,7,1500\n60,1,20.5\n120,4,3000\n",
	},
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	for slot, texts := range saved {
		for _, text := range texts {
			wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			for _, form := range []string{text, wide, compress(t, text)} {
				s, err := Read(t.Context(), strings.NewReader(form), Options{})
				if err != nil {
					t.Errorf("%q: %v", text, err)
					break
				}
				expect(t, text, s, slot, 1500, 20.5, 3000)
			}
		}
	}
}

// Each file is refused with a message that names the flag, and read with it.
func TestFlagsSettleAmbiguities(t *testing.T) {
	for _, c := range []struct {
		text, message string
		opts          Options
		slot          float64
		values        []float64
	}{
		{"a,b\n5,1\n2,7\n6,3\n", `1 "a", 2 "b" with --column`, Options{Column: "B"}, 0, []float64{1, 7, 3}},
		{"5,1\n2,7\n6,3\n", "--decimal", Options{Decimal: "comma"}, 0, []float64{5.1, 2.7, 6.3}},
		{"5,1\n2,7\n6,3\n", "--column", Options{Column: "1"}, 0, []float64{5, 2, 6}},
		{"v\n5,100\n2,700\n6,300\n", "line 2: the mark", Options{Decimal: "point"}, 0, []float64{5100, 2700, 6300}},
		{"h;v\na;5.100\nb;27\n", "--decimal", Options{Decimal: "comma"}, 0, []float64{5100, 27}},
		{"01/02/2024,5\n01/03/2024,2\n01/04/2024,6\n", "--dates", Options{Dates: "mdy"}, 86400, []float64{5, 2, 6}},
		{"t,v\n45352,5\n45352.5,2\n", "--time-unit", Options{TimeUnit: "d"}, 43200, []float64{5, 2}},
		{"t,v\n0,5\n0,3\n1,2\n1,4\n2,1\n", "--kind", Options{Kind: "series"}, 1, []float64{4, 3, 1}},
		{"t,v\n0,5\n0,3\n1,2\n1,4\n2,1\n", "--kind", Options{Kind: "packets", Slot: 1}, 1, []float64{8, 6}},
		{"t,v\n0,5\n0,3\n1,2\n1,4\n", "--time-column none", Options{TimeColumn: "none"}, 0, []float64{5, 3, 2, 4}},
		{"t,v\n0,5\n60,3\n100,2\n160,4\n250,1\n", "--kind series", Options{Kind: "series"}, 60, []float64{5, 3, 2, 4, 2.5, 1}},
		{"t,v\n0,5\n1,3\n2,2\n50,4\n", "line 5: the time jumps by 48 s", Options{Gaps: "skip"}, 1, []float64{5, 3, 2, 4}},
	} {
		expectRefusal(t, c.text, Options{}, c.message)
		expect(t, c.text, read(t, c.text, c.opts), c.slot, c.values...)
	}
}

func expectRefusal(t *testing.T, text string, opts Options, want string) {
	t.Helper()
	_, err := Read(t.Context(), strings.NewReader(text), opts)
	if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("%.80q: got %v, want %q", text, err, want)
	}
}

func TestRefusals(t *testing.T) {
	const series = "time,v\n0,5\n60,3\n120,2\n"
	const packets = "0.1 64\n0.13 1500\n0.7 64\n0.9 64\n"
	for _, c := range []struct {
		text string
		opts Options
		want string
	}{
		{"", Options{}, "no data"},
		{"time,bytes\n", Options{}, "no rows"},
		{"time\n1\n2\n3\n", Options{}, "no column holds values"},
		{"t;v\n10:00;5 Mo\n10:01;7 Mo\n", Options{}, `line 2, "5 Mo" has an unknown unit`},
		{"1\n2\nthree\n4\n", Options{}, `line 3: "three" is not a number`},
		{"1.5\n2.5\n3,25\n4\n", Options{}, "--decimal"},
		{"1 MB\n2 MB/s\n3 MB\n", Options{}, "line 2"},
		{series + "180,1,200\n", Options{}, "line 5 has 3 cells"},
		{series + "180,oops\n", Options{}, "line 5"},
		{series + "\"180,4\n", Options{}, "never closed"},
		{series + "180,7\n240,1\n4000000000,1\n", Options{Gaps: "zero"}, "line 7: the time jumps"},
		{series, Options{Column: "w"}, `1 "time", 2 "v"`},
		{series, Options{Slot: 90}, "such as 2 min"},
		{series, Options{Slot: 600}, "too few"},
		{series, Options{Slot: -1}, "--slot"},
		{series, Options{Gaps: "guess"}, "linear or mean"},
		{series, Options{Unit: "pints"}, "--unit"},
		{packets, Options{Slot: 1e-9}, "--slot 100ns or longer"},
		{packets, Options{Kind: kindPackets, Difference: true}, "--difference"},
		{`{"value": 1}`, Options{}, "JSON"},
		{"<rrd>\n<v>1</v>\n", Options{}, "XML"},
		{"PK\x03\x04", Options{}, "save the sheet as CSV"},
		{"\x01\x02\x03\x04\x05\xff", Options{}, "not text"},
		{strings.Repeat("1,", 100), Options{}, "runs down the file"},
		{strings.Repeat("1", 2<<20), Options{}, "longer than 1 MB"},
	} {
		expectRefusal(t, c.text, c.opts, c.want)
	}
}

func TestGapsRepeatsAndMissingValues(t *testing.T) {
	const text = "t,v\n0,2\n10,4\n10,8\n20,\n40,12\n50,1\n60,4\n70,5\n"
	for method, want := range map[string][]float64{
		"":     {2, 6, 8, 10, 12, 1, 4, 5},
		"zero": {2, 6, 0, 0, 12, 1, 4, 5},
		"mean": {2, 6, 5, 5, 12, 1, 4, 5},
		"skip": {2, 6, 12, 1, 4, 5},
	} {
		s := read(t, text, Options{Gaps: method})
		expect(t, method, s, 10, want...)
		expectNote(t, s, "2 empty slots (1 with no row, 1 with no value)")
		if s.Rows != 8 || s.Gaps != 1 || s.Repeated != 1 || s.Missing != 1 || s.Column != "v" || s.Format != "CSV" {
			t.Errorf("%q: got %+v", method, s)
		}
	}
}

func TestSlotsAndUnits(t *testing.T) {
	const timed, untimed = "t,v\n0,1\n10,5\n20,3\n30,4\n40,2\n", "1\n5\n3\n4\n2\n"
	expect(t, "timed", read(t, timed, Options{Slot: 20}), 20, 6, 7)
	expect(t, "untimed", read(t, untimed, Options{Slot: 20}), 20, 1, 5, 3, 4, 2)
	expect(t, "aggregated", read(t, untimed, Options{Slot: 20, Aggregate: 2}), 40, 6, 7)
	rates := read(t, timed, Options{Unit: "kbit/s", Slot: 20})
	expect(t, "rates", rates, 20, 7500, 8750)
	if !rates.Bytes || read(t, timed, Options{}).Bytes || read(t, untimed, Options{Unit: "Mbps"}).Bytes {
		t.Error("only rates with a slot length are bytes")
	}
}

func TestDifference(t *testing.T) {
	opts := Options{Difference: true}
	expect(t, "path", read(t, "10\n13\n12\n17\n16\n", opts), 0, 3, -1, 5, -1)
	expect(t, "gap", read(t, "10\n13\nNaN\n23\n", opts), 0, 3, 5, 5)
	wrapped := read(t, "4294967000\n4294967200\n104\n204\n", opts)
	expect(t, "wrap", wrapped, 0, 200, 200, 100)
	expectNote(t, wrapped, "wrapped")
	reset := read(t, "5000\n5200\n30\n130\n", opts)
	expect(t, "reset", reset, 0, 200, 150, 100)
	expectNote(t, reset, "reset")
}

// lines writes a row for each of n times.
func lines(n int, row func(i int) string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(row(i) + "\n")
	}
	return b.String()
}

func TestDateOrderMayShowLate(t *testing.T) {
	start := time.Date(2024, 3, 2, 0, 0, 0, 0, time.UTC)
	for _, layout := range []string{"01/02/2006 15:04", "02/01/2006 15:04"} {
		s := read(t, lines(2000, func(i int) string {
			return fmt.Sprintf("%s,%d", start.Add(time.Duration(i)*10*time.Minute).Format(layout), i%7)
		}), Options{})
		if len(s.Values) != 2000 || s.Slot != 600 || len(s.Notes) > 0 {
			t.Errorf("%s: %d slots of %g s, %q", layout, len(s.Values), s.Slot, s.Notes)
		}
	}
}

func TestJitterMakesNoGaps(t *testing.T) {
	s := read(t, lines(500, func(i int) string { return fmt.Sprintf("%d,%d", 1700000000+300*i+i*i%11, i%7) }), Options{})
	if len(s.Values) != 500 || s.Slot != 300 {
		t.Errorf("%d slots of %g s, %q", len(s.Values), s.Slot, s.Notes)
	}
}

func TestUnlabelledTotal(t *testing.T) {
	s := read(t, lines(30, func(int) string { return "2" })+"60\n", Options{})
	expectNote(t, s, "total")
	if len(s.Values) != 30 {
		t.Errorf("got %d values", len(s.Values))
	}
}

func TestPacketLists(t *testing.T) {
	opts := Options{Slot: 0.1}
	expect(t, "relative", read(t, "0.02 100\n0.1 20\n0.11 3\n0.3 7\n0.45 9\n", opts), 0.1, 100, 23, 0, 7)
	expect(t, "decimal commas", read(t, "0,02 100\n0,1 20\n0,11 3\n0,3 7\n0,45 9\n", opts), 0.1, 100, 23, 0, 7)
	expect(t, "absolute", read(t, "1700000000.02 100\n1700000000.1 20\n1700000000.12 3\n1700000000.3 7\n1700000000.45 9\n", opts),
		0.1, 120, 3, 7, 0)
	const export = `"No.","Time","Source","Protocol","Length","Info"
"1","0.020000","10.0.0.1","TCP","100","443 > 5123 [ACK] Seq=1, Len=0"
"2","0.100000","10.0.0.2","TCP","20","5123 > 443"
"3","0.110000","10.0.0.1","ARP","3","Who has 10.0.0.7?"
"4","0.300000","10.0.0.1","UDP","7","53 > 53"
"5","0.450000","10.0.0.1","UDP","9","53 > 53"`
	expect(t, "Wireshark", read(t, export, opts), 0.1, 100, 23, 0, 7)
}

// A busy or shaped link sends packets almost as evenly as a poller takes readings.
func TestPacedPacketsAreNoSeries(t *testing.T) {
	paced := func(length func(i int) int) string {
		return lines(101, func(i int) string { return fmt.Sprintf("%.5f %d", float64(100*i+8*(i%2))/1e5, length(i)) })
	}
	expect(t, "paced", read(t, paced(func(int) int { return 1250 }), Options{Slot: 0.05}), 0.05, 62500, 62500)
	expectRefusal(t, paced(func(i int) int { return 100 + i%7 }), Options{}, "--kind packets")
}

func TestNamesAreSafeToPrint(t *testing.T) {
	if s := read(t, "\x1b[31mred\n1\n2\n", Options{}); s.Column != "?[31mred" {
		t.Errorf("got %q", s.Column)
	}
}
