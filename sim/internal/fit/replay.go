package fit

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/hurst"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Replay is what a series does to a scenario's queue, in order and shuffled.
type Replay struct {
	Scenario         scenario.Scenario // with one source
	Levels           []float64         // rising, in work; they span the queue, and include the scenario's
	Own              int               // the index of the scenario's level
	Actual, Shuffled queue.Replayed
	Loss             float64   // the fraction of work that a finite buffer drops, or NaN
	ByTime, ByWork   []float64 // the queue's level at each of PercentileShares
	Warnings         warn.List
}

// PercentileShares returns the share that lies above each percentile of delay. The last is for the worst delay.
func PercentileShares() []float64 { return []float64{0.5, 0.1, 0.01, 1e-3, 1e-4, 0} }

// Replay feeds the series, as the only source, to the scenario's queue.
func (x Series) Replay(ctx context.Context, s scenario.Scenario) (Replay, error) {
	const tailLevels, levelDigits = 48, 4
	if err := cmp.Or(s.ValidateTraffic(), s.NeedFirstCome("a replay")); err != nil {
		return Replay{}, err
	}
	r := Replay{Loss: math.NaN()}
	if hurst.LooksLikeCounter(ctx, x.Values, x.Mean) {
		r.Warnings = warn.List{warn.RunningTotal()}
	}
	x = x.grown(s)
	if !alone(s) {
		s = s.Alone()
		s.Sources, r.Warnings = 1, r.Warnings.With(warn.ReplayOneSource())
	}
	service, capacity := s.TotalService(), s.Capacity()
	if s.Load > 0 && service <= 0 {
		return Replay{}, input.Errorf("load %s needs a trace with a positive mean: give service instead", param.Short(s.Load))
	}
	longest := queue.Replay(ctx, x.Values, service, capacity).Longest
	levels := []float64{s.TotalBuffer()}
	for i := range tailLevels {
		levels = append(levels, numeric.Round(longest*float64(i)/tailLevels, levelDigits))
	}
	slices.Sort(levels)
	r.Scenario, r.Levels = s, slices.Compact(levels)
	r.Own = slices.Index(r.Levels, s.TotalBuffer())
	r.Actual = queue.Replay(ctx, x.Values, service, capacity, r.Levels...)
	r.Shuffled = queue.Replay(ctx, shuffled(ctx, x.Values, uint64(s.Seed)), service, capacity, r.Levels...)
	r.ByTime = queue.LevelsByTime(x.Values, service, capacity, PercentileShares())
	r.ByWork = queue.LevelsByWork(ctx, x.Values, service, capacity, PercentileShares())
	if s.Finite() && x.Mean > 0 {
		r.Loss = r.Actual.Lost / (x.Mean * float64(len(x.Values)))
	} else if !s.Finite() && service <= x.Mean && longest > 0 {
		r.Warnings = r.Warnings.With(warn.ReplayOverloaded())
	}
	r.Warnings = r.Warnings.With(s.UnitWarnings()...)
	if s.Level.In != scenario.InWork {
		r.Warnings = r.Warnings.With(s.SlotWarnings()...)
	}
	return r, ctx.Err()
}

// shuffled is the inside-out Fisher–Yates shuffle, which can be interrupted.
func shuffled(ctx context.Context, values []float64, seed uint64) []float64 {
	const slotsBetweenChecks = 1 << 16
	rng, mixed := rand.New(random.New(seed, 0)), make([]float64, len(values))
	for i, value := range values {
		if i%slotsBetweenChecks == 0 && ctx.Err() != nil {
			break
		}
		j := rng.IntN(i + 1)
		mixed[i] = mixed[j]
		mixed[j] = value
	}
	return mixed
}
