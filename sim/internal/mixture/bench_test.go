package mixture_test

import (
	"math"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// secondsTo is the time that a scenario takes to a precision on one thread, from
// a new model. It is the least of three runs, which a busy machine disturbs least.
func secondsTo(b *testing.B, flags string, precision float64, change func(*traffic.Question)) float64 {
	least := math.Inf(1)
	for range 3 {
		start := time.Now()
		m, q := pose(b, flags)
		q.Precision = precision
		change(&q)
		runTo(b, prepared(b, m, q), estimate.Goal{Seed: 1, Precision: precision})
		least = min(least, time.Since(start).Seconds())
	}
	return least
}

func BenchmarkToOnePercent(b *testing.B) {
	for _, c := range references(b, "onoff", "mginf") {
		b.Run(c.Name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(1000*secondsTo(b, c.Args, 0.01, func(*traffic.Question) {}), "ms")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// The ratio is of the time to ±2% for a finite buffer's P(Q > b) or loss, with
// its distribution, over that for the unbounded queue at the same level.
func BenchmarkFiniteAgainstUnbounded(b *testing.B) {
	const precision = 0.02
	for _, c := range references(b, "finite", "loss") {
		b.Run(c.Name, func(b *testing.B) {
			for b.Loop() {
				finite := secondsTo(b, c.Args, precision, func(*traffic.Question) {})
				unbounded := secondsTo(b, c.Args, precision, func(q *traffic.Question) { q.DropAt, q.Loss = 0, false })
				b.ReportMetric(finite/unbounded, "times-the-cost")
				b.ReportMetric(1000*finite, "ms")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}
