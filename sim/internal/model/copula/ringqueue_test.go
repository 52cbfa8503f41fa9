package copula

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// Each slot's queue is run from its start over all the slots that count for it.
func TestMeterAgreesWithTheRecursion(t *testing.T) {
	const period = minPeriod
	rng, unbounded := random.New(1, 0), math.Inf(1)
	for _, drift := range []float64{-0.2, 0, 0.05} {
		net := make([]float64, period)
		for i := range net {
			net[i] = drift + 2*rng.Float64() - 1
		}
		twice := slices.Concat(net, net)
		for _, q := range []ringQueue{{limit: unbounded}, {limit: 3}, {limit: 3, start: 3}, {limit: unbounded, horizon: 37},
			{limit: unbounded, horizon: period / 2}} {
			q.level, q.spacing, q.mean, q.slack = 1, 0.5, 2, 1e-9
			var above, lost float64
			for end := period; end < len(twice); end++ {
				from, length, offered := 0, q.start, 0.0
				if q.horizon > 0 {
					from = end + 1 - q.horizon
				}
				for _, input := range twice[from : end+1] {
					offered = queue.Step(length, input, 0)
					length = min(offered, q.limit)
				}
				lost += (offered - length) / q.mean
				if length > q.level {
					above++
				}
			}
			m := q.newMeter(period)
			m.measure(net, make([]float64, period), rng)
			near(t, fmt.Sprintf("the share above in %+v", q), m.averages[columnAnswer], above/period, 1e-12)
			near(t, fmt.Sprintf("the loss in %+v", q), m.averages[columnLost], lost/period, 1e-12)
		}
	}
}
