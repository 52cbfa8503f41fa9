package capture

import (
	"errors"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"time"
)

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
	d := &device{name: strconv.Itoa(len(r.interfaces)), ticksPerSecond: 1e6}
	for code, value := range r.options(options) {
		switch {
		case code == nameOption && len(value) > 0:
			d.name = strings.TrimRight(string(value[:min(maxNameBytes, len(value))]), "\x00")
		case code == resolutionOption && len(value) > 0:
			d.ticksPerSecond = ticksPerSecond(value[0])
		case code == offsetOption && len(value) == 8:
			d.offset = int64(r.order.Uint64(value))
		}
	}
	switch {
	case d.ticksPerSecond == 0:
		return errors.New("an interface's clock ticks too fast for 64 bits")
	case len(r.interfaces) == maxInterfaces:
		return errors.New("a section has thousands of interfaces")
	}
	if slices.ContainsFunc(r.interfaces, func(other *device) bool { return other.name == d.name }) {
		d.name += "#" + strconv.Itoa(len(r.interfaces)) // as when captures of two hosts were merged
	}
	r.interfaces = append(r.interfaces, d)
	return nil
}

// ticksPerSecond reads a resolution: a power of 2 if its top bit is set, and
// otherwise of 10. It returns 0 for one beyond 64 bits.
func ticksPerSecond(resolution byte) uint64 {
	const binaryFlag, maxDecimal = 0x80, 19
	switch {
	case resolution >= binaryFlag:
		return 1 << (resolution - binaryFlag)
	case resolution > maxDecimal:
		return 0
	}
	return uint64(math.Pow10(int(resolution))) // exact, as 5¹⁹ is below 2⁵³
}

// time converts ticks through a 128-bit product, so that any resolution is exact.
func (d *device) time(ticks uint64) time.Time {
	high, low := bits.Mul64(ticks%d.ticksPerSecond, 1e9)
	nanoseconds, _ := bits.Div64(high, low, d.ticksPerSecond)
	return time.Unix(int64(ticks/d.ticksPerSecond)+d.offset, int64(nanoseconds))
}

func (r *pcapngReader) readStatistics(d *device, options []byte) {
	const nicDropsOption, osDropsOption = 5, 7
	for code, value := range r.options(options) {
		switch {
		case len(value) != 8 || r.order.Uint64(value) == math.MaxUint64: // which some writers put for "unknown"
		case code == nicDropsOption:
			d.droppedByNIC = r.order.Uint64(value)
		case code == osDropsOption:
			d.droppedByOS = r.order.Uint64(value)
		}
	}
}

// endSection adds up what its interfaces lost.
func (r *pcapngReader) endSection() {
	for _, d := range r.interfaces {
		r.dropped += max(d.droppedBetween, d.droppedByNIC+d.droppedByOS)
	}
	r.interfaces = nil
}
