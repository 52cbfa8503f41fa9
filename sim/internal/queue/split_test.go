package queue

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// coin brings two units of work in a third of its slots. At a service of 1
// the queue is a birth-and-death chain, with P(Q = k) in proportion to 2^-k.
type coin struct{}

func (coin) Start(*random.Stream) {}
func (coin) Copy(traffic.Fork)    {}

func (coin) Step(rng *random.Stream) (work, bursts float64) {
	if rng.Float64() < 1.0/3 {
		return 2, 0
	}
	return 0, 0
}

func TestRunningOutOfBudgetKeepsTheMean(t *testing.T) {
	const buffer, dropAt = 5, 8
	want := (math.Exp2(dropAt-buffer) - 1) / (math.Exp2(dropAt+1) - 1)
	for _, budget := range []float64{150, 1000} {
		s := &splitting{
			layout:    layout{service: 1, buffer: buffer, dropAt: dropAt, mean: 2.0 / 3, warmUp: 100, length: 200},
			partition: partition{origin: -0.5, step: 1},
			forks:     traffic.Forks{New: func() traffic.Fork { return coin{} }, DrawsPerSlot: chunkDraws}, // so that every step is checked
			budget:    budget,
		}
		for j := range s.factors {
			s.factors[j] = math.Pow(3, min(float64(j), dropAt))
		}
		plan := estimate.Plan{NewSampler: func() estimate.Sampler { return s.newSampler() }, BatchSize: 100, ExtraColumns: columnLevels - 1}
		got, _, err := estimate.Run(t.Context(), plan, estimate.Goal{Seed: 1, Precision: 0.06})
		if err != nil {
			t.Fatal(err)
		}
		cutShort, effort := math.Exp(got.Columns[columnCutShort].Log), math.Exp(got.Columns[columnEffort].Log)
		testkit.Agree(t, "P", got.Value, math.Log(want), 0)
		if cutShort < 0.9 || effort > budget+dropAt*float64(s.length) {
			t.Errorf("budget %g: %g cut short, at an effort of %g", budget, cutShort, effort)
		}
	}
}
