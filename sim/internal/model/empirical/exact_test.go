package empirical

import (
	"math"
	"slices"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// overStarts runs the queue from empty from every start, and averages its last slot.
func overStarts(s *Series, q traffic.Question) (answer float64) {
	slots, capacity := int(q.Horizon), math.Inf(1)
	if q.Horizon == traffic.Steady {
		slots = 10 * len(s.values)
	}
	if q.DropAt > 0 {
		capacity = q.DropAt
	}
	for start := range s.values {
		var length, lost float64
		for i := range slots {
			length = max(0, length+s.values[(start+i)%len(s.values)]-q.Service)
			length, lost = min(length, capacity), max(0, length-capacity)
		}
		if q.Loss {
			answer += lost / s.mean
		} else if length > q.Buffer {
			answer++
		}
	}
	return answer / float64(len(s.values))
}

func TestOneCopyIsTheQueueFromEveryStart(t *testing.T) {
	s := NewSeries(bursty(150)) // its mean is between 5 and 9
	for _, q := range []traffic.Question{
		{Service: 9, Buffer: 20}, {Service: 9, Buffer: 0}, {Service: 9, Buffer: 20, Horizon: 4}, {Service: 9, Buffer: 20, Horizon: 1000},
		{Service: 5, Buffer: 30, Horizon: 20}, {Service: 5, Buffer: 420 * (s.mean - 5), Horizon: 400},
		{Service: 9, Buffer: 10, DropAt: 25}, {Service: 9, Buffer: 25, DropAt: 25, Loss: true},
		{Service: 5, Buffer: 570, DropAt: 600}, {Service: 5, Buffer: 600, DropAt: 600, Loss: true},
	} {
		plan, settled, err := New(s, 1).Exact(t.Context(), q)
		want := overStarts(s, q)
		if got := math.Exp(plan.LogLower); !settled || err != nil || math.Abs(got-want) > 1e-12 || want == 0 || want == 1 {
			t.Errorf("%+v: got %g (settled %v, %v), want %g", q, got, settled, err, want)
		}
	}
}

func TestCopiesThatCannotOverflowInStepGiveZero(t *testing.T) {
	c := New(NewSeries([]float64{0, 5, 6, 0, 0, 1}), 10) // served at 4 each, a copy queues 3 at most
	for buffer, want := range map[float64]bool{30: true, 29.5: false} {
		plan, settled, err := c.Exact(t.Context(), traffic.Question{Service: 40, Buffer: buffer})
		if settled != want || err != nil || settled && (!math.IsInf(plan.LogUpper, -1) || !plan.Warnings.Has(warn.CodeTraceExhausted)) {
			t.Errorf("buffer %g: settled %v, %v, with %+v", buffer, settled, err, plan)
		}
	}
}

func TestAReplayWarnsOfOneOrTwoBursts(t *testing.T) {
	for bursts, want := range map[int]bool{1: true, 2: true, 6: false} {
		values := slices.Concat(slices.Repeat([]float64{9, 9, 0, 0, 0, 0, 0, 0}, bursts), make([]float64, 50))
		plan, _, _ := New(NewSeries(values), 1).Exact(t.Context(), traffic.Question{Service: 4, Buffer: 5})
		if got := plan.Warnings.Has(warn.CodeFewTraceBursts); got != want {
			t.Errorf("%d bursts: the warnings are %v", bursts, plan.Warnings)
		}
	}
}

func TestCopiesThatNeverIdleLoseTheirOverload(t *testing.T) {
	c := New(NewSeries([]float64{0, 0, 0, 12}), 10) // served at 2 each, a copy's queue falls by 6 at most
	for size, want := range map[float64]bool{61: true, 59: false} {
		plan, settled, err := c.Exact(t.Context(), traffic.Question{Service: 20, Buffer: size, DropAt: size, Loss: true})
		if settled != want || err != nil || settled && math.Abs(math.Exp(plan.LogLower)-1.0/3) > 1e-12 {
			t.Errorf("size %g: settled %v, %v, with %+v", size, settled, err, plan)
		}
	}
}
