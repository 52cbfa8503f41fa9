// Package capture reads the time and the length of each packet in a pcap or a pcapng file.
package capture

import (
	"bufio"
	"errors"
	"io"
	"math"
	"time"

	"github.com/gopacket/gopacket/pcapgo"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// maxRecordBytes limits a packet or a block. A damaged length could otherwise take
// the rest of the file for one.
const maxRecordBytes = 64 << 20

var errTooLong = errors.New("a record is longer than 64 MB")

// Packet is what a capture says of one packet.
type Packet struct {
	Time      time.Time // the zero time if it has none
	Length    int       // on the wire, in bytes
	Interface string    // its name, or else its number from 0; "0" in a pcap
	Section   int       // from 0; each begins where captures were joined end to end
}

// Format returns "pcap" or "pcapng" for a file that starts with head, or "" if it is neither.
func Format(head []byte) string {
	switch string(head[:min(4, len(head))]) {
	case "\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d", "\x4d\x3c\xb2\xa1":
		return "pcap"
	}
	if sectionOrder(head) != nil {
		return "pcapng"
	}
	return ""
}

// reader is what the two formats share. The next packet of either ends in io.EOF between
// records, and in io.ErrUnexpectedEOF inside one.
type reader struct {
	source   *bufio.Reader
	pcap     *pcapgo.Reader
	limited  io.LimitedReader // what pcap reads from
	sections int              // how many headers have been read
	dropped  uint64           // packets that the capturing machine lost
	padded   bool             // whether zeros follow the last record
}

// Read passes each packet, and its number from 1, to yield, and stops at its first error. It
// notes what the capture says of itself.
func Read(source *bufio.Reader, format string, notes *input.Notes, yield func(int64, Packet) error) error {
	r := &reader{source: source}
	next := r.nextOfPcap
	if format == "pcapng" {
		next = (&pcapngReader{reader: r}).next
	}
	var count int64
	packet, err := next()
	for ; err == nil; packet, err = next() {
		count++
		if err := yield(count, packet); err != nil {
			return err
		}
	}
	switch cut := errors.Is(err, io.ErrUnexpectedEOF); {
	case r.sections == 0:
		return input.Errorf("the %s header is damaged or cut short (%v): save the capture again", format, err)
	case !cut && !errors.Is(err, io.EOF):
		return input.Errorf("packet %d: the capture is damaged (%v): repair it or save it again", count+1, err)
	case count == 0:
		return input.Errorf("the capture holds no whole packet: check its filter and its interface")
	case cut:
		notes.Count("The capture is cut short after %s; those were read.", count, "whole packet")
	}
	if r.padded {
		notes.Add("Skipped the zeros that pad the capture.")
	}
	notes.Count("The capture says that it dropped %s (%.3g%% of all), so the trace understates the traffic, and its bursts most.",
		int64(min(r.dropped, math.MaxInt64)), "packet", 100*float64(r.dropped)/(float64(r.dropped)+float64(count)))
	return nil
}

func (r *reader) nextOfPcap() (_ Packet, err error) {
	r.limited = io.LimitedReader{R: r.source, N: maxRecordBytes}
	if r.pcap == nil {
		if r.pcap, err = pcapgo.NewReader(&r.limited); err != nil {
			return Packet{}, err
		}
		r.sections = 1
	}
	_, info, err := r.pcap.ZeroCopyReadPacketData()
	for ; err == nil && info.Length == 0 && info.Timestamp.UnixNano() == 0; r.limited.N = maxRecordBytes {
		r.padded = true
		_, info, err = r.pcap.ZeroCopyReadPacketData()
	}
	switch {
	case r.limited.N == 0:
		err = errTooLong
	case r.padded && errors.Is(err, io.ErrUnexpectedEOF):
		err = io.EOF
	case errors.Is(err, io.EOF) && info.CaptureLength > 0: // only the packet's header is there
		err = io.ErrUnexpectedEOF
	}
	return Packet{Time: info.Timestamp, Length: info.Length, Interface: "0"}, err
}

// SkipZeros passes over padding. It returns io.EOF if nothing else follows.
func SkipZeros(r *bufio.Reader) error {
	b, err := r.ReadByte()
	for err == nil && b == 0 {
		b, err = r.ReadByte()
	}
	if err != nil {
		return err
	}
	return r.UnreadByte()
}
