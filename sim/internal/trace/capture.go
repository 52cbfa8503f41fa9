package trace

import (
	"context"
	"errors"
	"io"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// captureFormat names the kind of capture that starts with head, if it is one.
func captureFormat(head []byte) string {
	switch string(head[:min(4, len(head))]) {
	case "\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d", "\x4d\x3c\xb2\xa1":
		return "pcap"
	case "\x0a\x0d\x0d\x0a":
		// That could be blank lines of text, but for the byte-order mark after it.
		if len(head) >= 12 && (string(head[8:12]) == "\x1a\x2b\x3c\x4d" || string(head[8:12]) == "\x4d\x3c\x2b\x1a") {
			return "pcapng"
		}
	}
	return ""
}

func openCapture(r io.Reader, format string) (gopacket.ZeroCopyPacketDataSource, error) {
	if format == "pcapng" {
		// Otherwise the packets of other link types would be dropped in silence.
		return pcapgo.NewNgReader(r, pcapgo.NgReaderOptions{WantMixedLinkType: true})
	}
	return pcapgo.NewReader(r)
}

func (s *Series) readCapture(ctx context.Context, r io.Reader, opts Options) error {
	if opts.Column != "" || opts.Unit != "" || opts.Kind == kindSeries {
		return input.Errorf("a capture holds packets and their lengths in bytes: leave out --column, --unit and --kind")
	}
	// A damaged length could otherwise take the rest of the file into memory.
	const longestPacket = 64 << 20
	allowance := &io.LimitedReader{R: r, N: longestPacket}
	source, err := openCapture(allowance, s.Format)
	if err != nil {
		return input.Errorf("the %s header is damaged or cut short (%v): save the capture again", s.Format, err)
	}
	s.Column, s.Bytes = "length on the wire", true
	s.clock.kind = calendarClock
	packets := records{place: "packet", absolute: true}
	interfaces := map[int]bool{}
	for {
		allowance.N = longestPacket
		_, info, err := source.ZeroCopyReadPacketData()
		if allowance.N == 0 {
			err = errors.New("a record is longer than 64 MB")
		}
		if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
			// The pcap reader gives a plain EOF if only a packet's header is there.
			if errors.Is(err, io.ErrUnexpectedEOF) || s.Format == "pcap" && info.CaptureLength > 0 {
				s.note("The capture is cut short after %s; those were read.", count(s.Rows, "whole packet"))
			}
			break
		}
		s.Rows++
		if err != nil {
			return input.Errorf("packet %d: the capture is damaged (%v): repair it or save it again", s.Rows, err)
		}
		at, ok := nanoseconds(info.Timestamp)
		if !ok {
			return input.Errorf("packet %d has no usable time: save the capture with timestamps", s.Rows)
		}
		interfaces[info.InterfaceIndex] = true
		if err := packets.addPacket(record{at, float64(info.Length)}, s.Rows, opts.slot()); err != nil {
			return err
		}
	}
	if s.Rows == 0 {
		return input.Errorf("the capture holds no whole packet: check its filter and its interface")
	}
	if len(interfaces) > 1 {
		s.note("The packets of %d interfaces were added together.", len(interfaces))
	}
	return s.binPackets(ctx, &packets, opts)
}
