package fit

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
)

// A lone spike on a steady level needs the spike less the buffer, and a part without one needs its level.
func TestEachPartNeedsWhatItsOwnBurstDoes(t *testing.T) {
	values := slices.Repeat([]float64{10}, 400)
	values[150], values[399] = 100, 70
	for flags, want := range map[string][]float64{
		"--buffer 20":               {10, 80, 10, 50},
		"--buffer 20 --growth 100%": {20, 180, 20, 120},
		"--delay 1":                 {10, 50, 10, 35}, // spike − service ≤ service
	} {
		parts := PartNeeds(t.Context(), values, 4, scenariotest.New(t, "--mean 10 --service 500 "+flags), 1e-6)
		for i, part := range parts {
			if part.Start != 100*i || part.End != 100*(i+1) || math.Abs(part.Need/want[i]-1) > needTolerance {
				t.Errorf("%s: part %d is %+v, want a need of %v", flags, i+1, part, want[i])
			}
		}
	}
}

// The sum of Gaussian sources is Gaussian, so one scaled source must need what nine independent ones do.
func TestAPartOfManySourcesNeedsWhatTheirSumDoes(t *testing.T) {
	const length, sources = 20000, 9
	values := drawn(t, "--hurst 0.5 --mean 10 --sigma 2 --service 20", sources*length)
	sum := make([]float64, length)
	for source := range slices.Chunk(values, length) {
		floats.Add(sum, source)
	}
	need := func(values []float64, flags string) float64 {
		return PartNeeds(t.Context(), values, 1, scenariotest.New(t, "--mean 10 --service 500 --buffer 5 "+flags), 0.01)[0].Need
	}
	// The sum's deviation is 6, and the standard error of such a quantile is about 0.03 of that.
	if got, want := need(values[:length], "--sources 9"), need(sum, ""); math.Abs(got-want) > 4*math.Sqrt2*0.03*6 {
		t.Errorf("got %v, want %v", got, want)
	}
}
