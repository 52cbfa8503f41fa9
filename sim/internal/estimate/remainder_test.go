package estimate

import (
	"context"
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// uniformSampler's values are uniform on (0, 1).
type uniformSampler struct{}

func (uniformSampler) Fill(_ context.Context, rng *random.Stream, batch Batch) {
	for i := range batch[0] {
		batch[0][i] = math.Log(rng.Float64())
	}
}

func TestARemainderEntersTheValueAndItsInterval(t *testing.T) {
	const precision = 0.02
	for _, standardError := range []float64{0.005, 0.1} {
		plan := Plan{
			NewSampler: func() Sampler { return uniformSampler{} }, BatchSize: 100,
			Remainder: func(func(int) Value) (float64, float64) { return 0.25, standardError },
		}
		got, met, err := Run(t.Context(), plan, Goal{Seed: 1, Precision: precision})
		if err != nil || !met {
			t.Fatalf("met %v, error %v", met, err)
		}
		seen := got.Columns[0]
		if want := math.Hypot(seen.RelativeError, standardError/1.25); math.Abs(got.Log-seen.Log-math.Log(1.25)) > 1e-12 ||
			math.Abs(got.RelativeError-want) > 1e-12 {
			t.Errorf("%+v from %+v, want a quarter more and a relative error of %g", got.Value, seen, want)
		}
		// The larger remainder alone is wider than the precision, and must not keep the run going.
		if reached := got.HalfWidth <= precision; reached != (standardError < precision) || seen.HalfWidth > precision {
			t.Errorf("a remainder's error of %g: half-width %g, of which %g is sampled", standardError, got.HalfWidth, seen.HalfWidth)
		}
	}
}
