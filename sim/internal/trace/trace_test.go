package trace

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"gonum.org/v1/gonum/floats"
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
	if _, err := Read(t.Context(), io.MultiReader(parts...), Options{}); err == nil ||
		!strings.Contains(err.Error(), "packet 1: the capture is damaged") {
		t.Errorf("got %v", err)
	}
}

func TestJoiningPacketsChangesNothing(t *testing.T) {
	file := writeCapture(t, "pcap", 2*(1<<14))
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
		if _, err := Read(t.Context(), io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken)),
			Options{}); !errors.Is(err, broken) {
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
