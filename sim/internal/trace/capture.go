package trace

import (
	"bufio"
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/capture"
)

type packetReader func(*bufio.Reader, func(capture.Packet) error) (capture.Summary, error)

func captureReader(name string, read packetReader) func(*Series, context.Context, *file, Options) error {
	return func(s *Series, ctx context.Context, f *file, opts Options) error {
		s.Format = name
		return s.readCapture(ctx, f, read, opts)
	}
}

func (s *Series) readCapture(ctx context.Context, f *file, read packetReader, opts Options) error {
	if opts.Column != "" || opts.Unit != "" || opts.Kind == kindSeries || opts.Kind == kindFlows {
		return input.Errorf("a capture holds packets and their lengths in bytes: leave out --column, --unit and --kind")
	}
	// The interface is a capture's only column for --where.
	where, err := newFilter(&table{columns: []*column{{name: "interface"}}}, opts.Where, nil)
	if err != nil {
		return err
	}
	c := collector{packets: records{place: "packet"}, where: where, slot: opts.slot(), counting: opts.Kind == kindArrivals}
	summary, err := read(f.Reader, c.add)
	switch {
	case err != nil:
		return err
	case c.number == 0:
		return input.Errorf("the capture holds no whole packet: check its filter and its interface")
	}
	if err := where.finish(s, c.kept); err != nil {
		return err
	}
	s.Column, s.Bytes, s.Rows, s.clock.kind = "length on the wire", !c.counting, c.kept, calendarClock
	if c.counting {
		s.Column = kindArrivals
	}
	s.describeCapture(summary, &c)
	return s.binPackets(ctx, &c.packets, opts)
}

func (s *Series) describeCapture(summary capture.Summary, c *collector) {
	if summary.CutShort {
		s.note("The capture is cut short after %s; those were read.", input.Count(c.number, "whole packet"))
	}
	if summary.Padded {
		s.note("Skipped the zeros that pad the capture.")
	}
	if summary.Dropped > 0 {
		s.note("The capture says that it dropped %s (%.2g%% of all), so the trace understates the traffic, and its bursts most.",
			input.Count(summary.Dropped, "packet"), 100*float64(summary.Dropped)/(float64(summary.Dropped)+float64(c.number)))
	}
	if len(c.interfaces) > 1 {
		s.note("The packets of the interfaces %s were added together; --where %s keeps one.", listValues(c.interfaces), formatCondition("interface", c.interfaces[0]))
	}
	if c.overlapping {
		s.note("The capture's sections overlap in time, and their packets were added together.")
	}
}

// collector gathers the packets of a capture.
type collector struct {
	packets  records
	where    *filter
	slot     int64 // in nanoseconds; 0 if it is still to be chosen
	counting bool  // whether each packet counts as 1, rather than as its length

	number, kept int64
	interfaces   []string // those of the packets kept, up to one more than a message lists

	section               int
	priorFirst, priorLast int64 // the span of the sections before the current one
	overlapping           bool
}

func (c *collector) add(p capture.Packet) error {
	c.number++
	at, ok := nanoseconds(p.Time)
	if !ok {
		return input.Errorf("packet %d has no usable time: save the capture with timestamps", c.number)
	}
	if !c.where.keeps([]string{p.Interface}) {
		return nil
	}
	c.kept++
	if len(c.interfaces) <= maxListed && !slices.Contains(c.interfaces, p.Interface) {
		c.interfaces = append(c.interfaces, p.Interface)
	}
	if p.Section != c.section {
		c.section, c.priorFirst, c.priorLast = p.Section, c.packets.earliest, c.packets.latest
	}
	c.overlapping = c.overlapping || c.priorFirst <= at && at < c.priorLast
	packet := record{at, float64(p.Length)}
	if c.counting {
		packet.value = 1
	}
	return c.packets.addPacket(packet, c.number, c.slot)
}
