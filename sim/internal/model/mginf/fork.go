package mginf

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Forks prepares paths that splitting can clone.
func (m *Model) Forks(ctx context.Context, subset string, length int64) (traffic.Forks, error) {
	if subset == traffic.ByBursts {
		return traffic.Forks{}, input.Errorf("subset bursts needs on/off sources: use queue")
	}
	lifetime, err := queue.NewLifetime(ctx, length,
		func(age int64) float64 { return 1 - m.lengthTail(float64(age+1))/m.lengthTail(float64(age)) },
		func(age int64) float64 {
			return m.correlationDrop(float64(age), float64(age+1)) / m.correlation(float64(age))
		})
	if err != nil {
		return traffic.Forks{}, err
	}
	births := newPoissonCount(m.births(), true)
	return traffic.Forks{
		New:          func() traffic.Fork { return &fork{m, &births, queue.NewAges(lifetime)} },
		DrawsPerSlot: 1 + lifetime.DrawsPerSlot(m.births()),
	}, nil
}

// fork is a path that knows its flows by their ages.
type fork struct {
	model  *Model
	births *poissonCount
	flows  queue.Ages
}

// Start implements traffic.Fork.
func (f *fork) Start(rng *random.Stream) { f.flows.Reset(rng.Poisson(f.model.flows)) }

// Step implements traffic.Fork.
func (f *fork) Step(rng *random.Stream) (work, bursts float64) {
	f.flows.Pass(rng)
	f.flows.Begin(f.births.draw(rng))
	return f.model.work(f.flows.Count()), 0
}

// Copy implements traffic.Fork.
func (f *fork) Copy(from traffic.Fork) { f.flows.Copy(&from.(*fork).flows) }
