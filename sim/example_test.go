package sim_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"time"

	"github.com/burstlab/burstlab/sim"
)

func ExampleRun() {
	s, err := sim.Default("fgn")
	if err != nil {
		log.Fatal(err)
	}
	s.Hurst, s.Service, s.Buffer, s.Horizon = 0.7, 0.5, 200, 1000

	r, err := sim.Run(context.Background(), s, sim.Options[sim.Result]{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.P.Text(1), "by", r.Estimator, "with", len(r.Warnings), "warnings")
	// Output: 5e-08 by bridge with 0 warnings
}

func ExamplePredict() {
	s, err := sim.Default("onoff")
	if err != nil {
		log.Fatal(err)
	}
	// Apply takes what the command line takes.
	s, err = s.Apply(map[string]string{"sources": "200", "per-source": "true", "service": "0.4", "buffer": "0.5"})
	if err != nil {
		log.Fatal(err)
	}
	theory, err := sim.Predict(context.Background(), s)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("k* is", theory.KStar, "and exp(-nI) is", theory.Asymptote)
	// Output: k* is 13 and exp(-nI) is 1.23e-06
}

func ExampleSize() {
	s, err := sim.Default("fgn")
	if err != nil {
		log.Fatal(err)
	}
	z, err := sim.Size(context.Background(), s, sim.Pow10(-9), "buffer", sim.Options[sim.Sizing]{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0e by simulation, %.0f by theory\n", z.Value, z.TheoryValue)
	// Output: 3e+02 by simulation, 258 by theory
}

func ExampleSweep() {
	s, err := sim.Default("fgn")
	if err != nil {
		log.Fatal(err)
	}
	plan := sim.SweepPlan{}.Over("buffer", 50, 150, 200)
	series, err := sim.Sweep(context.Background(), s, plan, sim.Shard{}, sim.Options[sim.Series]{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range series.Points {
		fmt.Println(p.X, p.P.Text(1))
	}
	// Output:
	// 50 5e-04
	// 150 9e-07
	// 200 7e-08
}

// measurements stands in for a monitor's counts: bytes in each 10 ms, at about 10 Mbit/s, in bursts.
func measurements() []float64 {
	rng, work, level := rand.New(rand.NewPCG(1, 2)), make([]float64, 2000), 1.0
	for i := range work {
		level = 0.8*level + 0.2*rng.ExpFloat64()
		work[i] = 12500 * level
	}
	return work
}

func ExampleTrace_Fit() {
	ctx := context.Background()
	trace, err := sim.NewTrace(ctx, "uplink", measurements(), 10*time.Millisecond, "bytes")
	if err != nil {
		log.Fatal(err)
	}
	fit, err := trace.Fit(ctx, "") // the model that follows the trace best
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d slots, correlation %.1f at lag one, fitted by %s\n", fit.Samples, fit.R1, fit.Scenario.Model)
	// Output: 2000 slots, correlation 0.8 at lag one, fitted by copula
}

// This finds the link on which work waits longer than 20 ms for at most 0.01% of the
// time, after the traffic has grown by 30%.
func ExampleSizeLink() {
	ctx := context.Background()
	trace, err := sim.NewTrace(ctx, "uplink", measurements(), 10*time.Millisecond, "bytes")
	if err != nil {
		log.Fatal(err)
	}
	fit, err := trace.Fit(ctx, "")
	if err != nil {
		log.Fatal(err)
	}
	s, err := fit.Scenario.Assign(map[string]string{"delay": "20ms", "growth": "30%", "precision": "10%"})
	if err != nil {
		log.Fatal(err)
	}
	goal := sim.Goal{Target: sim.Pow10(-4), Solve: "service", Fit: &fit}
	z, err := sim.SizeLink(ctx, s, goal, sim.Options[sim.Sizing]{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the trace itself needs", s.ShowRate(float64(z.ReplayValue)))
	fmt.Println("the recommendation is no less:", z.Value >= z.ReplayValue)
	// Output:
	// the trace itself needs 19.34 Mbit/s
	// the recommendation is no less: true
}
