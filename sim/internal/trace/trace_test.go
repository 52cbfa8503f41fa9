package trace

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/capture"
)

func compress(t testing.TB, text string) string {
	t.Helper()
	var b bytes.Buffer
	w, err := gzip.NewWriterLevel(&b, gzip.HuffmanOnly)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := io.WriteString(w, text); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	return b.String()
}

// writeCapture has n packets 4 ms apart, of 100 bytes on the wire and 8 in the file.
func writeCapture(t testing.TB, format string, n int) string {
	t.Helper()
	var b bytes.Buffer
	old := pcapgo.NewWriter(&b)
	write, finish := old.WritePacket, func() error { return nil }
	var err error
	if format == "pcapng" {
		var ng *pcapgo.NgWriter
		ng, err = pcapgo.NewNgWriter(&b, layers.LinkTypeEthernet)
		write, finish = ng.WritePacket, ng.Flush
	} else {
		err = old.WriteFileHeader(8, layers.LinkTypeEthernet)
	}
	for i := range n {
		at := time.Unix(1700000000, 7e6).Add(time.Duration(i) * 4 * time.Millisecond)
		err = errors.Join(err, write(gopacket.CaptureInfo{Timestamp: at, CaptureLength: 8, Length: 100}, make([]byte, 8)))
	}
	if err := errors.Join(err, finish()); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestCaptures(t *testing.T) {
	opts := Options{Slot: 0.01}
	for _, format := range []string{"pcap", "pcapng"} {
		file := writeCapture(t, format, 10)
		s := read(t, compress(t, file), opts)
		expect(t, format, s, 0.01, 300, 200, 300)
		expectNote(t, s, "10 packets, 1000 bytes")
		if s.Format != format+", gzipped" || !s.Bytes || s.Rows != 10 {
			t.Errorf("got %+v", s)
		}
		for _, cut := range []int{1, 8, 12} {
			expectNote(t, read(t, file[:len(file)-cut], opts), "cut short after 9 whole packets")
		}
		expect(t, "one packet", read(t, writeCapture(t, format, 1), Options{}), 0.001, 100)
		expectRefusal(t, writeCapture(t, format, 0), opts, "no whole packet")
		expectRefusal(t, file[:14], opts, "header")
	}
}

func TestDamagedLengthIsNotBelieved(t *testing.T) {
	file := []byte(writeCapture(t, "pcap", 1))
	for _, field := range []int{16, 32, 36} { // the snap length, and the packet's two lengths
		binary.LittleEndian.PutUint32(file[field:], 1<<30)
	}
	parts := []io.Reader{bytes.NewReader(file)}
	for zeros := make([]byte, 1<<20); len(parts) < 100; {
		parts = append(parts, bytes.NewReader(zeros))
	}
	if _, err := Read(t.Context(), io.MultiReader(parts...), Options{}); err == nil || !strings.Contains(err.Error(), "packet 1: the capture is damaged") {
		t.Errorf("got %v", err)
	}
}

func TestJoiningPacketsChangesNothing(t *testing.T) {
	file := writeCapture(t, "pcap", 2*chunkSize)
	apart := read(t, file, Options{})
	expect(t, "joined", read(t, file, Options{Slot: apart.Slot}), 0.01, apart.Values...)
}

func TestDamagedGzip(t *testing.T) {
	file := compress(t, lines(5000, func(i int) string { return strconv.Itoa(100000 + i%9) }))
	s := read(t, file[:len(file)/2], Options{})
	expectNote(t, s, "cut short")
	if floats.Min(s.Values) != 100000 {
		t.Errorf("part of a number was read: %g", floats.Min(s.Values))
	}
	expectRefusal(t, file[:len(file)-8]+"checksum", Options{}, "damaged")
	expectRefusal(t, file[:5], Options{}, "damaged")
}

func TestFailureToReadIsNoInputError(t *testing.T) {
	broken := errors.New("the disk failed")
	for _, start := range []string{"", "1\n2\n", writeCapture(t, "pcap", 50), compress(t, "1\n2\n")[:12]} {
		if _, err := Read(t.Context(), io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken)), Options{}); !errors.Is(err, broken) {
			t.Errorf("%.20q: got %v", start, err)
		}
	}
}

func TestContextEndsAWaitForInput(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	defer w.CloseWithError(nil)
	go func() {
		_, _ = io.WriteString(w, "1\n2\n")
		cancel()
	}()
	if _, err := Read(ctx, r, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// checkRead requires a usable series or an input error, whatever the file.
func checkRead(t *testing.T, file string, choices uint8) {
	pick := func(bit int, value string) string { return map[bool]string{true: value}[choices>>bit&1 == 1] }
	s, err := Read(t.Context(), strings.NewReader(file), Options{
		Slot: float64(choices & 1), Difference: choices&2 != 0, Column: pick(2, "2"), TimeColumn: pick(3, "1"),
		Kind: pick(4, kindSeries), Decimal: pick(5, "comma"), Gaps: pick(6, "skip"), Unit: pick(7, "Mbit/s"),
	})
	if err != nil {
		if _, ok := errors.AsType[*input.Error](err); !ok {
			t.Fatalf("%v is not an input error", err)
		}
		return
	}
	text := s.Column + strings.Join(s.Notes, "")
	if sum := floats.Sum(s.Values) + s.Slot; len(s.Values) == 0 || math.IsNaN(sum) || math.IsInf(sum, 0) || s.Slot < 0 || text != input.Printable(text) {
		t.Fatalf("got %+v", s)
	}
}

func FuzzText(f *testing.F) {
	for _, texts := range saved {
		for _, text := range texts {
			f.Add(text, uint8(0))
		}
	}
	f.Add("0.02 100\n0.1 20\n0.11 3\n0.3 7\n", uint8(1))
	f.Add(compress(f, "1\n2\n3\n"), uint8(2))
	f.Fuzz(checkRead)
}

func FuzzCapture(f *testing.F) {
	f.Add(writeCapture(f, "pcap", 3), uint8(0))
	f.Add(writeCapture(f, "pcapng", 3), uint8(1))
	f.Fuzz(func(t *testing.T, file string, choices uint8) {
		if capture.IsPcap([]byte(file)) || capture.IsPcapng([]byte(file)) {
			checkRead(t, file, choices&1) // a capture refuses the other options
		}
	})
}
