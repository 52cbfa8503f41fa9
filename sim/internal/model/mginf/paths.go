package mginf

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// A picture has at most maxPoints points, and a path of it takes at most pictureDraws draws.
	maxPoints    = 1000
	pictureDraws = 1 << 21

	// attemptsPerPath limits the search for twisted paths that do overflow.
	attemptsPerPath = 16
)

// pathDrawer draws queue paths of one length.
type pathDrawer struct {
	model       *Model
	question    traffic.Question
	slots, step int
	lengthTails *lengthTails
	generator   *generator
}

// Paths draws typical queue paths, and paths under the twist towards k* that
// overflow. Where k* is too far off to draw, there are only the former.
func (m *Model) Paths(ctx context.Context, q traffic.Question, seed uint64, count int) (traffic.Paths, error) {
	theory, err := m.Theory(ctx, q)
	if err != nil {
		return traffic.Paths{}, err
	}
	// A picture shows the queue's fall after k* too. A slot of it costs some draws however few its flows.
	const kStarMultiple, minSlots, minSlotDraws = 2.5, 40, 16
	slots := min(max(kStarMultiple*theory.KStar, minSlots), pictureDraws/max(m.DrawsPerSlot(), minSlotDraws))
	if q.Horizon != traffic.Steady {
		slots = min(slots, float64(q.Horizon))
	}
	p := pathDrawer{model: m, question: q, slots: int(slots), step: int(math.Ceil(slots / maxPoints))}
	p.lengthTails, err = m.newLengthTails(ctx, p.slots)
	if err != nil {
		return traffic.Paths{}, err
	}
	p.generator = m.newGeneratorTables(int64(p.slots), m.threshold()).newGenerator()
	paths := traffic.Paths{Step: float64(p.step), KStar: theory.KStar}
	rng := random.New(seed, 0)
	for range count {
		if ctx.Err() != nil {
			return traffic.Paths{}, ctx.Err()
		}
		paths.Typical = append(paths.Typical, queue.Thin(p.draw(ctx, rng, &addedFlows{}), p.step))
	}
	if theory.KStar > float64(p.slots) || ctx.Err() != nil {
		return paths, ctx.Err()
	}
	theta, found := p.aim(ctx, int(theory.KStar))
	s := p.lengthTails.newAddedFlows(int(theory.KStar), theta)
	if !found || s.draws > pictureDraws || ctx.Err() != nil {
		return paths, ctx.Err()
	}
	for attempt := 0; attempt < attemptsPerPath*count && len(paths.Overflowing) < count && ctx.Err() == nil; attempt++ {
		if lengths := p.draw(ctx, rng, &s); slices.Max(lengths) > q.Buffer {
			paths.Overflowing = append(paths.Overflowing, queue.Thin(lengths, p.step))
		}
	}
	if ctx.Err() != nil {
		return traffic.Paths{}, ctx.Err()
	}
	work := p.meanWork(ctx, s.slots, theta, p.slots)
	paths.Likely = queue.Thin(queue.Path(work, q.Service), p.step)
	paths.Insets = []traffic.Inset{p.workInset(work), p.residualInset(s)}
	return paths, ctx.Err()
}

func (p *pathDrawer) draw(ctx context.Context, rng *random.Stream, s *addedFlows) []float64 {
	work := make([]float64, p.slots+1)
	s.draw(ctx, rng, work, work)
	p.generator.Start(rng)
	added := 0.0
	for k := 0; k < p.slots && ctx.Err() == nil; k++ {
		added += work[k]
		work[k] = p.model.work(int64(added) + p.generator.step(rng))
	}
	return queue.Path(work[:p.slots], p.question.Service)
}

