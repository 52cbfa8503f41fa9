package mginf

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/model/copula"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// A twist raises a slot d before its window by as much as the slot d after it, since the
// process is reversible. Only the slots before the window depend on the flows' ages.
func TestAShiftRaisesBothSidesOfItsWindowAlike(t *testing.T) {
	const paths, side, width = 1500, 6, 2
	newPath, _, err := latentFlows{New(mappedFlows, 0.8, 0.7)}.Shifted(t.Context(), []copula.Shift{{Width: width, Height: 8}}, 2*side+width)
	if err != nil {
		t.Fatal(err)
	}
	drawer, rng := newPath(), random.New(1, 0)
	path, means := make([]float64, 2*side+width), make([]float64, 2*side+width)
	for range paths {
		drawer.Draw(t.Context(), rng, path, 0, side)
		floats.AddScaled(means, 1.0/paths, path)
	}
	tolerance := 4 * math.Sqrt(2*1.25/paths) // the added flows raise a slot's variance by up to a quarter
	for d := range side {
		if before, after := means[d], means[len(means)-1-d]; math.Abs(before-after) > tolerance {
			t.Errorf("%d slots from the window the mean is %.3f before and %.3f after", side-d, before, after)
		}
	}
	if got, want := stat.Mean(means[side:side+width], nil), 8*math.Sqrt(2+2*0.7)/width; math.Abs(got-want) > tolerance {
		t.Errorf("within the window the mean is %.3f, not %.3f", got, want)
	}
}

func TestAMappedMarginalReachesRareOverflows(t *testing.T) {
	m := NewMapped(100, 100, 0.7, 0.5, "pareto")
	// One slot overflows when it has this many flows.
	const count = mappedFlows + 200
	got := simulate(t, prepared(t, m, "mixture", ask(m.mapping.at(count)-1, 0, 1)), 0.1)
	testkit.Agree(t, "one slot", got.Value, logPoissonTail(count, mappedFlows), 0)

	q := ask(200, 500, 16)
	crude := simulate(t, prepared(t, m, "crude", q), 0.15)
	testkit.Agree(t, "sixteen slots", simulate(t, prepared(t, m, "mixture", q), 0.1).Value, crude.Log, crude.RelativeError)
}

func TestAnAnswerBeyondTheMappingIsDoubted(t *testing.T) {
	m := NewMapped(100, 50, 0.7, 0.5, "gamma")
	if plan := prepared(t, m, "mixture", ask(1e4, 0, 1)); !plan.Warnings.Has(warn.CodeBeyondMarginal) {
		t.Errorf("a service above the table gives %+v", plan)
	}
	review := prepared(t, m, "mixture", ask(500, 0, 1)).Review
	for logP, want := range map[float64]bool{-30: false, -40: true} {
		if got := review(estimate.Summary{Value: estimate.Value{Log: logP, Hits: 1}}).Warnings.Has(warn.CodeBeyondMarginal); got != want {
			t.Errorf("log P = %g is doubted: %t", logP, got)
		}
	}
}
