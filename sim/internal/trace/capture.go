package trace

import (
	"bufio"
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/capture"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

type packetReader func(*bufio.Reader, func(capture.Packet) error) (capture.Summary, error)

func (r *reading) readCapture(ctx context.Context, f *file, format string, read packetReader) error {
	if o := r.opts; o.Column != "" || o.Unit != "" || o.Kind == kindSeries || o.Kind == kindFlows {
		return input.Errorf("a capture holds packets and their lengths in bytes: leave out --column, --unit and --kind")
	}
	// The interface is a capture's only column for --where.
	device := &table.Column{Heading: heading.New("interface", "")}
	where, err := newFilter(&table.Table{Columns: []*table.Column{device}}, r.opts.Where, nil)
	if err != nil {
		return err
	}
	c := collector{where: where, slot: int64(math.Round(r.opts.Slot * cell.Second)), counting: r.opts.Kind == kindArrivals}
	c.packets.Place = "packet"
	summary, err := read(f.Reader, c.add)
	switch {
	case err != nil:
		return err
	case c.number == 0:
		return input.Errorf("the capture holds no whole packet: check its filter and its interface")
	}
	if err := where.finish(&r.Notes, c.kept, c.number-c.kept); err != nil {
		return err
	}
	c.describe(&r.Notes, summary)
	r.Format, r.Rows, r.Clock.Kind = format, c.kept, slots.Calendar
	if c.counting {
		r.Column = kindArrivals
		return r.Bin(ctx, &c.packets, "arrival", r.plan())
	}
	r.Column, r.Bytes = "length on the wire", true
	return r.Bin(ctx, &c.packets, "packet", r.plan())
}

// collector gathers the packets of a capture.
type collector struct {
	packets  slots.Records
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
	at, ok := cell.Nanoseconds(p.Time)
	if !ok {
		return input.Errorf("packet %d has no usable time: save the capture with timestamps", c.number)
	}
	if !c.where.keeps([]string{p.Interface}) {
		return nil
	}
	c.kept++
	if len(c.interfaces) <= input.MaxListed && !slices.Contains(c.interfaces, p.Interface) {
		c.interfaces = append(c.interfaces, p.Interface)
	}
	if p.Section != c.section {
		c.section, c.priorFirst, c.priorLast = p.Section, c.packets.Earliest, c.packets.Latest
	}
	c.overlapping = c.overlapping || c.priorFirst <= at && at < c.priorLast
	packet := slots.Record{Time: at, Value: float64(p.Length)}
	if c.counting {
		packet.Value = 1
	}
	return c.packets.AddPacket(packet, c.number, c.slot)
}

func (c *collector) describe(notes *input.Notes, summary capture.Summary) {
	if summary.CutShort {
		notes.Add("The capture is cut short after %s; those were read.", input.Count(c.number, "whole packet"))
	}
	if summary.Padded {
		notes.Add("Skipped the zeros that pad the capture.")
	}
	if dropped := float64(summary.Dropped); dropped > 0 {
		notes.Add("The capture says that it dropped %s (%.2g%% of all), so the trace understates the traffic, and its bursts most.",
			input.Count(summary.Dropped, "packet"), 100*dropped/(dropped+float64(c.number)))
	}
	if len(c.interfaces) > 1 {
		notes.Add("The packets of the interfaces %s were added together; %s keeps one.",
			input.ListQuoted(c.interfaces), input.Option("where", "interface="+c.interfaces[0], ""))
	}
	if c.overlapping {
		notes.Add("The capture's sections overlap in time, and their packets were added together.")
	}
}
