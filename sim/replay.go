package sim

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Replay is what a trace itself does to a queue that starts empty.
type Replay struct {
	Reading
	P          float64 `json:"p"` // the share of slots with the queue above the buffer level
	SlotsAbove int     `json:"slots_above"`
	MaxQueue   float64 `json:"max_queue"`
	MeanQueue  float64 `json:"mean_queue"`
	Loss       Number  `json:"loss"` // the fraction of work that a finite buffer drops

	// The same values in random order have the same marginal and no memory.
	ShuffledP        float64 `json:"shuffled_p"`
	ShuffledMaxQueue float64 `json:"shuffled_max_queue"`

	Tail         []ReplayLevel `json:"tail"`
	Warnings     []string      `json:"warnings"`
	WarningCodes []string      `json:"warning_codes"`

	Record
}

// ReplayLevel is the share of time above a level.
type ReplayLevel struct {
	Level    float64   `json:"level"`
	Trace    float64   `json:"trace"`
	Shuffled float64   `json:"shuffled"`
	Model    Magnitude `json:"model"` // after [Replay.WithModel], at some of the levels
}

// Replay feeds the trace, as the only source, to the scenario's queue. Of the
// scenario it uses the service, the buffer level, any finite size, and the seed
// of the shuffle.
func (t *Trace) Replay(ctx context.Context, s Scenario) (Replay, error) {
	const tailLevels = 48
	if err := s.spec().ValidateTraffic(); err != nil {
		return Replay{}, err
	}
	var warnings warn.List
	if s.Sources > 1 {
		s.Sources, warnings = 1, warn.List{warn.ReplayOneSource()}
	}
	_, service, buffer := s.Totals()
	if s.Load > 0 && service <= 0 {
		return Replay{}, input.Errorf("load %s needs a trace with a positive mean: give service instead", param.Short(s.Load))
	}
	dropAt := s.spec().Capacity()
	longest := queue.Replay(ctx, t.values, service, dropAt).Longest
	levels := []float64{buffer}
	for i := range tailLevels {
		levels = append(levels, param.Round(longest*float64(i)/tailLevels, 4))
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)

	actual := queue.Replay(ctx, t.values, service, dropAt, levels...)
	mixed := queue.Replay(ctx, shuffled(ctx, t.values, uint64(s.Seed)), service, dropAt, levels...)
	if err := ctx.Err(); err != nil {
		return Replay{}, err
	}
	n, at := float64(len(t.values)), slices.Index(levels, buffer)
	r := Replay{
		Reading: t.Reading, P: float64(actual.Above[at]) / n, SlotsAbove: actual.Above[at], MaxQueue: actual.Longest, MeanQueue: actual.Mean,
		Loss: noNumber, ShuffledP: float64(mixed.Above[at]) / n, ShuffledMaxQueue: mixed.Longest, Record: newRecord(s),
	}
	if s.spec().Finite() && t.Mean > 0 {
		r.Loss = Number(actual.Lost / (t.Mean * n))
	} else if !s.spec().Finite() && service <= t.Mean && longest > 0 {
		warnings = warnings.With(warn.ReplayOverloaded())
	}
	r.Warnings, r.WarningCodes = warnings.With(s.spec().UnitWarnings()...).Split()
	for i, level := range levels {
		r.Tail = append(r.Tail, ReplayLevel{level, float64(actual.Above[i]) / n, float64(mixed.Above[i]) / n, noMagnitude})
	}
	return r, nil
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

// WithModel adds the tail of the scenario's own model, roughly, at every fourth level.
func (r Replay) WithModel(ctx context.Context, opts Options[Replay]) (Replay, error) {
	tail := simulate.TailEstimator{Scenario: r.Scenario.spec(), Options: opts.quiet(), Limit: 500 * time.Millisecond}
	for i := 0; i < len(r.Tail) && ctx.Err() == nil; i += 4 {
		e, err := tail.Estimate(ctx, r.Scenario.spec().EffectiveService(), r.Tail[i].Level)
		if err != nil {
			return r, err
		}
		r.Tail = slices.Clone(r.Tail)
		r.Tail[i].Model = newEstimate(e).P
		opts.report(r)
	}
	return r, nil
}
