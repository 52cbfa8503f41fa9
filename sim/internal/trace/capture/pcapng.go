package capture

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"time"
)

// This file follows draft-ietf-opsawg-pcapng. It stands in for
// pcapgo's reader, which scales a binary timestamp by a truncated integer. Above
// 2⁻³⁰ s the error carries into the seconds, so it cannot be undone afterwards.

// The types of block that bear on a trace. The others are passed over.
const (
	sectionBlock    = 0x0a0d0d0a
	interfaceBlock  = 1
	obsoleteBlock   = 2 // a packet, as early versions wrote it
	simpleBlock     = 3 // a packet with no time
	statisticsBlock = 5
	packetBlock     = 6
)

const (
	byteOrderMagic = 0x1a2b3c4d
	framingBytes   = 12 // a block's type and length, and its length again at its end
)

// fixedBytes is the length of the fields that each type of block must have.
var fixedBytes = map[uint32]int{sectionBlock: 16, interfaceBlock: 8, obsoleteBlock: 20, simpleBlock: 4,
	statisticsBlock: 12, packetBlock: 20}

// sectionOrder returns the byte order of the section that starts with head, or nil. Its first
// four bytes could be blank lines of text, but for the byte-order mark after them.
func sectionOrder(head []byte) binary.ByteOrder {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(head) >= framingBytes && order.Uint32(head) == sectionBlock && order.Uint32(head[8:]) == byteOrderMagic {
			return order
		}
	}
	return nil
}

type pcapngReader struct {
	*reader
	order      binary.ByteOrder
	buffer     []byte
	interfaces []*device // of the current section
}

func (r *pcapngReader) next() (Packet, error) {
	for {
		kind, body, err := r.readBlock()
		switch {
		case err != nil:
		case kind == sectionBlock && r.order.Uint16(body[4:]) != 1:
			err = fmt.Errorf("version %d is unknown", r.order.Uint16(body[4:]))
		case kind == sectionBlock:
			r.endSection()
			r.sections++
		case kind == interfaceBlock:
			err = r.addInterface(body[fixedBytes[kind]:])
		case kind == statisticsBlock && r.order.Uint32(body) < uint32(len(r.interfaces)):
			r.readStatistics(r.interfaces[r.order.Uint32(body)], body[fixedBytes[kind]:])
		case kind == simpleBlock:
			return Packet{}, nil
		case kind == packetBlock || kind == obsoleteBlock:
			return r.packet(kind, body)
		}
		if err != nil {
			r.endSection()
			return Packet{}, err
		}
	}
}

// readBlock returns a body that is valid until the next call.
func (r *pcapngReader) readBlock() (kind uint32, body []byte, err error) {
	head, _ := r.source.Peek(framingBytes) // short only at the end
	switch order := sectionOrder(head); {
	case len(bytes.TrimLeft(head, "\x00")) == 0:
		r.padded = len(head) > 0
		return 0, nil, cmp.Or(SkipZeros(r.source), errors.New("there are zeros where a block should be"))
	case len(head) < framingBytes:
		return 0, nil, io.ErrUnexpectedEOF
	case order != nil:
		r.order = order
	}
	kind, length := r.order.Uint32(head), r.order.Uint32(head[4:])
	if length > maxRecordBytes {
		return 0, nil, errTooLong
	} else if int(length) < framingBytes+fixedBytes[kind] {
		return 0, nil, fmt.Errorf("a block of %d bytes is too short", length)
	}
	r.buffer = slices.Grow(r.buffer[:0], int(length))[:length]
	_, err = io.ReadFull(r.source, r.buffer)
	switch again := r.order.Uint32(r.buffer[length-4:]); {
	case err != nil || again == length:
	case again == 0 && SkipZeros(r.source) != nil: // a file that was cut, and then padded
		r.padded, err = true, io.ErrUnexpectedEOF
	default:
		err = errors.New("a block's two lengths differ")
	}
	return kind, r.buffer[8 : length-4], err
}

func (r *pcapngReader) packet(kind uint32, body []byte) (Packet, error) {
	const dropCountOption, unknownDrops = 4, 0xffff
	id, drops := r.order.Uint32(body), uint64(0)
	if kind == obsoleteBlock {
		id, drops = uint32(r.order.Uint16(body)), uint64(r.order.Uint16(body[2:])%unknownDrops)
	}
	captured, data := r.order.Uint32(body[12:]), body[fixedBytes[kind]:]
	switch {
	case id >= uint32(len(r.interfaces)):
		return Packet{}, fmt.Errorf("interface %d is not described", id)
	case captured > uint32(len(data)):
		return Packet{}, errors.New("a packet is longer than its block")
	}
	d, options := r.interfaces[id], data[min(padded(int(captured)), len(data)):]
	d.droppedBetween += max(drops, r.number(options, dropCountOption))
	ticks := uint64(r.order.Uint32(body[4:]))<<32 | uint64(r.order.Uint32(body[8:]))
	return Packet{Time: d.time(ticks), Length: int(r.order.Uint32(body[16:])), Interface: d.name, Section: r.sections - 1}, nil
}

