package mixture

// Paths that overflow, for pictures. They are the mixture's paths, drawn forward in
// time and resampled by their weights, which makes them nearly draws from the
// traffic's own law given an overflow.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// candidatesPerPath is how many twisted paths each one shown is chosen from,
	// unless they take over maxPictureDraws draws (about 0.1 s).
	candidatesPerPath = 40
	maxPictureDraws   = 2.5e7
)

// Work is a path of traffic.
type Work struct {
	Total   []float64   // by slot, from the first
	Classes [][]float64 // the same for each [traffic.Part.Class]; they add up to Total
}

// Overflow is a path of traffic that overflows an unbounded queue.
type Overflow struct {
	Work
	Ahead Work // under priority. It goes on for as many more slots as the delay asked for
	Slot  int  // of the first overflow, from 1
}

// Overflows draws up to count paths of so many slots that overflow within them. It
// returns none if no overflow within the slots can be aimed at, or found by a short
// search where the source cannot be twisted.
func Overflows(ctx context.Context, source traffic.Twistable, q traffic.Question, slots int64, seed uint64, count int) ([]Overflow, error) {
	p := newProblem(source, pictureQuestion(q, slots))
	barriers := p.barriers(p.Buffer, slots)
	return p.overflows(ctx, seed, count, func(work, _ []float64) int {
		sum := 0.0
		for k, w := range work {
			sum += w
			if sum > barriers[k+1] {
				return k + 1
			}
		}
		return 0
	})
}

// FirstOverflow returns the first slot, from 1, after which the answer to a question
// is yes, or 0. It gets the work by slot of the own classes and of those ahead.
type FirstOverflow func(own, ahead []float64) int

// Overflows is the function of that name for the own classes of a link with priority.
func (l Priority) Overflows(ctx context.Context, q traffic.Question, slots int64, seed uint64, count int,
	first FirstOverflow) ([]Overflow, error) {
	p, err := l.newProblem(pictureQuestion(q, slots))
	if err != nil {
		return nil, err
	}
	p.priority.omitted = 0 // forward in time, the slot that is partly used is not the first
	return p.overflows(ctx, seed, count, first)
}

func pictureQuestion(q traffic.Question, slots int64) traffic.Question {
	q.Horizon, q.Bias, q.DropAt, q.Loss, q.Precision = slots, 1, 0, false, maxPrecision
	return q
}

func (p problem) overflows(ctx context.Context, seed uint64, count int, first FirstOverflow) ([]Overflow, error) {
	c, err := p.pictureComponents(ctx)
	if c == nil || err != nil {
		return nil, err
	}
	d := newOverflowDrawer(c, p.Horizon, first)
	type candidate struct {
		index uint64
		key   float64
	}
	var candidates []candidate
	affordable := uint64(maxPictureDraws / (c.drawsPerSlot() * float64(p.Horizon+c.futureSlots)))
	wanted := func(i uint64) bool {
		if len(candidates) < count {
			return i < max(affordable, uint64(candidatesPerPath*count))
		}
		return i < min(affordable, uint64(candidatesPerPath*count))
	}
	for i := uint64(0); wanted(i) && ctx.Err() == nil; i++ {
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
		overflows = append(overflows, Overflow{Work: d.own.copyOut(), Ahead: d.ahead.copyOut(), Slot: slot})
	}
	return overflows, ctx.Err()
}

// pictureComponents draws the classes in parts of their own, with a twist if they can
// have one. It returns nil where no twist reaches an overflow.
func (p problem) pictureComponents(ctx context.Context) (*components, error) {
	switch plain := p.source.MaxTwistSlots() == 0; {
	case plain && p.priority != nil:
		return p.priority.twisted(ctx, make([]saddle, 1), noTwist, []float64{0}, p.Horizon)
	case plain:
		return p.newComponents(ctx, noTwist, []float64{0}, p.Horizon)
	}
	pr, err := p.scan(ctx, p.estimatorRule(NoLimits()))
	if err != nil || len(pr.saddles) == 0 || pr.peak.Slots > p.maxTwist {
		return nil, err
	}
	return p.twisted(ctx, &pr, p.Horizon)
}

// overflowDrawer draws whole paths and weighs those that overflow.
type overflowDrawer struct {
	weights    numeric.Weights
	own, ahead wholePath // the second has no components without priority
	first      FirstOverflow
}

func newOverflowDrawer(c *components, slots int64, first FirstOverflow) *overflowDrawer {
	d := &overflowDrawer{weights: c.weights, own: newWholePath(c, slots), first: first}
	if c.ahead != nil {
		d.ahead = newWholePath(c.ahead, slots+c.futureSlots)
	}
	return d
}

// draw returns a new path's first slot of overflow, or 0, and its weight.
func (d *overflowDrawer) draw(ctx context.Context, rng *random.Stream) (slot int, logWeight float64) {
	chosen := d.weights.Pick(rng.Float64())
	d.own.draw(ctx, rng, chosen)
	d.ahead.draw(ctx, rng, chosen)
	slot = d.first(d.own.total, d.ahead.total)
	if slot == 0 || ctx.Err() != nil {
		return 0, 0
	}
	terms := d.own.allLogTerms()
	if d.ahead.components != nil {
		floats.Add(terms, d.ahead.allLogTerms())
	}
	sum, largest := sumExp(terms)
	return slot, -largest - math.Log(sum)
}

// wholePath is one draw of every part of some components, kept part by part.
type wholePath struct {
	*components
	byPart [][]float64 // and then by slot
	total  []float64

	// A likelihood takes a path in two halves. Here one holds every part.
	whole, empty half
	terms        []float64
}

func newWholePath(c *components, slots int64) wholePath {
	w := wholePath{
		components: c, total: make([]float64, slots), terms: c.newTerms(),
		whole: half{work: make([]float64, slots+1)}, empty: half{work: make([]float64, slots+1)},
	}
	for _, part := range c.parts {
		w.whole.add(part.New())
		w.byPart = append(w.byPart, make([]float64, slots))
	}
	return w
}

func (w *wholePath) draw(ctx context.Context, rng *random.Stream, twist int) {
	clear(w.total)
	for i, g := range w.whole.generators {
		g.Start(ctx, rng, twist, int64(len(w.total)))
		for chunk := range slices.Chunk(w.byPart[i], w.chunkSlots()) {
			if ctx.Err() != nil {
				return
			}
			g.Next(rng, chunk)
		}
		floats.Add(w.total, w.byPart[i])
	}
}

func (w *wholePath) allLogTerms() []float64 {
	floats.CumSum(w.whole.work[1:], w.total)
	return w.logTerms(&w.whole, &w.empty, 0, len(w.twists), w.terms)
}

// copyOut returns the path drawn last, class by class.
func (w *wholePath) copyOut() Work {
	work := Work{Total: slices.Clone(w.total)}
	for i, partWork := range w.byPart {
		class := w.parts[i].Class
		for len(work.Classes) <= class {
			work.Classes = append(work.Classes, make([]float64, len(w.total)))
		}
		floats.Add(work.Classes[class], partWork)
	}
	return work
}
