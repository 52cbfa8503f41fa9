package survey

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/model/mginf"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func TestOnlyAMappedModelShowsItsUnmappedCorrelation(t *testing.T) {
	const r1 = 0.5
	path := Path{Name: "sample", Work: make([]float64, 256)}
	for i := range path.Work {
		path.Work[i] = float64(i % 7)
	}
	for name, c := range map[string]struct {
		model  traffic.Source
		curves int
	}{
		"Gaussian": {gaussian.FGN(0, 1, 0.7), 2}, "Poisson": {mginf.New(20, 0.7, r1), 2},
		"lognormal": {mginf.NewMapped(20, 40, 0.7, r1, "lognormal"), 3},
	} {
		got, err := path.Against(t.Context(), name, c.model)
		if err != nil || len(got.Correlation) != c.curves {
			t.Fatalf("%s: %d curves (%v)", name, len(got.Correlation), err)
		}
		// A mapping can only weaken a correlation.
		if curves := got.Correlation; c.curves == 3 && (math.Abs(curves[2].Y[1]-r1) > 1e-9 || curves[1].Y[1] >= r1) {
			t.Errorf("at lag one: %g mapped, and %g unmapped", curves[1].Y[1], curves[2].Y[1])
		}
	}
}
