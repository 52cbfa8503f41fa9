// Package capture reads the time and the length of each packet in a pcap or a
// pcapng file.
package capture

import (
	"bufio"
	"errors"
	"io"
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

// Summary is what a capture says of itself.
type Summary struct {
	Dropped  uint64 // packets that the capturing machine lost
	CutShort bool   // whether the file ends inside a record
	Padded   bool   // whether zeros follow the last record
}

// IsPcap reports whether a file that starts with head is a pcap.
func IsPcap(head []byte) bool {
	switch string(head[:min(4, len(head))]) {
	case "\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d", "\x4d\x3c\xb2\xa1":
		return true
	}
	return false
}

// ReadPcap passes each packet of a pcap to yield, and stops at its first error.
func ReadPcap(r *bufio.Reader, yield func(Packet) error) (summary Summary, err error) {
	allowance := &io.LimitedReader{R: r, N: maxRecordBytes}
	source, err := pcapgo.NewReader(allowance)
	if err != nil {
		return summary, refuseHeader("pcap", err)
	}
	for number := 1; ; number++ {
		allowance.N = maxRecordBytes
		_, info, err := source.ZeroCopyReadPacketData()
		switch {
		case allowance.N == 0:
			return summary, refuseRecord(number, errTooLong)
		case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
			// The reader gives a plain EOF if only a packet's header is there.
			summary.CutShort = !summary.Padded && (errors.Is(err, io.ErrUnexpectedEOF) || info.CaptureLength > 0)
			return summary, nil
		case err != nil:
			return summary, refuseRecord(number, err)
		case info.Length == 0 && info.Timestamp.UnixNano() == 0:
			summary.Padded = true
			continue
		}
		if err := yield(Packet{Time: info.Timestamp, Length: info.Length, Interface: "0"}); err != nil {
			return summary, err
		}
	}
}

func refuseHeader(format string, cause error) error {
	return input.Errorf("the %s header is damaged or cut short (%v): save the capture again", format, cause)
}

func refuseRecord(packet int, cause error) error {
	return input.Errorf("packet %d: the capture is damaged (%v): repair it or save it again", packet, cause)
}
