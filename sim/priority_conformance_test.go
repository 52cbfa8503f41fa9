package sim_test

// Every model of the catalogue, behind a class, ahead of one and on a link whose capacity
// varies. The yardstick is the two queues run forward over the generators' paths.

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/testkit"
)

// pathsOf draws independent paths of a class by itself.
func pathsOf(t *testing.T, class scenario.Scenario, seed int64, length, paths int) [][]float64 {
	t.Helper()
	class.Seed = seed
	work, err := simulate.Sample(t.Context(), class.Alone(), simulate.Generation{Length: int64(length), Paths: int64(paths)})
	if err != nil {
		t.Fatal(err)
	}
	return slices.Collect(slices.Chunk(work, length))
}

// checkPriorityLink holds the delay, the backlog and the loss of a link with one class ahead,
// or with a capacity, to its queues.
func checkPriorityLink(t *testing.T, s scenario.Scenario, delay float64) {
	t.Helper()
	const paths, lossPaths, lossSlots, warmUp = 4000, 60, 1500, 300
	queues := func(slots, paths int) (own, ahead, capacity [][]float64) {
		length := slots + int(delay) + 1
		constant := func(x float64) [][]float64 {
			return slices.Repeat([][]float64{slices.Repeat([]float64{x}, length)}, paths)
		}
		if s.ServiceVaries() {
			return pathsOf(t, s, 1, length, paths), constant(0), pathsOf(t, s.CapacityTrace(), 2, length, paths)
		}
		return pathsOf(t, s, 1, length, paths), pathsOf(t, s.Classes()[0], 2, length, paths), constant(s.Service)
	}
	check := func(name string, question scenario.Scenario, values []float64) {
		want, deviation := stat.MeanStdDev(values, nil)
		agree(t, name, resultOf(t, sim.Flatten(question)).Estimate, want, stat.StdErr(deviation, float64(len(values)))/want)
	}

	horizon := int(s.Horizon.Slots)
	own, ahead, capacity := queues(horizon, paths)
	waits, overflows := make([]float64, paths), make([]float64, paths)
	for i := range paths {
		var q testkit.PriorityQueues
		for k := range horizon {
			q.Serve(own[i][k], ahead[i][k], capacity[i][k])
		}
		if q.WaitsLonger(delay, ahead[i][horizon:], capacity[i][horizon:]) {
			waits[i] = 1
		}
		if q.Own > s.Buffer() {
			overflows[i] = 1
		}
	}
	check("delay", s.WithDelay(delay), waits)
	check("backlog", s, overflows)

	own, ahead, capacity = queues(warmUp+lossSlots, lossPaths)
	losses := make([]float64, lossPaths)
	for i := range losses {
		q := testkit.PriorityQueues{DropAt: s.Buffer()}
		for k := range warmUp + lossSlots {
			if lost := q.Serve(own[i][k], ahead[i][k], capacity[i][k]); k >= warmUp {
				losses[i] += lost / (lossSlots * s.ClassMean())
			}
		}
	}
	s.Loss = true
	check("loss", s, losses)
}

func TestEveryModelAgreesWithThePriorityQueues(t *testing.T) {
	traceSkipIfShort(t)
	forEachModel(t, func(t *testing.T, s scenario.Scenario) {
		mean, deviation := s.MeanRate(), math.Sqrt(s.TotalTraffic().Variance(1))
		// The other class is as large and as bursty, with a memory of a few slots.
		other := scenario.DefaultOf("ar1")
		other.Mean, other.Sigma, other.Slot, other.Unit = mean, min(deviation, mean/3), s.Slot, s.Unit
		for name, pair := range map[string][2]scenario.Scenario{"behind": {s, other}, "ahead": {s.WithTraffic(other.Traffic), s}} {
			t.Run(name, func(t *testing.T) {
				link, err := pair[0].WithService(2*mean + deviation).WithAhead(pair[1])
				if err != nil {
					t.Fatal(err)
				}
				checkPriorityLink(t, link, 2.5*deviation/mean)
			})
		}
		t.Run("capacity", func(t *testing.T) {
			capacity := scenario.DefaultOf(scenario.TraceModel)
			capacity.Trace = scenario.NewTraceFile(fadingCapacity(mean+deviation), "capacity.txt", nil)
			link, err := s.WithCapacity(capacity)
			if err != nil {
				t.Fatal(err)
			}
			checkPriorityLink(t, link, 2.5*deviation/mean)
		})
	})
}

// fadingCapacity has a given mean. It drops at once, now and then to nothing, and recovers slowly.
func fadingCapacity(mean float64) []float64 {
	shape := []float64{0, 0.5, 0.8, 1, 1.1, 1.2, 1.2, 0.6, 0.9, 1.1, 1.2, 1.2, 1.2, 1.2, 1.2, 1.3, 1.3}
	values := slices.Clone(shape)
	for i := range values {
		values[i] *= mean / stat.Mean(shape, nil)
	}
	return values
}

// BenchmarkPriority is the time of each reference to ±5%, and its ratio to that of the same classes
// first come, first served. The targets are 0.1 s and 4.
func BenchmarkPriority(b *testing.B) {
	for _, c := range referenceCases(b) {
		if c.Family != "priority" {
			continue
		}
		b.Run(c.Name, func(b *testing.B) {
			s := sim.Spec(c.scenario(b, "--precision 0.05"))
			firstCome := s.WithoutPriorities().WithService(s.TotalService())
			firstCome.ServiceTrace = scenario.Scenario{}.ServiceTrace
			var seconds [2]float64
			for b.Loop() {
				for i, link := range []*scenario.Scenario{&s, &firstCome} {
					link.Seed++
					seconds[i] += resultOf(b, sim.Flatten(*link)).Seconds
				}
			}
			b.ReportMetric(1000*seconds[0]/float64(b.N), "ms")
			b.ReportMetric(seconds[0]/seconds[1], "×first-come")
		})
	}
}
