package mixture_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
)

const lightSources = "--model onoff --sources 20 --on geometric:mean=5 --off geometric:mean=10"

func TestFiniteBuffersMatchTheExactChain(t *testing.T) {
	moves := testkit.GeometricMoves(20, 5, 10)
	for name, c := range map[string]struct {
		traffic string
		chain   testkit.Chain
		unit    float64 // of work
	}{
		"rare":      {lightSources, testkit.Chain{Moves: moves, Service: 11, DropAt: 40}, 1},
		"thirds":    {lightSources + " --peak 3.3", testkit.Chain{Moves: moves, Service: 9, DropAt: 12}, 3.3},
		"load 0.95": {lightSources, testkit.Chain{Moves: moves, Service: 7, DropAt: 25}, 1},
		"load 1.11": {lightSources, testkit.Chain{Moves: moves, Service: 6, DropAt: 25}, 1},
		"one source": {"--model onoff --sources 1 --on geometric:mean=3 --off geometric:mean=30 --peak 2",
			testkit.Chain{Moves: doubled(testkit.GeometricMoves(1, 3, 30)), Service: 1, DropAt: 20}, 1},
		"flows": {"--model mginf --mean 4 --hurst 0.501 --r1 1e-9",
			testkit.Chain{Moves: testkit.PoissonMoves(4, 30), Service: 6, DropAt: 12}, 1},
		"flows, at 1": {"--model mginf --mean 4 --hurst 0.501 --r1 1e-9",
			testkit.Chain{Moves: testkit.PoissonMoves(4, 30), Service: 4, DropAt: 12}, 1},
	} {
		if testing.Short() && name != "thirds" && name != "load 1.11" {
			continue
		}
		tail, loss := c.chain.Solve()
		level, size := c.chain.DropAt-2, c.unit*float64(c.chain.DropAt)
		link := fmt.Sprintf("%s --service %v ", c.traffic, c.unit*float64(c.chain.Service))
		m, q := pose(t, link+fmt.Sprintf("--buffer %v --loss", size))
		testkit.Agree(t, name+": loss", run(t, prepared(t, m, q), 0.04).Value, math.Log(loss), 0)

		m, q = pose(t, link+fmt.Sprintf("--buffer %v --drop-at %v", c.unit*float64(level), size))
		got := runTo(t, prepared(t, m, q), estimate.Goal{Seed: 1, Replications: 2500})
		testkit.Agree(t, name, got.Value, math.Log(tail[level]), 0)
		testkit.Agree(t, name+": loss beside the tail", *got.Loss, math.Log(loss), 0)
		if whole := name != "one source"; whole && len(got.Levels) != len(tail) || len(got.Warnings) > 0 {
			t.Errorf("%s: %d levels of %d, and warnings %q", name, len(got.Levels), len(tail), got.Warnings)
		}
		for i, x := range got.Levels {
			testkit.Agree(t, fmt.Sprint(name, ": level ", x), got.Tail[i], math.Log(tail[int(x/c.unit+1e-9)]), 0)
			if i > 0 && got.Tail[i].Log > got.Tail[i-1].Log+1e-12 {
				t.Errorf("%s: the tail rises at level %g", name, x)
			}
		}
	}
}

// doubled is the chain of twice the work.
func doubled(moves [][]float64) [][]float64 {
	off, on := []float64{moves[0][0], 0, moves[0][1]}, []float64{moves[1][0], 0, moves[1][1]}
	return [][]float64{off, off, on}
}

// Heavy tails have no exact chain, so the queue runs forward instead, in
// independent replications that start from the traffic's steady state.
func TestHeavyTailsMatchTheForwardQueue(t *testing.T) {
	const slots, warmUp, replications = 600, 200, 2000
	if testing.Short() {
		t.Skip("needs long forward runs")
	}
	for _, flags := range []string{
		"--model onoff --sources 15 --on pareto:alpha=1.4,mean=4 --off pareto:alpha=1.7,mean=8 --service 7.5 --buffer 6 --drop-at 12",
		"--model mginf --mean 8 --hurst 0.8 --r1 0.6 --service 11.5 --buffer 5 --drop-at 14",
	} {
		m, q := pose(t, flags)
		newGenerator, err := m.Generators(t.Context(), slots)
		if err != nil {
			t.Fatal(err)
		}
		generator, rng, work := newGenerator(), random.New(1, 0), make([]float64, slots)
		above, lost := make([]float64, replications), make([]float64, replications)
		for r := range replications {
			generator.Start(rng)
			generator.Next(rng, work)
			length := 0.0
			for k, arrived := range work {
				offered := queue.Step(length, arrived, q.Service)
				length = min(offered, q.DropAt)
				if k >= warmUp && length > q.Buffer {
					above[r] += 1.0 / (slots - warmUp)
					lost[r] += (offered - length) / (slots - warmUp) / m.Mean()
				}
			}
		}
		logAbove, aboveError := logMean(above)
		testkit.Agree(t, flags, run(t, prepared(t, m, q), 0.03).Value, logAbove, aboveError)
		q.Buffer, q.Loss = q.DropAt, true
		logLost, lostError := logMean(lost)
		testkit.Agree(t, flags+": loss", run(t, prepared(t, m, q), 0.03).Value, logLost, lostError)
	}
}

func TestTheDistributionEndsWhereTwistsCannotReach(t *testing.T) {
	m, q := pose(t, "--model mginf --mean 20 --hurst 0.7 --r1 0.5 --service 30 --buffer 20 --drop-at 1e9")
	plan := prepared(t, m, q)
	got := run(t, plan, 0.1)
	if top := got.Levels[len(got.Levels)-1]; top < 1000 || top > 1e6 || got.Loss != nil ||
		!strings.Contains(strings.Join(plan.Notes, ""), "distribution ends there") {
		t.Errorf("levels up to %g, loss %v and notes %q", top, got.Loss, plan.Notes)
	}
	q.DropAt = 0
	unbounded := runTo(t, prepared(t, m, q), estimate.Goal{Seed: 2, Precision: 0.1})
	testkit.Agree(t, "a vast buffer", got.Value, unbounded.Log, unbounded.RelativeError)
}

// The system is Akin and Townsend's, whose service is corrected to 40.
func TestEveryLevelOfAHeavyTailedBufferGetsAUsableError(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a long run")
	}
	m, q := pose(t, "--model onoff --sources 150 --on zeta:rho=1.6 --off zeta:rho=1.1 --service 40 --buffer 0 --drop-at 800")
	got := runTo(t, prepared(t, m, q), estimate.Goal{Seed: 1, Replications: 700})
	if len(got.Levels) != 800 || got.Loss.RelativeError > 0.25 {
		t.Fatalf("%d levels, and a loss of %+v", len(got.Levels), got.Loss)
	}
	for i, v := range got.Tail {
		if !(v.RelativeError < 0.2) {
			t.Fatalf("level %g has a relative error of %g", got.Levels[i], v.RelativeError)
		}
	}
	// Crude simulation gave these.
	testkit.Agree(t, "P(Q > 0)", got.Value, math.Log(0.036), 0.02)
	testkit.Agree(t, "P(Q > 10)", got.Tail[10], math.Log(0.0043), 0.055)
}
