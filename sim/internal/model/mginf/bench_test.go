package mginf

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// tableOne is Sousa-Vieira and others' Table 1: the time to draw every flow
// over that of the decomposed generator.
var tableOne = []struct{ mean, hurst, r1, published float64 }{
	{8192, 0.6, 0.1, 189.74}, {16384, 0.6, 0.1, 314.89}, {32768, 0.6, 0.1, 501.69},
	{8192, 0.9, 0.1, 185.71}, {16384, 0.9, 0.1, 279.63}, {32768, 0.9, 0.1, 402.63},
	{8192, 0.6, 0.9, 9.375}, {16384, 0.6, 0.9, 15.08}, {32768, 0.6, 0.9, 21.55},
	{8192, 0.9, 0.9, 7.93}, {16384, 0.9, 0.9, 8.58}, {32768, 0.9, 0.9, 6.55},
}

// stopwatch times short stretches of one path, and keeps the quickest, which
// is the least disturbed by other work on the machine.
type stopwatch struct {
	generator *generator
	rng       *random.Stream
	work      []float64
	best      float64 // nanoseconds a slot
}

func newStopwatch(m *Model, threshold, drawsPerSlot float64) *stopwatch {
	const paperLength, stretchDraws = 2e7, 1 << 18
	s := &stopwatch{
		generator: m.newGeneratorTables(paperLength, threshold).newGenerator(), rng: random.New(1, 0),
		work: make([]float64, int(stretchDraws/drawsPerSlot)), best: math.Inf(1),
	}
	s.generator.Start(s.rng)
	return s
}

func (s *stopwatch) lap() {
	if c := &s.generator.calendar; c.now+int64(len(s.work)) > c.length {
		s.generator.Start(s.rng)
	}
	start := time.Now()
	s.generator.Next(s.rng, s.work)
	s.best = min(s.best, float64(time.Since(start).Nanoseconds())/float64(len(s.work)))
}

// BenchmarkTableOne compares the generator with itself at a threshold of 0,
// where it draws every flow's length from the same kind of table.
func BenchmarkTableOne(b *testing.B) {
	for _, cell := range tableOne {
		b.Run(fmt.Sprintf("mean=%g,H=%g,r1=%g", cell.mean, cell.hurst, cell.r1), func(b *testing.B) {
			m := New(cell.mean, cell.hurst, cell.r1)
			decomposed, everyFlow := newStopwatch(m, m.threshold(), m.DrawsPerSlot()), newStopwatch(m, 0, m.births())
			for b.Loop() {
				decomposed.lap()
				everyFlow.lap()
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(decomposed.best, "ns/slot")
			b.ReportMetric(everyFlow.best/decomposed.best, "speed-up")
			b.ReportMetric(cell.published, "published")
		})
	}
}
