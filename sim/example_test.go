package sim_test

import (
	"context"
	"fmt"
	"log"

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
	series, err := sim.Sweep(context.Background(), s, sim.SweepPlan{Vary: "buffer=50,150,200"}, sim.Shard{}, sim.Options[sim.Series]{})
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