// option returns the value of the option with a code, or nil if there is none before any that is cut off.
func (r *pcapngReader) option(options []byte, code uint16) []byte {
	for len(options) >= 4 && r.order.Uint16(options) != 0 {
		length := int(r.order.Uint16(options[2:]))
		if r.order.Uint16(options) == code && 4+length <= len(options) {
			return options[4 : 4+length]
		}
		options = options[min(4+padded(length), len(options)):]
	}
	return nil
}

// number returns an option of 64 bits, or 0.
func (r *pcapngReader) number(options []byte, code uint16) uint64 {
	if value := r.option(options, code); len(value) == 8 {
		return r.order.Uint64(value)
	}
	return 0
}

// padded rounds a length up to the 32 bits on which fields are aligned.
func padded(length int) int { return (length + 3) &^ 3 }

// device is an interface of a pcapng's section.
type device struct {
	name           string
	ticksPerSecond uint64
	offset         int64 // added to each time, in seconds

	// A capture may count its lost packets in two ways, which overlap.
	droppedBetween            uint64 // the sum of what each packet says was lost before it
	droppedByNIC, droppedByOS uint64 // the running totals in its latest statistics
}

func (r *pcapngReader) addInterface(options []byte) error {
	const (
		nameOption, resolutionOption, offsetOption = 2, 9, 14
		maxInterfaces, maxNameBytes                = 1 << 12, 128 // bound the memory that a damaged file can take
	)
	name := r.option(options, nameOption)
	d := &device{ticksPerSecond: ticksPerSecond(r.option(options, resolutionOption)), offset: int64(r.number(options, offsetOption))}
	d.name = cmp.Or(strings.TrimRight(string(name[:min(maxNameBytes, len(name))]), "\x00"), strconv.Itoa(len(r.interfaces)))
	switch {
	case d.ticksPerSecond == 0:
		return errors.New("an interface's clock ticks too fast for 64 bits")
	case len(r.interfaces) == maxInterfaces:
		return errors.New("a section has thousands of interfaces")
	case slices.ContainsFunc(r.interfaces, func(other *device) bool { return other.name == d.name }):
		d.name += "#" + strconv.Itoa(len(r.interfaces)) // as when captures of two hosts were merged
	}
	r.interfaces = append(r.interfaces, d)
	return nil
}

// ticksPerSecond reads a resolution: a power of 2 if its top bit is set, and
// otherwise of 10. It returns 0 for one beyond 64 bits.
func ticksPerSecond(resolution []byte) uint64 {
	const binaryFlag, maxDecimal = 0x80, 19
	switch {
	case len(resolution) == 0:
		return 1e6
	case resolution[0] >= binaryFlag:
		return 1 << (resolution[0] - binaryFlag)
	case resolution[0] > maxDecimal:
		return 0
	}
	return uint64(math.Pow10(int(resolution[0]))) // exact, as 5¹⁹ is below 2⁵³
}

// time converts ticks through a 128-bit product, so that any resolution is exact.
func (d *device) time(ticks uint64) time.Time {
	high, low := bits.Mul64(ticks%d.ticksPerSecond, 1e9)
	nanoseconds, _ := bits.Div64(high, low, d.ticksPerSecond)
	return time.Unix(int64(ticks/d.ticksPerSecond)+d.offset, int64(nanoseconds))
}

func (r *pcapngReader) readStatistics(d *device, options []byte) {
	const nicDropsOption, osDropsOption, unknownDrops = 5, 7, math.MaxUint64 // as some writers put it
	d.droppedByNIC = max(d.droppedByNIC, r.number(options, nicDropsOption)%unknownDrops)
	d.droppedByOS = max(d.droppedByOS, r.number(options, osDropsOption)%unknownDrops)
}

// endSection adds up what its interfaces lost.
func (r *pcapngReader) endSection() {
	for _, d := range r.interfaces {
		r.dropped += max(d.droppedBetween, d.droppedByNIC+d.droppedByOS)
	}
	r.interfaces = nil
}
