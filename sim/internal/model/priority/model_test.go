package priority

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/empirical"
	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/model/mginf"
	"github.com/burstlab/burstlab/sim/internal/model/superposition"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// sawtooth is a trace whose bursts rise at once and die away slowly, so that it differs from its reverse.
func sawtooth(slots int) *empirical.Series {
	rng, values, level := rand.New(rand.NewPCG(3, 4)), make([]float64, slots), 0.0
	for i := range values {
		level *= 0.8
		if rng.IntN(15) == 0 {
			level += 8 + 12*rng.Float64()
		}
		values[i] = math.Round(level) + float64(rng.IntN(3))
	}
	return empirical.NewSeries(values)
}

func level(classes ...superposition.Class) Level { return Level{Name: "level", Classes: classes} }

func behind(own, ahead superposition.Class) *Model {
	return New(Link{Own: level(own), Ahead: []Level{level(ahead)}})
}

func delay(service, slots float64) traffic.Question {
	return traffic.Question{Service: service, Buffer: service * slots, AsksDelay: true, Delay: slots}
}

func loss(service, buffer float64) traffic.Question {
	return traffic.Question{Service: service, Buffer: buffer, DropAt: buffer, Loss: true}
}

// estimateOf runs an estimator to a precision, on one processor.
func estimateOf(tb testing.TB, m traffic.Model, estimator string, q traffic.Question, precision float64) estimate.Value {
	tb.Helper()
	q.Bias, q.Precision = 1, precision
	plan, err := m.Prepare(tb.Context(), estimator, q)
	if err != nil {
		tb.Fatal(err)
	}
	summary, _, err := estimate.Run(tb.Context(), plan.Plan, estimate.Goal{Seed: q.Seed, Workers: 1, Precision: precision})
	if err != nil {
		tb.Fatal(err)
	}
	return summary.Value
}

// forward answers a steady question by running the queues over long paths. It returns the
// answer's logarithm and its relative standard error.
func forward(tb testing.TB, link Link, q traffic.Question, paths int) (log, relativeError float64) {
	tb.Helper()
	const warmUp, watched, future = 200, 4000, 64
	draw := func(source traffic.Source, seed uint64) [][]float64 {
		work, err := superposition.Typical(tb.Context(), source, warmUp+watched+future, seed, paths)
		if err != nil {
			tb.Fatal(err)
		}
		return work
	}
	own := superposition.New(link.Own.Classes...)
	ownWork, aheadWork := draw(own, 1), slices.Repeat([][]float64{make([]float64, warmUp+watched+future)}, paths)
	capacity := slices.Repeat([][]float64{slices.Repeat([]float64{q.Service}, warmUp+watched+future)}, paths)
	if len(link.Ahead) > 0 {
		aheadWork = draw(superposition.New(link.Ahead[0].Classes...), 2)
	}
	if link.Capacity != nil {
		capacity = draw(empirical.New(link.Capacity, 1), 3)
	}
	answers := make([]float64, paths)
	for i := range answers {
		queues := testkit.PriorityQueues{DropAt: q.DropAt}
		for k := range warmUp + watched {
			lost := queues.Serve(ownWork[i][k], aheadWork[i][k], capacity[i][k])
			switch {
			case k < warmUp:
			case q.Loss:
				answers[i] += lost / (watched * own.Mean())
			case q.AsksDelay && queues.WaitsLonger(q.Delay, aheadWork[i][k+1:], capacity[i][k+1:]), !q.AsksDelay && queues.Own > q.Buffer:
				answers[i] += 1.0 / watched
			}
		}
	}
	mean, deviation := stat.MeanStdDev(answers, nil)
	return math.Log(mean), stat.StdErr(deviation, float64(paths)) / mean
}

