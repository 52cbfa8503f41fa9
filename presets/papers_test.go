package presets_test

import (
	"testing"

	"github.com/burstlab/burstlab/sim"
)

func theory(t *testing.T, name string) sim.Theory {
	t.Helper()
	return must(sim.Predict(t.Context(), setupOf(t, name).Scenario))(t)
}

// The values are those of Boots and Mandjes's Tables 1 to 3, with their misprinted
// exponents put right. The estimates are their "some runs", at 99%.
func TestTableCellsMatchThePaper(t *testing.T) {
	skipIfShort(t)
	const z99 = 2.576
	for _, cell := range []struct {
		name                    string
		kStar                   sim.Number
		asymptote, p, halfWidth float64
	}{
		{"geometric-b0.1", 5, 5.23e-3, 1.19e-3, 0.153},
		{"geometric-b0.5", 13, 1.23e-6, 2.39e-7, 0.194},
		{"geometric-b1", 20, 6.47e-11, 1.26e-11, 0.264},
		{"pareto-b0.1", 6, 6.69e-3, 1.61e-3, 0.076},
		{"pareto-b0.5", 19, 1.96e-5, 4.12e-6, 0.068},
		{"pareto-b1", 32, 8.86e-8, 1.84e-8, 0.073},
		{"weibull-b0.1", 9, 1.31e-2, 3.45e-3, 0.049},
		{"weibull-b0.5", 26, 4.91e-4, 1.14e-4, 0.052},
		{"weibull-b1", 43, 2.75e-5, 6.02e-6, 0.071},
	} {
		const threeDigits = 0.005
		if got := theory(t, cell.name); got.KStar != cell.kStar || !exactly(got.Asymptote.Float64()/cell.asymptote).near(1, threeDigits) {
			t.Errorf("%s: k* %v and exp(−nI) %v, want %v and %v", cell.name, got.KStar, got.Asymptote, cell.kStar, cell.asymptote)
		}
		got := run(t, with(t, setupOf(t, cell.name).Scenario, "precision", "10%"))
		if !probability(got.Estimate).over(measured{cell.p, cell.p * cell.halfWidth / z99}).near(1, 0) {
			t.Errorf("%s: P = %v, but the paper has %v", cell.name, got.P, cell.p)
		}
	}
}

func TestEnvelopePresetsSayWhatTheoryGives(t *testing.T) {
	example, about := theory(t, "matache-example").Envelope, setupOf(t, "matache-example").About
	wantQuoted(t, about, "571", exactly(example.BusyPeriod))
	wantQuoted(t, about, "737.8", exactly(example.RequiredService))

	// The paper's text gives these only roughly.
	second, third := theory(t, "matache-fig2").Envelope, theory(t, "matache-fig3").Envelope
	for want, got := range map[sim.Number]sim.Number{1000: second.BusyPeriod, 9000: second.DBAFPeak, 30000: third.DBAFPeak} {
		if !exactly(got/want).near(1, 0.05) {
			t.Errorf("got %v, want about %v", got, want)
		}
	}
}

func TestTheCopulaPresetSaysWhatEachMarginalGives(t *testing.T) {
	skipIfShort(t)
	u := setupOf(t, "skewed")
	for marginal, figure := range map[string]string{"lognormal": "2.8e-5", "gamma": "9e-7", "pareto": "1.4e-3"} {
		wantQuoted(t, u.About, figure, probability(run(t, with(t, u.Scenario, "marginal", marginal)).Estimate))
	}
}
