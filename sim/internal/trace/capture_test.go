package trace

import (
	"encoding/binary"
	"slices"
	"strings"
	"testing"
)

// pcapng builds a file block by block, in either byte order.
type pcapng struct {
	order binary.AppendByteOrder
	file  []byte
}

// block takes its fields as 32-bit words.
func (p *pcapng) block(kind uint32, words ...uint32) *pcapng {
	length := uint32(12 + 4*len(words))
	for _, word := range slices.Concat([]uint32{kind, length}, words, []uint32{length}) {
		p.file = p.order.AppendUint32(p.file, word)
	}
	return p
}

// word packs two 16-bit fields, the first at the lower address.
func (p *pcapng) word(first, second uint32) uint32 {
	if p.order == binary.BigEndian {
		return first<<16 | second
	}
	return second<<16 | first
}

// section starts one, with an interface of the given resolution.
func (p *pcapng) section(resolution uint32) *pcapng {
	if p.order == binary.BigEndian {
		resolution <<= 24
	}
	return p.block(0x0a0d0d0a, 0x1a2b3c4d, p.word(1, 0), ^uint32(0), ^uint32(0)).block(1, p.word(1, 0), 0, p.word(9, 1), resolution)
}

func (p *pcapng) packet(device uint32, ticks uint64, length uint32, options ...uint32) *pcapng {
	return p.block(6, append([]uint32{device, uint32(ticks >> 32), uint32(ticks), 0, length}, options...)...)
}

// seconds adds a packet at each time, of 100 bytes.
func (p *pcapng) seconds(ticksPerSecond float64, times ...float64) *pcapng {
	for _, at := range times {
		p.packet(0, 1700000000*uint64(ticksPerSecond)+uint64(at*ticksPerSecond), 100)
	}
	return p
}

func littleEndian() *pcapng { return &pcapng{order: binary.LittleEndian} }

func TestTimestampResolutions(t *testing.T) {
	for resolution, ticks := range map[uint32]float64{3: 1e3, 9: 1e9, 0x80 + 10: 1 << 10, 0x80 + 29: 1 << 29, 0x80 + 32: 1 << 32} {
		for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
			p := (&pcapng{order: order}).section(resolution).seconds(ticks, 0, 0.49, 0.51, 0.97, 0.98, 1.01)
			expect(t, "ticks", read(t, string(p.file), Options{Slot: 0.25}), 0.25, 100, 100, 100, 200)
		}
	}
	expect(t, "whole seconds", read(t, string(littleEndian().section(0).seconds(1, 0, 1, 1, 2).file), Options{Slot: 1}), 1, 100, 200)
}

func TestDroppedPacketsAreReported(t *testing.T) {
	start := func() *pcapng { return littleEndian().section(0).seconds(1, 0, 1, 2) }
	count := func(option, n uint32) []uint32 { return []uint32{8<<16 | option, n, 0} }
	statistics := func(p *pcapng, n uint32) *pcapng {
		return p.block(5, slices.Concat([]uint32{0, 0, 0}, count(5, n), count(7, 2))...)
	}
	for _, p := range []*pcapng{statistics(statistics(start(), 1), 5), start().packet(0, 1700000003, 1, count(4, 7)...)} {
		expectNote(t, read(t, string(p.file), Options{}), "dropped 7 packets")
	}
}

func TestCaptureCutInsideAnyBlock(t *testing.T) {
	p := littleEndian().section(0).seconds(1, 0, 1, 2)
	whole := len(p.file)
	file := string(p.block(4, 8<<16|1, 0x0100007f, 'a', 0).block(5, 0, 0, 0).block(10, 1, 0).section(0).file)
	for cut := whole + 1; cut < len(file); cut++ {
		expect(t, "cut", read(t, file[:cut], Options{Slot: 1}), 1, 100, 100)
	}
	expectNote(t, read(t, file[:whole+20], Options{}), "cut short after 3 whole packets")
}

func TestPaddingAfterACapture(t *testing.T) {
	zeros := strings.Repeat("\x00", 515)
	for _, format := range []string{"pcap", "pcapng"} {
		file := writeCapture(t, format, 10)
		for _, padded := range []string{file + zeros, compress(t, file) + zeros, compress(t, file[:99]) + zeros + compress(t, file[99:])} {
			expect(t, format, read(t, padded, Options{Slot: 0.01}), 0.01, 300, 200, 300)
		}
	}
}

// The second section starts before the first, after packets have begun to be joined.
func TestOverlappingSections(t *testing.T) {
	const n = (1 << 14) + 616 // 17 s of packets 1 ms apart
	p := littleEndian()
	for _, start := range []uint64{1700000001_500, 1700000000_000} {
		p.section(3)
		for i := range uint64(n) {
			p.packet(0, start+i, 1)
		}
	}
	s := read(t, string(p.file), Options{Slot: 1})
	expect(t, "sections", s, 1, slices.Concat([]float64{1000}, slices.Repeat([]float64{2000}, 15), []float64{1500})...)
	expectNote(t, s, "overlap in time")
	if notes := strings.Join(s.Notes, ""); s.Rows != 2*n || strings.Contains(notes, "jumps") {
		t.Errorf("%d rows, %q", s.Rows, s.Notes)
	}
}

func TestInterfacesOfACapture(t *testing.T) {
	p := littleEndian().section(0).block(1, 1, 0, 2<<16|2, 'o'<<8|'l', 1<<16|9, 0).seconds(1, 0, 1, 2).packet(1, 1700000001, 7)
	expectNote(t, read(t, string(p.file), Options{Slot: 1}), `"0", "lo" were added together; --where interface=0`)
	expect(t, "one", read(t, string(p.file), Options{Slot: 1, Where: []string{"interface=0"}}), 1, 100, 100)
	expect(t, "counted", read(t, string(p.file), Options{Slot: 1, Kind: kindArrivals}), 1, 1, 2)
}

// The second interface's clock is 2 s behind, and its option says so.
func TestOffsetOfAnInterface(t *testing.T) {
	p := littleEndian().section(0).block(1, 1, 0, 1<<16|9, 0, 8<<16|14, 2, 0).seconds(1, 0, 1, 2, 3).packet(1, 1700000000, 7)
	expect(t, "offset", read(t, string(p.file), Options{Slot: 1}), 1, 100, 100, 107)
}