func TestSteadyAnswersAgreeWithTheQueuesRunForward(t *testing.T) {
	trace := sawtooth(3000)
	smooth, small := gaussian.AR1(10, 3, 0.7), gaussian.AR1(1, 0.2, 0.5)
	links := map[string]struct {
		Link
		service, buffer float64
	}{
		"behind a trace":     {Link{Own: level(smooth), Ahead: []Level{level(empirical.New(trace, 2))}}, 32, 40},
		"starved":            {Link{Own: level(small), Ahead: []Level{level(smooth)}}, 14, 8},
		"one copy each":      {Link{Own: level(empirical.New(trace, 1)), Ahead: []Level{level(empirical.New(trace, 1))}}, 20, 30},
		"capacity":           {Link{Own: level(small), Capacity: trace}, trace.Mean(), 3},
		"capacity and ahead": {Link{Own: level(small), Ahead: []Level{level(small)}, Capacity: trace}, trace.Mean(), 10},
	}
	for name, c := range links {
		full := traffic.Question{Service: c.service, Buffer: 0.8 * c.buffer, DropAt: c.buffer}
		for kind, q := range map[string]traffic.Question{
			"no wait": delay(c.service, 0), "short delay": delay(c.service, 0.3), "long delay": delay(c.service, 6.5),
			"backlog": {Service: c.service, Buffer: c.buffer}, "finite backlog": full, "loss": loss(c.service, c.buffer),
		} {
			want, wantError := forward(t, c.Link, q, 40)
			testkit.Agree(t, name+", "+kind, estimateOf(t, New(c.Link), mixture.Name, q, 0.06), want, wantError)
		}
	}
}

func TestAnOverloadedOwnBufferLosesWhatTheQueuesDo(t *testing.T) {
	link, q := Link{Own: level(gaussian.AR1(10, 3, 0.7)), Ahead: []Level{level(empirical.New(sawtooth(3000), 2))}}, loss(18, 25)
	want, wantError := forward(t, link, q, 20)
	testkit.Agree(t, "loss", estimateOf(t, New(link), mixture.Name, q, 0.05), want, wantError)
}

// With independent normal slots and a queue that seldom outlasts one, a wait above d < 1 is
// one normal variate above a level: all the work of the latest slot, and d times the next one's ahead.
func TestARareFractionalDelayIsANormalTail(t *testing.T) {
	const service, slots = 260, 0.2
	m := behind(gaussian.FGN(10, 2, 0.5), gaussian.FGN(100, 20, 0.5))
	want := estimate.LogNormalTail((service*(1+slots) - 110 - 100*slots) / math.Sqrt(2*2+20*20*(1+slots*slots)))
	testkit.Agree(t, "delay", estimateOf(t, m, mixture.Name, delay(service, slots), 0.03), want, 0)
}

// unstrided hides a class's ability to be drawn in strides.
type unstrided struct{ traffic.Twistable }

func (unstrided) NonNegative() bool { return false }

func TestStridesKeepTheAnswer(t *testing.T) {
	own, ahead := gaussian.FGN(10, 2, 0.85), gaussian.FGN(100, 20, 0.9)
	for _, q := range []traffic.Question{delay(135, 100), {Service: 135, Buffer: 1500}} {
		q.Precision = 0.1
		if plan, err := behind(own, ahead).Prepare(t.Context(), mixture.Name, q); err != nil || plan.Stride < 2 {
			t.Fatalf("the stride is %d (%v)", plan.Stride, err)
		}
		want := estimateOf(t, behind(own, unstrided{ahead}), mixture.Name, q, 0.1)
		testkit.Agree(t, "in strides", estimateOf(t, behind(own, ahead), mixture.Name, q, 0.1), want.Log, want.RelativeError)
	}
}

// untwistable hides a class's twists.
type untwistable struct{ superposition.Class }

func TestAClassWithoutTwistsIsSimulatedPlainly(t *testing.T) {
	link := Link{Own: level(gaussian.AR1(10, 3, 0.7)), Ahead: []Level{level(untwistable{gaussian.AR1(10, 3, 0.7)})}}
	for _, q := range []traffic.Question{delay(24, 1.5), {Service: 24, Buffer: 15}, loss(24, 10)} {
		want, wantError := forward(t, link, q, 20)
		testkit.Agree(t, "crude", estimateOf(t, New(link), mixture.Crude, q, 0.1), want, wantError)
	}
	if _, err := New(link).Prepare(t.Context(), mixture.Name, delay(24, 1)); err == nil {
		t.Error("the mixture accepts a class that cannot be twisted")
	}
}

