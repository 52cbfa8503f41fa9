package trace

import (
	"bufio"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/capture"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

func (r *reading) readCapture(content *bufio.Reader) (err error) {
	if o := r.opts; o.Column != "" || o.Unit != "" || o.Kind == kindSeries || o.Kind == kindFlows {
		return input.Errorf("a capture holds packets and their lengths in bytes: leave out --column, --unit and --kind")
	}
	// The interface is a capture's only column for --where.
	device := &table.Column{Heading: heading.New("interface", "")}
	if r.where, err = newFilter(&table.Table{Columns: []*table.Column{device}}, r.opts.Where, nil); err != nil {
		return err
	}
	c, noun := collector{reading: r}, "packet"
	r.Place, r.Column, r.Bytes, r.Clock.Kind = noun, "length on the wire", true, slots.Calendar
	if r.opts.Kind == kindArrivals {
		noun, r.Column, r.Bytes = "arrival", kindArrivals, false
	}
	if err := capture.Read(content, r.Format, &r.Notes, c.add); err != nil {
		return err
	}
	if err := r.where.finish(&r.Notes, r.Rows, c.rejected); err != nil {
		return err
	}
	if len(c.interfaces) > 1 {
		r.Notes.Add("The packets of the interfaces %s were added together; %s keeps one.",
			input.ListQuoted(c.interfaces), whereChoice(device, c.interfaces[0]))
	}
	if c.overlapping {
		r.Notes.Add("The capture's sections overlap in time, and their packets were added together.")
	}
	return r.Bin(noun)
}

// collector gathers the packets of a capture.
type collector struct {
	*reading
	rejected   int64
	interfaces listed // those of the packets kept

	section               int
	priorFirst, priorLast int64 // the span of the sections before the current one
	overlapping           bool
}

func (c *collector) add(number int64, p capture.Packet) error {
	at, ok := cell.Nanoseconds(p.Time)
	if !ok {
		return input.Errorf("packet %d has no usable time: save the capture with timestamps", number)
	}
	if !c.where.keeps([]string{p.Interface}) {
		c.rejected++
		return nil
	}
	c.Rows++
	c.interfaces.add(p.Interface)
	if p.Section != c.section {
		c.section, c.priorFirst, c.priorLast = p.Section, c.Earliest, c.Latest
	}
	c.overlapping = c.overlapping || c.priorFirst <= at && at < c.priorLast
	if !c.Bytes {
		p.Length = 1
	}
	return c.AddPacket(slots.Record{Time: at, Value: float64(p.Length)}, number)
}
