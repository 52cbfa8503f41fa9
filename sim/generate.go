package sim

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Generation says what traffic to generate.
type Generation struct {
	Length, Paths int64

	// Hosking draws Gaussian traffic by Hosking's recursion instead of by
	// circulant embedding. Both are exact.
	Hosking bool
}

// Generate draws independent paths of the work that arrives in each slot, from
// all sources together, and hands them to emit in order and in pieces. The
// piece is reused after emit returns. There is no time limit unless the scenario sets one.
func Generate(ctx context.Context, s Scenario, g Generation, emit func(work []float64) error) error {
	counts := span{low: 1, high: 1e12, whole: true, example: "1024"}
	for _, err := range []error{s.validateTraffic(), counts.check("length", float64(g.Length)), counts.check("paths", float64(g.Paths))} {
		if err != nil {
			return err
		}
	}
	var source traffic.Source = s.model().build(s)
	if g.Hosking {
		r, can := source.(traffic.Recursive)
		if !can {
			return input.Errorf("method hosking needs a Gaussian model, which %s is not: leave the method out", s.Model)
		}
		source = r.Hosking()
	}
	if s.Time > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.Time)
		defer cancel()
	}
	return s.explainDeadline(estimate.Guard(func() error { return generate(ctx, source, uint64(s.Seed), g, emit) }))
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
// seconds, so if ctx ends it is left to finish unheeded.
func start(ctx context.Context, generator traffic.Generator, rng *random.Stream, length int64) error {
	const long = 1 << 17
	if length < long {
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
