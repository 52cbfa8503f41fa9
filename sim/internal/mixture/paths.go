package mixture

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// candidatesPerPath is how many twisted paths each one shown is chosen from,
	// unless they take over maxPictureDraws draws (about 0.1 s).
	candidatesPerPath = 40
	maxPictureDraws   = 2.5e7
)

// Overflow is a path of traffic that overflows an unbounded queue.
type Overflow struct {
	Work    []float64   // by slot, from the first
	Classes [][]float64 // the same for each [traffic.Part.Class]; they add up to Work
	Slot    int         // of the first overflow, from 1
}

// Overflows draws up to count paths of so many slots that overflow within them.
// It resamples the mixture's paths by their weights, which makes them nearly
// draws from the source's own law given an overflow. It returns none if no
// overflow within the slots can be aimed at.
func Overflows(ctx context.Context, source traffic.Twistable, q traffic.Question, slots int64, seed uint64, count int) ([]Overflow, error) {
	q.Horizon, q.Bias, q.DropAt, q.Loss, q.Precision = slots, 1, 0, false, maxPrecision
	p := newProblem(source, q)
	pr, err := p.scan(ctx, p.estimatorRule(NoLimits()))
	if err != nil || len(pr.saddles) == 0 || pr.peak.Slots > p.maxTwist {
		return nil, err
	}
	c, err := p.twisted(ctx, &pr, slots)
	if err != nil {
		return nil, err
	}
	d := newOverflowDrawer(p, c, slots)
	type candidate struct {
		index uint64
		key   float64
	}
	var candidates []candidate
	affordable := uint64(maxPictureDraws / (c.drawsPerSlot() * float64(slots)))
	for i := uint64(0); i < uint64(candidatesPerPath*count) && (i < affordable || len(candidates) < count) && ctx.Err() == nil; i++ {
		rng := random.New(seed, i)
		if slot, logWeight := d.draw(ctx, rng); slot > 0 {
			// The least exponential variates over weight are a weighted sample.
			candidates = append(candidates, candidate{i, math.Log(rng.Exponential()) - logWeight})
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.key, b.key) })
	var overflows []Overflow
	for _, chosen := range candidates[:min(count, len(candidates))] {
		slot, _ := d.draw(ctx, random.New(seed, chosen.index))
		overflows = append(overflows, d.overflow(slot))
	}
	return overflows, ctx.Err()
}

// overflowDrawer draws whole paths, and keeps the work of each part.
type overflowDrawer struct {
	*components
	work     [][]float64 // by part and slot
	barriers []float64

	// A likelihood takes a path in two halves. Here one holds every part.
	whole, empty half
	terms        []float64
}

func newOverflowDrawer(p problem, c *components, slots int64) *overflowDrawer {
	d := &overflowDrawer{
		components: c, barriers: p.barriers(p.Buffer, slots),
		whole: half{work: make([]float64, slots+1)}, empty: half{work: make([]float64, slots+1)}, terms: c.newTerms(),
	}
	for _, part := range c.parts {
		d.whole.add(part.New())
		d.work = append(d.work, make([]float64, slots))
	}
	return d
}

// draw returns a new path's first slot of overflow, or 0, and its weight.
func (d *overflowDrawer) draw(ctx context.Context, rng *random.Stream) (slot int, logWeight float64) {
	chosen := d.weights.Pick(rng.Float64())
	clear(d.whole.work)
	for i, g := range d.whole.generators {
		g.Start(ctx, rng, chosen, int64(len(d.work[i])))
		for chunk := range slices.Chunk(d.work[i], d.chunkSlots()) {
			if ctx.Err() != nil {
				return 0, 0
			}
			g.Next(rng, chunk)
		}
		floats.Add(d.whole.work[1:], d.work[i])
	}
	floats.CumSum(d.whole.work, d.whole.work)
	for k := 1; k < len(d.whole.work); k++ {
		if d.whole.work[k] > d.barriers[k] {
			sum, largest := d.likelihood(&d.whole, &d.empty, 0, len(d.twists), d.terms)
			return k, -largest - math.Log(sum)
		}
	}
	return 0, 0
}

// overflow copies out the path drawn last.
func (d *overflowDrawer) overflow(slot int) Overflow {
	slots := len(d.whole.work) - 1
	o := Overflow{Work: make([]float64, slots), Slot: slot}
	for i, part := range d.parts {
		for len(o.Classes) <= part.Class {
			o.Classes = append(o.Classes, make([]float64, slots))
		}
		floats.Add(o.Classes[part.Class], d.work[i])
		floats.Add(o.Work, d.work[i])
	}
	return o
}
