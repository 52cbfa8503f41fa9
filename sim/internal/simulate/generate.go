package simulate

import (
	"cmp"
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Generation has the fields of sim.Generation.
type Generation struct {
	Length, Paths int64
	Hosking       bool
}

// Generate hands independent paths of the scenario's traffic to emit, in order
// and in pieces. There is no time limit unless the scenario sets one.
func Generate(ctx context.Context, s scenario.Scenario, g Generation, emit func(work []float64) error) error {
	counts := param.Range{Low: 1, High: 1e12, Whole: true, Example: "1024"}
	if err := cmp.Or(s.ValidateTraffic(), counts.Check("length", float64(g.Length)), counts.Check("paths", float64(g.Paths))); err != nil {
		return err
	}
	var source traffic.Source = s.TotalTraffic()
	if g.Hosking {
		r, can := source.(traffic.Recursive)
		if !can {
			return input.Errorf("method hosking needs a Gaussian model, which %s is not: leave the method out", s.Model)
		}
		source = r.Hosking()
	}
	return within(ctx, cmp.Or(s.Time, math.MaxInt64), nil, func(ctx context.Context) error {
		return generate(ctx, source, uint64(s.Seed), g, emit)
	})
}

// Sample returns paths of the scenario's traffic, end to end.
func Sample(ctx context.Context, s scenario.Scenario, g Generation) ([]float64, error) {
	work := make([]float64, 0, g.Length*g.Paths)
	if err := Generate(ctx, s, g, func(piece []float64) error {
		work = append(work, piece...)
		return nil
	}); err != nil {
		return nil, err
	}
	return work, nil
}

func generate(ctx context.Context, source traffic.Source, seed uint64, g Generation, emit func([]float64) error) error {
	const pieceLength = 1024
	newGenerator, err := source.Generators(ctx, g.Length)
	if err != nil {
		return err
	}
	generator, piece := newGenerator(), make([]float64, pieceLength)
	var rng random.Stream
	for path := range g.Paths {
		rng.Seed(seed, uint64(path))
		if err := start(ctx, generator, &rng, g.Length); err != nil {
			return err
		}
		for left := g.Length; left > 0; left -= pieceLength {
			if err := ctx.Err(); err != nil {
				return err
			}
			work := piece[:min(left, pieceLength)]
			generator.Next(&rng, work)
			if err := emit(work); err != nil {
				return err
			}
		}
	}
	return nil
}

// start begins a path. That cannot be interrupted and, for a long one, may take
// seconds, so if ctx ends it is left to finish in the background.
func start(ctx context.Context, generator traffic.Generator, rng *random.Stream, length int64) error {
	const minInterruptible = 1 << 17 // slots; a shorter path starts within milliseconds
	if length < minInterruptible {
		generator.Start(rng)
		return nil
	}
	started := make(chan error, 1)
	go func() { started <- estimate.Guard(func() error { generator.Start(rng); return nil }) }()
	select {
	case err := <-started:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
