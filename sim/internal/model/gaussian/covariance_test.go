package gaussian

import (
	"errors"
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func TestAVarianceFunctionAloneGivesTheClosedForms(t *testing.T) {
	for name, exact := range map[string]*Model{"fgn": FGN(1, 2, 0.95), "farima": FARIMA(1, 2, 0.3), "ar1": AR1(1, 2, 0.999)} {
		derived := FromVariance(1, exact.Variance)
		for _, stride := range []float64{1, 50} {
			for lag := 1.0; lag < maxCirculantLength; lag = math.Ceil(1.5 * lag) {
				got, want := derived.covariance.autocovariance(stride, lag), exact.covariance.autocovariance(stride, lag)
				if scale := exact.covariance.variance(stride*lag) / (lag * lag); !(math.Abs(got-want) < 1e-8*scale) {
					t.Errorf("%s in blocks of %g: the covariance at lag %g is %.12g, not %.12g", name, stride, lag, got, want)
				}
			}
		}
		q := ask(1.5, 400, traffic.Steady)
		if got, want := theory(t, derived, q).LogAsymptote, theory(t, exact, q).LogAsymptote; !(math.Abs(got/want-1) < 1e-6) {
			t.Errorf("%s: the asymptote is %g, not %g", name, got, want)
		}
	}
}

func TestAVarianceThatNoTrafficHasIsRefused(t *testing.T) {
	_, err := FromVariance(0, func(t float64) float64 { return math.Pow(t, 2.5) }).Generators(t.Context(), 100)
	if _, refused := errors.AsType[*input.Error](err); !refused {
		t.Errorf("the error is %v", err)
	}
}

// The horizon needs a graded grid, and so every part of the covariance.
func TestASumOfModelsMatchesTheSameSumOfComponents(t *testing.T) {
	c := referenceNamed(t, "two-hursts")
	var parts []*Model
	for _, law := range []Component{{0.9, 1}, {0.5, 2}} {
		parts = append(parts, FromVariance(0, FGN(0, law.Sigma, law.Hurst).Variance))
	}
	sum, ok := parts[0].Plus(parts[1])
	if !ok {
		t.Fatal("two Gaussian models have no sum")
	}
	c.question.Horizon = traffic.Steady
	want := run(t, prepare(t, MultipleFBM(0, []Component{{0.9, 1}, {0.5, 2}}), "bridge", c.question),
		estimate.Goal{Precision: precision(0.02)})
	got := run(t, prepare(t, sum.(*Model), "bridge", c.question), estimate.Goal{Seed: 1, Precision: precision(0.02)})
	testkit.Agree(t, "P", got.Value, want.Log, want.RelativeError)
}
