package trace

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/capture"
)

// optionsFrom sets one option for each bit of choices.
func optionsFrom(choices uint16) Options {
	pick := func(bit int, value string) string { return map[bool]string{true: value}[choices>>bit&1 == 1] }
	return Options{
		Slot: float64(choices & 1), Difference: choices&2 != 0, Column: pick(2, "2"), TimeColumn: pick(3, "1"), Decimal: pick(4, "comma"),
		Gaps: pick(5, "skip"), Unit: pick(6, "Mbit/s"), Where: strings.Fields(pick(7, "1=*")), Times: pick(8, timesGaps),
		DurationColumn: pick(9, "3"), From: pick(10, "10:00"), Busiest: pick(11, "2"),
		Kind: []string{"", kindSeries, kindPackets, kindArrivals, kindFlows}[choices>>12%5],
	}
}

// checkRead requires a usable series or an input error, whatever the file.
func checkRead(t *testing.T, file string, opts Options) {
	s, err := Read(t.Context(), strings.NewReader(file), opts)
	if err != nil {
		if _, ok := errors.AsType[*input.Error](err); !ok {
			t.Fatalf("%v is not an input error", err)
		}
		return
	}
	text := s.Column + strings.Join(s.Notes, "")
	if sum := floats.Sum(s.Values) + s.Slot; len(s.Values) == 0 || math.IsNaN(sum) || math.IsInf(sum, 0) ||
		s.Slot < 0 || text != input.Printable(text) {
		t.Fatalf("got %+v", s)
	}
}

func FuzzText(f *testing.F) {
	for _, texts := range saved {
		for _, text := range texts {
			f.Add(text, uint16(0))
		}
	}
	for i, text := range []string{
		"0.02 100\n0.1 20\n0.11 3\n0.3 7\n", "start,iface,duration,bytes\n0,a,4,400\n0.5,a,1,10\n9,a,0,7\n",
		"interval,v\n0-2,5\n2-4,7\n0-4,12\n",
		"t,end,v\n13-03 10:00,13-03 10:05,1\n13-03 10:01,13-03 10:09,2\n", "iat,len\n0.1,5\n0.02,7\n", compress(f, "1\n2\n3\n"),
	} {
		f.Add(text, uint16(i%2))
	}
	f.Fuzz(func(t *testing.T, file string, choices uint16) { checkRead(t, file, optionsFrom(choices)) })
}

// fuzzExports changes the exports of some formats, and reads each with its own options.
func fuzzExports(f *testing.F, exports []export, prefixes ...string) {
	for i, e := range exports {
		for _, prefix := range prefixes {
			if strings.HasPrefix(e.format, prefix) {
				f.Add(e.text, uint8(i))
			}
		}
	}
	f.Fuzz(func(t *testing.T, file string, i uint8) { checkRead(t, file, exports[int(i)%len(exports)].opts) })
}

func FuzzAccessLog(f *testing.F) { fuzzExports(f, toolExports, "web", "W3C") }
func FuzzTcpdump(f *testing.F)   { fuzzExports(f, toolExports, "tcpdump") }
func FuzzTshark(f *testing.F)    { fuzzExports(f, toolExports, "tshark") }
func FuzzIperf(f *testing.F)     { fuzzExports(f, toolExports, "iperf") }
func FuzzSar(f *testing.F)       { fuzzExports(f, toolExports, "sar") }
func FuzzIfstat(f *testing.F)    { fuzzExports(f, toolExports, "ifstat") }
func FuzzNS(f *testing.F)        { fuzzExports(f, toolExports, "ns-") }
func FuzzJSON(f *testing.F)      { fuzzExports(f, jsonExports, "") }

func FuzzMRTG(f *testing.F) {
	fuzzExports(f, []export{{text: mrtgLog, opts: Options{Column: "in"}}}, "")
}

func FuzzCapture(f *testing.F) {
	f.Add(writeCapture(f, "pcap", 3), false)
	f.Add(writeCapture(f, "pcapng", 3), true)
	f.Add(string(littleEndian().section(0x80+29).seconds(1<<29, 0, 1).block(5, 0, 0, 0, 8<<16|5, 1, 0).section(0).file), true)
	f.Fuzz(func(t *testing.T, file string, binned bool) {
		if capture.Format([]byte(file)) != "" {
			checkRead(t, file, Options{Slot: map[bool]float64{true: 1}[binned]})
		}
	})
}

// FuzzWorkbook changes the sheet inside the archive, whose checksums would reject
// nearly any change from outside.
func FuzzWorkbook(f *testing.F) {
	file := workbook(f, "hh:mm", "Sheet1")
	parts, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(`<worksheet><sheetData><row r="1"><c r="A1" t="s"><v>1</v></c></row><row><c s="1"><v>45000.5</v></c><c><v>7</v></c></row></sheetData></worksheet>`)
	f.Fuzz(func(t *testing.T, sheet string) {
		const name = "xl/worksheets/sheet1.xml"
		var changed bytes.Buffer
		archive := zip.NewWriter(&changed)
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		if err == nil {
			_, err = io.WriteString(w, sheet)
		}
		for _, part := range parts.File {
			if part.Name != name {
				err = errors.Join(err, archive.Copy(part))
			}
		}
		if err := errors.Join(err, archive.Close()); err != nil {
			t.Fatal(err)
		}
		checkRead(t, changed.String(), Options{})
	})
}