// aim finds by bisection the twist whose mean path just overflows in slot k,
// which serves a mapped marginal too. It fails if no path that can be drawn does.
func (p *pathDrawer) aim(ctx context.Context, k int) (theta float64, found bool) {
	needed := p.question.Buffer + p.question.Service*float64(k)
	if p.model.mapping == nil {
		needed = minOverflow(p.question, float64(k))
	}
	suffices := func(theta float64) bool {
		total := 0.0
		for _, work := range p.meanWork(ctx, k, theta, k) {
			total += work
		}
		return !(total < needed) // an overflow of the exponentials suffices too
	}
	if suffices(0) {
		return 0, true
	}
	const minExponent, maxDrawnExponent, tolerance = 1e-9, 100, 1e-5 // the first two bracket θ·k
	low, high := minExponent/float64(k), maxDrawnExponent/float64(k)
	if !suffices(high) || (p.model.mapping == nil && needed > maxWork) {
		return 0, false
	}
	narrow := func(a, b float64) bool { return ctx.Err() != nil || numeric.Relative(tolerance)(a, b) }
	high, _ = numeric.BisectLog(suffices, high, low, narrow)
	return high, true
}

// twistedStarts returns the mean number of flows that start in each of the k
// twisted slots, counting those in progress as starting in the first.
func (t *lengthTails) twistedStarts(k int, theta float64) []float64 {
	starts := make([]float64, k)
	growth, factor := math.Expm1(theta), 1.0
	newborn, first := t.newborn[0], t.residual[0]
	for d := range k {
		newborn += t.newborn[d] * factor * growth
		first += t.residual[d] * factor * growth
		starts[k-1-d] = newborn
		factor *= 1 + growth
	}
	starts[0] = first
	return starts
}

// meanWork is the work of each slot at the twisted mean number of flows.
// Within the k slots, flows end as they start but in reverse order.
func (p *pathDrawer) meanWork(ctx context.Context, k int, theta float64, slots int) []float64 {
	starts := p.lengthTails.twistedStarts(k, theta)
	work := make([]float64, slots)
	flows := starts[0]
	for slot := range work {
		switch {
		case slot > 0 && slot < k:
			flows += starts[slot] - starts[k-slot]
		case slot >= k && (slot-k)%p.step == 0 && ctx.Err() == nil:
			flows = p.model.flows + p.lengthTails.addedLeft(k, theta, slot)
		}
		work[slot] = flows
		if m := p.model.mapping; m != nil {
			work[slot] = m.between(flows)
		}
	}
	return work
}

// addedLeft is the mean number of a twist's added flows that reach a later slot, counted from 0.
func (t *lengthTails) addedLeft(k int, theta float64, slot int) float64 {
	sum, growth, added := 0.0, math.Expm1(theta), 0.0
	for start := k - 1; start > 0; start-- {
		added += growth * (1 + added)
		sum += t.newborn[slot-start] * added
	}
	return sum + t.residual[slot]*math.Expm1(theta*float64(k))
}

func (p *pathDrawer) workInset(work []float64) traffic.Inset {
	likely := traffic.Curve{Name: "most likely"}
	for slot := 0; slot < len(work); slot += p.step {
		likely.X, likely.Y = append(likely.X, float64(slot+1)), append(likely.Y, work[slot])
	}
	level := func(name string, y float64) traffic.Curve {
		return traffic.Curve{Name: name, X: likely.X, Y: slices.Repeat([]float64{y}, len(likely.X))}
	}
	return traffic.Inset{
		Title: "Traffic on the way to overflow", XLabel: "slot", YLabel: "work",
		Curves: []traffic.Curve{likely, level("service", p.question.Service), level("mean", p.model.Mean())},
	}
}

// residualInset shows that an overflow is made of long flows more than of many.
func (p *pathDrawer) residualInset(s addedFlows) traffic.Inset {
	plain, twisted := traffic.Curve{Name: "plain"}, traffic.Curve{Name: "twisted"}
	lasting := 0.0
	for k := p.slots - 1; k >= 0; k-- {
		lasting += (p.lengthTails.residual[k] - p.lengthTails.residual[k+1]) * math.Exp(s.theta*float64(min(k+1, s.slots)))
		if k%p.step == 0 {
			plain.X, plain.Y, twisted.Y = append(plain.X, float64(k)), append(plain.Y, p.lengthTails.residual[k]),
				append(twisted.Y, lasting)
		}
	}
	slices.Reverse(plain.X)
	slices.Reverse(plain.Y)
	slices.Reverse(twisted.Y)
	twisted.X = plain.X
	return traffic.Inset{
		Title: "First slot's flows still in progress", XLabel: "slots later", YLabel: "flows", LogY: true,
		Curves: []traffic.Curve{twisted, plain},
	}
}
