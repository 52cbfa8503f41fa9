package sim_test

import (
	"slices"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

func TestTheArrowsOfferAFittedMarginalOnlyWithAFit(t *testing.T) {
	marginal, err := sim.FindParameter("marginal")
	if err != nil {
		t.Fatal(err)
	}
	s, err := sim.Default("copula")
	if err != nil {
		t.Fatal(err)
	}
	for _, hasFit := range []bool{false, true} {
		if hasFit {
			s.Quantiles, s.Memory = "excess=3 -2:0 0:4 2:19", "hurst=0.7 0.5 0.5"
		}
		var seen []string
		for range len(marginal.Choices()) {
			s, err = marginal.Nudge(s, 1)
			if err != nil {
				t.Fatal(err)
			}
			seen = append(seen, s.Marginal)
		}
		if slices.Contains(seen, "fitted") != hasFit {
			t.Errorf("with a fit %v, the arrows visit %v", hasFit, seen)
		}
	}
}
