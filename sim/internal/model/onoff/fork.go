package onoff

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// maxBurstSources limits the subset function that follows every burst singly.
const maxBurstSources = 10_000

// WorkUnit implements traffic.Splittable.
func (m *Model) WorkUnit() float64 { return m.peak }

// Forks implements traffic.Splittable.
func (m *Model) Forks(ctx context.Context, subset string, length int64) (traffic.Forks, error) {
	if subset == traffic.ByBursts && m.sources > maxBurstSources {
		return traffic.Forks{}, input.Errorf("sources %d is too many for subset bursts: use at most %d, or subset queue",
			m.sources, maxBurstSources)
	}
	off, err := m.splitLifetime(ctx, stateOff, length)
	if err != nil {
		return traffic.Forks{}, err
	}
	if subset == traffic.ByBursts {
		on, active := m.periods()[stateOn], float64(m.sources)*m.share(stateOn)
		// Ageing a burst costs about half a draw, and beginning one about four. A
		// typical burst in progress is taken at the upper quartile of the residuals.
		const beginDraws, upperQuartile = 4, 0.25
		return traffic.Forks{
			New:          func() traffic.Fork { return &burstFork{model: m, on: on, off: queue.NewAges(off)} },
			DrawsPerSlot: off.DrawsPerSlot(m.periodRate()) + active/2 + beginDraws*m.periodRate(),
			BurstScale:   max(1, active) * float64(on.residual.invert(upperQuartile)),
		}, nil
	}
	on, err := m.splitLifetime(ctx, stateOn, length)
	if err != nil {
		return traffic.Forks{}, err
	}
	return traffic.Forks{
		New:          func() traffic.Fork { return &ageFork{m, queue.NewAges(on), queue.NewAges(off)} },
		DrawsPerSlot: on.DrawsPerSlot(m.periodRate()) + off.DrawsPerSlot(m.periodRate()),
	}, nil
}

func (m *Model) splitLifetime(ctx context.Context, state int, length int64) (*queue.Lifetime, error) {
	p := m.periods()[state]
	if p.memoryless() {
		return queue.NewMemoryless(p.whole.hazard(0), m.sources), nil
	}
	return queue.NewLifetime(ctx, length, p.whole.hazard, p.residual.hazard)
}

// ageFork knows its sources by the ages of their periods, so that every clone
// draws its own remainders.
type ageFork struct {
	model   *Model
	on, off queue.Ages
}

// Start implements traffic.Fork.
func (f *ageFork) Start(rng *random.Stream) {
	active := rng.Binomial(f.model.sources, f.model.share(stateOn))
	f.on.Reset(active)
	f.off.Reset(f.model.sources - active)
}

// Step implements traffic.Fork.
func (f *ageFork) Step(rng *random.Stream) (work, bursts float64) {
	stopped, started := f.on.Pass(rng), f.off.Pass(rng)
	f.on.Begin(started)
	f.off.Begin(stopped)
	return f.model.peak * float64(f.on.Count()), 0
}

// Copy implements traffic.Fork.
func (f *ageFork) Copy(from traffic.Fork) {
	parent := from.(*ageFork)
	f.on.Copy(&parent.on)
	f.off.Copy(&parent.off)
}

// burstFork draws each on period's length as it begins, as Akin and Townsend's
// subset function (4) needs. Clones inherit those, and redraw only the silences.
// A burst under way at the start counts with what is left of it.
type burstFork struct {
	model  *Model
	on     *periods
	bursts []burst
	off    queue.Ages
}

type burst struct{ length, left int64 }

// Start implements traffic.Fork.
func (f *burstFork) Start(rng *random.Stream) {
	active := rng.Binomial(f.model.sources, f.model.share(stateOn))
	f.bursts = f.bursts[:0]
	f.begin(rng, active, &f.on.residual)
	f.off.Reset(f.model.sources - active)
}

// begin adds bursts and returns the sum of their lengths.
func (f *burstFork) begin(rng *random.Stream, count int64, lengths *lifetime) (sum float64) {
	for range count {
		length := lengths.draw(rng)
		f.bursts = append(f.bursts, burst{length, length})
		sum += float64(length)
	}
	return sum
}

// Step implements traffic.Fork.
func (f *burstFork) Step(rng *random.Stream) (work, bursts float64) {
	active, kept := len(f.bursts), 0
	for _, b := range f.bursts {
		b.left--
		f.bursts[kept] = b
		if b.left > 0 {
			kept++
			bursts += float64(b.length)
		}
	}
	f.bursts = f.bursts[:kept]
	bursts += f.begin(rng, f.off.Pass(rng), &f.on.whole)
	f.off.Begin(int64(active - kept))
	return f.model.peak * float64(len(f.bursts)), bursts
}

// Copy implements traffic.Fork.
func (f *burstFork) Copy(from traffic.Fork) {
	parent := from.(*burstFork)
	f.bursts = append(f.bursts[:0], parent.bursts...)
	f.off.Copy(&parent.off)
}
