package empirical

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func TestMomentsAreThoseOfTheWindowSums(t *testing.T) {
	const copies = 7
	s := NewSeries(bursty(1501)) // longer than a chunk, and no multiple of a vector
	c := New(s, copies)
	for _, k := range []int{1, 2, 13, 64, 640, 1501, 1510} {
		sums := windowSums(s, k)
		if got, want := c.MaxWork(int64(k)), copies*(slices.Max(sums)+s.mean*float64(k)); math.Abs(got-want) > 1e-6 {
			t.Errorf("MaxWork(%d) = %g, want %g", k, got, want)
		}
		if got, want := c.Variance(float64(k)), copies*stat.PopVariance(sums, nil); k <= 640 && math.Abs(got/want-1) > 1e-9 {
			t.Errorf("Variance(%d) = %g, want %g", k, got, want)
		}
		for _, theta := range []float64{1e-4, 0.05, 40} { // the last is too large for the histogram
			twist := traffic.Twist{Slots: int64(k), Theta: theta}
			got, err := c.Cumulant(t.Context(), twist)
			want := copies * logMeanExp(sums, theta)
			if err != nil || got.Log < want-1e-6 || got.Log > want+maxLogError {
				t.Errorf("Λ_%d(%g) = %g, %v; want %g or a little more", k, theta, got.Log, err, want)
			}
			const step = 1e-6
			slope := copies * (logMeanExp(sums, theta+step) - logMeanExp(sums, theta-step)) / (2 * step)
			if math.Abs(got.Excess-slope) > 0.01*slope+1e-4 {
				t.Errorf("Λ′_%d(%g) = %g, want %g", k, theta, got.Excess, slope)
			}
			if twisted, err := c.Twisted(t.Context(), []traffic.Twist{twist}, int64(k)); err != nil ||
				math.Abs(twisted.LogMoments[0]-want) > 1e-8*(1+want) {
				t.Errorf("the twist's own Λ_%d(%g) is %v, %v; want %g", k, theta, twisted.LogMoments, err, want)
			}
		}
	}
}

func TestMaxWorkNeverFallsUnderNegativeWork(t *testing.T) {
	values := bursty(80)
	floats.AddConst(-8.5, values)
	c := New(NewSeries(values), 3)
	for k := int64(1); k < 180; k++ {
		most := 3 * (slices.Max(windowSums(c.series, int(k))) + c.series.mean*float64(k))
		if c.MaxWork(k) < most-1e-9 || c.MaxWork(k+1) < c.MaxWork(k)-1e-9 {
			t.Fatalf("MaxWork is %g and then %g at %d slots, which can bring %g", c.MaxWork(k), c.MaxWork(k+1), k, most)
		}
	}
}

func TestCumulantBoundHoldsOverItsRangeAndIsOfSecondOrder(t *testing.T) {
	s := NewSeries(bursty(151))
	for _, r := range [][2]int64{{3, 5}, {20, 25}, {40, 70}, {130, 170}, {300, 320}, {100, 1 << 60}} {
		for _, theta := range []float64{1e-4, 0.01, 0.3} {
			want := 0.0
			for k := r[0]; k <= min(r[1], r[0]+151); k++ {
				want = max(want, logMeanExp(windowSums(s, s.lag(k)), theta))
			}
			// A bound of first order would be thousands of times too large at the least θ.
			if got, err := New(s, 1).CumulantBound(t.Context(), r[0], traffic.Twist{Slots: r[1], Theta: theta}); err != nil ||
				got < want || got > 12*want {
				t.Errorf("slots %v, θ %g: the bound is %g, %v; the largest cumulant is %g", r, theta, got, err, want)
			}
		}
	}
}

func TestStartsFollowTheirWeights(t *testing.T) {
	const k, theta, draws = 5, 0.04, 100_000
	s := NewSeries(bursty(120))
	sums := windowSums(s, k)
	for _, limit := range []int{maxListed, 3, 0} {
		law, err := s.newStartLaw(t.Context(), k, theta, limit)
		if err != nil || len(law.listed) > limit || limit == maxListed && len(law.listed) <= 3 {
			t.Fatalf("limit %d: %d starts are listed, %v", limit, len(law.listed), err)
		}
		got, want, rng := make([]float64, len(sums)), make([]float64, len(sums)), random.New(1, 0)
		for range draws {
			got[law.draw(rng)]++
		}
		for start, sum := range sums {
			want[start] = draws * math.Exp(theta*sum-logMeanExp(sums, theta)) / float64(len(sums))
		}
		if chi, free := stat.ChiSquare(got, want), float64(len(sums)-1); chi > free+4*math.Sqrt(2*free) {
			t.Errorf("limit %d: χ² is %.0f on %.0f degrees of freedom", limit, chi, free)
		}
	}
}

func TestAPathRunsThroughTheTwistedWindowEitherWay(t *testing.T) {
	forward := New(NewSeries([]float64{1, 2, 30, 40, 5, 6, 7}), 2)
	for source, turn := range map[traffic.Twistable][]float64{forward: {60, 80, 10, 12, 14, 2, 4},
		forward.Reversed(): {80, 60, 4, 2, 14, 12, 10}} {
		const turns = 30
		twisted, err := source.Twisted(t.Context(), []traffic.Twist{{Slots: 2, Theta: 10}}, 7*turns)
		if err != nil {
			t.Fatal(err)
		}
		path, half, rng := make([]float64, 7*turns), make([]float64, 7*turns), random.New(1, 0)
		for _, part := range twisted.Parts {
			g := part.New()
			g.Start(t.Context(), rng, 0, 7*turns)
			for _, cut := range [][2]int{{0, 3}, {3, 5}, {5, 170}, {170, 7 * turns}} {
				g.Next(rng, half[cut[0]:cut[1]])
			}
			floats.Add(path, half)
		}
		if !slices.Equal(path, slices.Repeat(turn, turns)) {
			t.Errorf("the path is %v, want repeats of %v", path, turn)
		}
	}
}

func TestACancelledPassLeavesNothingInTheCache(t *testing.T) {
	values, twist := bursty(5000), traffic.Twist{Slots: 9, Theta: 0.05}
	want, _ := New(NewSeries(values), 4).Cumulant(t.Context(), twist)
	c := New(NewSeries(values), 4)
	if _, err := c.Cumulant(testkit.NewFuse(t, 2), twist); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
	if got, err := c.Cumulant(t.Context(), twist); got != want || err != nil {
		t.Errorf("afterwards the cumulant is %v, %v; want %v", got, err, want)
	}
}

func TestTheWorkUnitDividesWholeWorkOnly(t *testing.T) {
	for want, values := range map[float64][]float64{48: {0, 96, 144, -48}, 1: {2, 3}, 0: {2, 2.5}} {
		if got := New(NewSeries(values), 1).WorkUnit(); got != want {
			t.Errorf("the work unit of %v is %g, want %g", values, got, want)
		}
	}
}

func TestTheSyntheticVideoIsAsDescribed(t *testing.T) {
	s := NewSeries(SyntheticVideo())
	megabits := s.Mean() * 8 / VideoSlot.Seconds() / 1e6
	if minutes := float64(len(s.values)) * VideoSlot.Minutes(); math.Abs(minutes-20) > 1e-9 || math.Abs(megabits-4) > 0.2 ||
		s.Hurst() < 0.6 {
		t.Errorf("it has %g minutes at %.2f Mbit/s, and H %.2f", minutes, megabits, s.Hurst())
	}
}