func TestTrafficThatCannotQueueHasAnAnswerOfZero(t *testing.T) {
	trace := sawtooth(500)
	m := behind(empirical.New(trace, 1), empirical.New(trace, 2))
	for _, q := range []traffic.Question{delay(3*trace.Peak(), 0.5), {Service: 3 * trace.Peak()}} {
		plan, err := m.Prepare(t.Context(), mixture.Name, q)
		if err != nil || !plan.Exact || !math.IsInf(plan.LogUpper, -1) {
			t.Errorf("exact %v, at most %g (%v)", plan.Exact, math.Exp(plan.LogUpper), err)
		}
	}
}

func TestNoFirstComeBoundIsGiven(t *testing.T) {
	m := behind(mginf.New(5, 0.7, 0.5), gaussian.FGN(10, 2, 0.7))
	for _, q := range []traffic.Question{delay(25, 3), {Service: 25, Buffer: 30}, loss(14, 30)} {
		q.Bias = 1
		plan, err := m.Prepare(t.Context(), mixture.Name, q)
		if err != nil || plan.Bounds != mixture.NoLimits().Bounds || !slices.Contains(plan.Notes, noBoundsNote) {
			t.Errorf("the bounds are %v, with the notes %q (%v)", plan.Bounds, plan.Notes, err)
		}
	}
}

func TestPathsShowEveryLevelThroughAnOverflow(t *testing.T) {
	voice, video, data := gaussian.FGN(10, 2, 0.6), empirical.New(sawtooth(3000), 4), gaussian.FGN(10, 3, 0.7)
	m := New(Link{Own: level(data), Ahead: []Level{level(voice), level(video)}})
	for _, q := range []traffic.Question{delay(60, 7.5), {Service: 60, Buffer: 150}} {
		paths, err := m.Paths(t.Context(), q, 1, 3)
		if err != nil || len(paths.Overflowing) != 3 || len(paths.Insets) != 1 || len(paths.Insets[0].Curves) != 3 {
			t.Fatalf("%d overflows and the insets %v (%v)", len(paths.Overflowing), paths.Insets, err)
		}
		for i, path := range paths.Overflowing {
			if floats.Max(path) <= q.Buffer || floats.Max(paths.Typical[i]) > q.Buffer {
				t.Errorf("an overflow of %g peaks at %g, and a typical path at %g",
					q.Buffer, floats.Max(path), floats.Max(paths.Typical[i]))
			}
		}
		if first := paths.Insets[0].Curves[len(paths.Insets[0].Curves)-1].Y; floats.Max(first) != 0 {
			t.Errorf("the first level, which never fills the link, has a backlog of %g", floats.Max(first))
		}
	}
}

func TestWaitsAreThoseOfTheWorkServed(t *testing.T) {
	// 6 units wait after the first slot. The next slots leave 1, 0 and then 4 each.
	got := waits([]float64{8, 0}, []float64{2, 3, 4, 0, 0, 0}, 4)
	if want := []float64{0, 3.25, 2.25}; !slices.Equal(got, want) {
		t.Errorf("the waits are %v, want %v", got, want)
	}
}

func TestSetUpStopsWhenCancelled(t *testing.T) {
	m := behind(gaussian.FGN(1, 0.2, 0.6), mginf.New(20, 0.7, 0.5))
	for _, q := range []traffic.Question{delay(40, 2.5), loss(40, 10)} {
		q.Bias = 1
		testkit.StopsWhereverCancelled(t, "Prepare", func(ctx context.Context) error {
			_, err := m.Prepare(ctx, mixture.Name, q)
			return err
		})
	}
}
