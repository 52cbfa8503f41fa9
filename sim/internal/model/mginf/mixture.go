package mginf

import (
	"context"
	"math"
	"sort"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// spreadAnchors are shared among the blocks by weight, on top of one each.
	spreadAnchors = 64

	// firstEpochShare is the weight that the first epoch holds.
	firstEpochShare = 0.9

	// mostWork keeps the work of a twisted path a whole number in a float64.
	mostWork = 1e15

	// surgeDrawCost is an added flow's cost in draws from a table.
	surgeDrawCost = 10
)

// anchor is a slot of overflow that the mixture aims at.
type anchor struct {
	surge
	logWeight float64 // of its chance to be drawn
	cumulant  float64
	epoch     *epoch
}

// epoch is a stretch of slots whose anchors answer for the paths that first
// overflow within it. A replication ends with its anchor's epoch, so the long
// tail of a horizon costs only as often as it is drawn.
type epoch struct {
	first, last int
	anchors     []anchor
}

// mixture draws an anchor k by weight, twists the work of the first k slots
// towards an overflow, and weighs the path by its likelihood under all the
// anchors of the epoch together.
type mixture struct {
	question   traffic.Question
	anchors    []anchor
	cumulative []float64
}

func (m *Model) mixture(ctx context.Context, q traffic.Question, p profile, horizon int64) (estimate.Plan, error) {
	if max(m.flows*float64(horizon), max(1, q.Bias)*overflowing(q, p.kStar)) > mostWork {
		return estimate.Plan{}, input.Errorf("an overflow takes more than %g units of work: lower buffer, service or bias", mostWork)
	}
	t, err := m.newTails(ctx, int(horizon))
	if err != nil {
		return estimate.Plan{}, err
	}
	mix := &mixture{question: q}
	var w window
	for _, cell := range p.cells(float64(horizon)) {
		if err := ctx.Err(); err != nil {
			return estimate.Plan{}, err
		}
		k := math.Ceil((cell.first + cell.last) / 2)
		w.set(m, k, coarse)
		excess := m.excess(q, k)
		aim := w.twist(excess)
		// One long overflow shows in many slots, about in proportion to k.
		a := anchor{logWeight: aim.logRefined() + math.Log((cell.last-cell.first+1)/k)}
		if q.Bias != 1 || excess > mostWork {
			aim = w.twist(min(q.Bias*excess, mostWork))
		}
		a.surge, a.cumulant = t.newSurge(int(k), aim.theta), t.cumulant(int(k), aim.theta)
		a.epoch = &epoch{first: int(cell.first), last: int(cell.last)}
		mix.anchors = append(mix.anchors, a)
	}
	mix.joinEpochs()
	draws, perSlot := 0.0, m.DrawsPerSlot()
	for _, a := range mix.anchors {
		draws += math.Exp(a.logWeight) * (perSlot*float64(a.epoch.last+16) + surgeDrawCost*a.draws)
	}
	if draws > 4*mostDraws {
		return estimate.Plan{}, input.Errorf("a path to overflow takes %.2g draws, and the limit is %.2g: lower mean, buffer or bias", draws, 4.0*mostDraws)
	}
	d := m.newDesign(horizon, m.threshold())
	return estimate.Plan{
		NewSampler: func() estimate.Sampler {
			return &mixtureSampler{mixture: mix, generator: d.newGenerator(), path: make([]float64, horizon+1)}
		},
		BatchSize: batchSize(draws), SamplerBytes: 8 * (horizon + d.ring),
	}, nil
}

// cell is the slots that one anchor stands for.
type cell struct{ first, last float64 }

// cells cuts the horizon up, most finely where overflow is likely.
func (p profile) cells(horizon float64) []cell {
	shares, total := make([]float64, len(p.blocks)), 0.0
	for i, b := range p.blocks {
		rate := min(b.rate, p.blocks[max(i-1, 0)].rate)
		if b.first <= p.kStar && p.kStar <= b.last {
			rate = p.likeliest.rate
		}
		shares[i] = math.Exp(min(0, p.likeliest.rate-rate) / 2)
		total += shares[i]
	}
	var cells []cell
	for i, b := range p.blocks {
		width := min(b.last, horizon) - b.first + 1
		pieces := min(width, 1+math.Floor(spreadAnchors*shares[i]/total))
		for j := 0.0; j < pieces; j++ {
			cells = append(cells, cell{b.first + math.Floor(width*j/pieces), b.first + math.Floor(width*(j+1)/pieces) - 1})
		}
	}
	return cells
}

// joinEpochs merges the anchors' own cells into a first epoch and later ones
// that double, and makes the weights chances.
func (mix *mixture) joinEpochs() {
	logTotal := mix.logTotal()
	current, start, before := mix.anchors[0].epoch, 0, 0.0
	for i := range mix.anchors {
		a := &mix.anchors[i]
		if before > firstEpochShare && a.epoch.first >= 2*current.first {
			current, start = a.epoch, i
		}
		current.last, current.anchors = a.epoch.last, mix.anchors[start:i+1]
		a.epoch = current
		before += math.Exp(a.logWeight - logTotal)
	}
	logTotal = mix.logTotal()
	sum := 0.0
	for i := range mix.anchors {
		mix.anchors[i].logWeight -= logTotal
		sum += math.Exp(mix.anchors[i].logWeight)
		mix.cumulative = append(mix.cumulative, sum)
	}
}

func (mix *mixture) logTotal() float64 {
	sum := math.Inf(-1)
	for _, a := range mix.anchors {
		sum = estimate.LogAdd(sum, a.logWeight)
	}
	return sum
}

type mixtureSampler struct {
	*mixture
	generator *generator
	path      []float64 // the surge's changes, overwritten by the work so far
}

// Fill draws a twisted path for each replication.
func (s *mixtureSampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	for i := range batch[0] {
		a := &s.anchors[sort.SearchFloat64s(s.cumulative, rng.Float64()*s.cumulative[len(s.cumulative)-1])]
		batch[0][i] = math.Inf(-1)
		if s.overflowsInEpoch(ctx, rng, a) {
			batch[0][i] = -s.logLikelihood(a.epoch)
		}
	}
}

func (s *mixtureSampler) overflowsInEpoch(ctx context.Context, rng *random.Stream, a *anchor) bool {
	path, q := s.path[:a.epoch.last+1], s.question
	clear(path)
	a.draw(ctx, rng, path)
	s.generator.Start(rng)
	added, work, overflowed := 0.0, 0.0, false
	for k := 1; k < len(path); k++ {
		added += path[k-1]
		work += added + float64(s.generator.step(rng))
		path[k-1] = work
		if !overflowed && work > q.Buffer+q.Service*float64(k) && work >= overflowing(q, float64(k)) {
			if k < a.epoch.first {
				return false
			}
			overflowed = true
		}
		if k%slotsBetweenChecks == 0 && ctx.Err() != nil {
			return false
		}
	}
	return overflowed
}

// logLikelihood is that of the path under the epoch's anchors, over the model's own.
func (s *mixtureSampler) logLikelihood(e *epoch) float64 {
	highest, sum := math.Inf(-1), 0.0
	for i := range e.anchors {
		a := &e.anchors[i]
		if term := a.logWeight + a.theta*s.path[a.slots-1] - a.cumulant; term > highest {
			highest, sum = term, sum*math.Exp(highest-term)+1
		} else {
			sum += math.Exp(term - highest)
		}
	}
	return highest + math.Log(sum)
}
