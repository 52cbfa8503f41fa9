package superposition

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// sum is independent sources added slot by slot.
type sum[S traffic.Source] []S

func (s sum[S]) total(of func(S) float64) (total float64) {
	for _, source := range s {
		total += of(source)
	}
	return total
}

// Mean implements traffic.Source.
func (s sum[S]) Mean() float64 { return s.total(S.Mean) }

// Variance implements traffic.Source.
func (s sum[S]) Variance(t float64) float64 {
	return s.total(func(source S) float64 { return source.Variance(t) })
}

// IrregularSlots implements traffic.Irregular.
func (s sum[S]) IrregularSlots() (slots int64) {
	for _, source := range s {
		if irregular, is := traffic.Source(source).(traffic.Irregular); is {
			slots = max(slots, irregular.IrregularSlots())
		}
	}
	return slots
}

// Generators implements traffic.Source.
func (s sum[S]) Generators(ctx context.Context, length int64) (func() traffic.Generator, error) {
	makers := make([]func() traffic.Generator, len(s))
	for i, source := range s {
		var err error
		makers[i], err = source.Generators(ctx, length)
		if err != nil {
			return nil, err
		}
	}
	return func() traffic.Generator {
		g := &generator{streams: make([]random.Stream, len(makers))}
		for _, newGenerator := range makers {
			g.classes = append(g.classes, newGenerator())
		}
		return g
	}, nil
}

// generator gives each class a stream of its own, so that a path is the same
// however it is cut into calls.
type generator struct {
	classes []traffic.Generator
	streams []random.Stream
	scratch []float64
}

// Start implements traffic.Generator.
func (g *generator) Start(rng *random.Stream) {
	seed := rng.Uint64()
	for i, class := range g.classes {
		g.streams[i].Seed(seed, uint64(i))
		class.Start(&g.streams[i])
	}
}

// Next implements traffic.Generator.
func (g *generator) Next(_ *random.Stream, work []float64) {
	if len(g.scratch) < len(work) {
		g.scratch = make([]float64, len(work))
	}
	g.classes[0].Next(&g.streams[0], work)
	for i := 1; i < len(g.classes); i++ {
		g.classes[i].Next(&g.streams[i], g.scratch[:len(work)])
		floats.Add(work, g.scratch[:len(work)])
	}
}

// twistableSum is a sum whose classes are all drawn under one twist. Their cumulants add.
type twistableSum struct{ sum[traffic.Twistable] }

var (
	_ traffic.Twistable  = twistableSum{}
	_ traffic.Irregular  = twistableSum{}
	_ traffic.Fractional = twistableSum{}
)

// WorkUnit implements traffic.Twistable: the largest amount of which every class's
// work unit is a multiple, unless that is too fine to matter.
func (s twistableSum) WorkUnit() float64 {
	const maxDivisor, tolerance = 1000, 1e-12
	smallest := math.Inf(1)
	for _, class := range s.sum {
		smallest = min(smallest, class.WorkUnit())
	}
	for divisor := 1.0; smallest > 0 && divisor <= maxDivisor; divisor++ {
		workUnit := smallest / divisor
		misfit := s.total(func(class traffic.Twistable) float64 {
			return math.Abs(math.Remainder(class.WorkUnit(), workUnit)) / class.WorkUnit()
		})
		if misfit < tolerance {
			return workUnit
		}
	}
	return 0
}

// MaxWork implements traffic.Twistable.
func (s twistableSum) MaxWork(slots int64) float64 {
	return s.total(func(class traffic.Twistable) float64 { return class.MaxWork(slots) })
}

// MaxTwistSlots implements traffic.Twistable.
func (s twistableSum) MaxTwistSlots() int64 {
	slots := int64(math.MaxInt64)
	for _, class := range s.sum {
		slots = min(slots, class.MaxTwistSlots())
	}
	return slots
}

// TwistsFractions implements traffic.Fractional.
func (s twistableSum) TwistsFractions() bool {
	return !slices.ContainsFunc(s.sum, func(class traffic.Twistable) bool { return !traffic.TwistsFractions(class) })
}

// Cumulant implements traffic.Twistable.
func (s twistableSum) Cumulant(ctx context.Context, t traffic.Twist) (total traffic.Cumulant, err error) {
	for _, class := range s.sum {
		c, err := class.Cumulant(ctx, t)
		if err != nil || math.IsInf(c.Log, 1) {
			return c, err
		}
		total = traffic.Cumulant{Log: total.Log + c.Log, Excess: total.Excess + c.Excess, Variance: total.Variance + c.Variance}
	}
	return total, nil
}

// CumulantBound implements traffic.Twistable.
func (s twistableSum) CumulantBound(ctx context.Context, first int64, t traffic.Twist) (total float64, err error) {
	for _, class := range s.sum {
		bound, err := class.CumulantBound(ctx, first, t)
		total += bound
		if err != nil || math.IsInf(total, 1) {
			return total, err
		}
	}
	return total, nil
}

// Twisted implements traffic.Twistable.
func (s twistableSum) Twisted(ctx context.Context, twists []traffic.Twist, length int64) (traffic.Twisted, error) {
	all := traffic.Twisted{LogMoments: make([]float64, len(twists))}
	for i, class := range s.sum {
		twisted, err := class.Twisted(ctx, twists, length)
		if err != nil {
			return traffic.Twisted{}, err
		}
		floats.Add(all.LogMoments, twisted.LogMoments)
		for _, part := range twisted.Parts {
			part.Class = i
			all.Parts = append(all.Parts, part)
		}
	}
	return all, nil
}
