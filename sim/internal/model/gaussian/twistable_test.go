package gaussian

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func TestTwistedHalvesAddUpToTheTwistedLaw(t *testing.T) {
	const paths, slots, length = 2000, 7, 20
	for _, name := range []string{"fgn 0.7", "farima 0.3", "sum"} {
		d, twist := definitions()[name], traffic.Twist{Slots: slots, Theta: 0.4}
		twisted, err := d.Twisted(t.Context(), []traffic.Twist{{Slots: 1}, twist}, 100)
		if err != nil {
			t.Fatal(err)
		}
		var sums [length][paths]float64
		rng, work := random.New(3, 0), make([]float64, length)
		for _, part := range twisted.Parts {
			generator := part.New()
			for path := range paths {
				generator.Start(t.Context(), rng, 1, length)
				generator.Next(rng, work[:3])
				generator.Next(rng, work[3:])
				for i, sum := range floats.CumSum(work, work) {
					sums[i][path] += sum
				}
			}
		}
		want := 0.0
		for i := range sums {
			want += testMean
			for j := range slots {
				want += twist.Theta * testSigma * testSigma * d.correlation(math.Abs(float64(i-j)))
			}
			mean, variance := stat.MeanVariance(sums[i][:], nil)
			if v := d.Variance(float64(i + 1)); !(math.Abs(mean-want) < 4*math.Sqrt(v/paths) &&
				math.Abs(variance/v-1) < 4*math.Sqrt(2.0/paths)) {
				t.Errorf("%s: %d slots have the mean %g and the variance %g, not %g and %g", name, i+1, mean, variance, want, v)
			}
		}
		cumulant, _ := d.Cumulant(t.Context(), twist)
		bound, _ := d.CumulantBound(t.Context(), 1, twist)
		excess := twist.Theta * testSigma * testSigma * d.blockCovariance(slots, 0)
		got := []float64{cumulant.Excess, cumulant.Variance * twist.Theta, 2 * cumulant.Log / twist.Theta,
			2 * twisted.LogMoments[1] / twist.Theta}
		if floats.Max(got)-excess > 1e-9 || excess-floats.Min(got) > 1e-9 || bound < cumulant.Log-1e-9 {
			t.Errorf("%s: %v should each be %g, and the bound %g at least %g", name, got, excess, bound, cumulant.Log)
		}
	}
}
