package superposition

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/empirical"
	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/model/mginf"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// overShifts is the exact answer for two copies: the mean over their shifts of the replay of their sum.
func overShifts(tb testing.TB, values []float64, q traffic.Question) (answer float64) {
	tb.Helper()
	for shift := range values {
		both := make([]float64, len(values))
		for i := range both {
			both[i] = values[i] + values[(i+shift)%len(values)]
		}
		plan, _, err := empirical.New(empirical.NewSeries(both), 1).Exact(tb.Context(), q)
		if err != nil {
			tb.Fatal(err)
		}
		answer += math.Exp(plan.LogLower) / float64(len(values))
	}
	return answer
}

func TestTwoCopiesAgreeWithEveryPairOfStarts(t *testing.T) {
	values := sawtooth(400)
	for _, q := range []traffic.Question{
		{Service: 24, Buffer: 60}, {Service: 24, Buffer: 40, Horizon: 6}, {Service: 22, Buffer: 25, DropAt: 30},
		{Service: 22, Buffer: 50, DropAt: 50, Loss: true},
	} {
		q.Precision = 0.05
		want := overShifts(t, values, q)
		for _, m := range []traffic.Model{New(copiesOf(values, 2)), New(copiesOf(values, 1), copiesOf(values, 1))} {
			got, plan := estimateOf(t, m, mixture.Name, q)
			testkit.Agree(t, fmt.Sprintf("%+v", q), got, math.Log(want), 0)
			if math.Log(want) < plan.LogLower || math.Log(want) > plan.LogUpper {
				t.Errorf("%+v: log P = %.2f is outside its bounds %v", q, math.Log(want), plan.Bounds)
			}
		}
		// Otherwise the test could not tell which way the trace is read.
		backwards := slices.Clone(values)
		slices.Reverse(backwards)
		if q.DropAt > 0 && !q.Loss && math.Abs(overShifts(t, backwards, q)/want-1) < 0.15 {
			t.Errorf("%+v: the reversed trace gives much the same", q)
		}
	}
}

func TestOneLongBurstAmongSpikesIsCountedAndWarnedOf(t *testing.T) {
	values := make([]float64, 1500)
	for i := range values {
		if i < 100 {
			values[i] = 16
		} else if i%7 == 0 && i > 150 {
			values[i] = 30
		}
	}
	values[700] = 130
	q := traffic.Question{Service: 30, Buffer: 125, Precision: 0.1}
	got, plan := estimateOf(t, New(copiesOf(values, 2)), mixture.Name, q)
	testkit.Agree(t, "P", got, math.Log(overShifts(t, values, q)), 0)
	if !plan.Warnings.Has(warn.CodeFewTraceBursts) {
		t.Errorf("the warnings are %v", plan.Warnings)
	}
}

func TestManyBurstsRaiseNoWarning(t *testing.T) {
	m := New(copiesOf(sawtooth(20_000), 30))
	plan, err := m.Prepare(t.Context(), mixture.Name, traffic.Question{Service: 1.8 * m.Mean(), Buffer: 200, Bias: 1})
	if err != nil || len(plan.Warnings) > 0 || !slices.Contains(plan.Notes, TraceNote) {
		t.Errorf("the plan has warnings %v and notes %q, %v", plan.Warnings, plan.Notes, err)
	}
}

// timeAverage feeds the queue with each class's own generator, apart from this
// package's code. It returns the share of slots above the level, or the fraction lost.
func timeAverage(t *testing.T, classes []Class, q traffic.Question) (mean, relativeError float64) {
	t.Helper()
	const paths, slots = 48, 1 << 13
	work, part := make([][]float64, paths), make([]float64, slots)
	for c, class := range classes {
		newGenerator, err := class.Generators(t.Context(), slots)
		if err != nil {
			t.Fatal(err)
		}
		g := newGenerator()
		for i := range work {
			rng := random.New(uint64(c), uint64(i))
			g.Start(rng)
			g.Next(rng, part)
			if work[i] == nil {
				work[i] = make([]float64, slots)
			}
			floats.Add(work[i], part)
		}
	}
	values := make([]float64, paths)
	for i, path := range work {
		values[i] = float64(queue.Replay(t.Context(), path, q.Service, math.Inf(1), q.Buffer).Above[0]) / slots
		if q.Loss {
			values[i] = queue.Replay(t.Context(), path, q.Service, q.DropAt).Lost / slots / sum[Class](classes).Mean()
		}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return mean, deviation / mean / math.Sqrt(paths)
}

func TestDifferentFamiliesAgreeWithCrudeSimulation(t *testing.T) {
	if testing.Short() {
		t.Skip("it simulates a million slots")
	}
	trace, sources, noise := copiesOf(sawtooth(3000), 2), geometricSources(t, 30), gaussian.FGN(20, 4, 0.6)
	for name, classes := range map[string][]Class{
		"trace, on/off and fGn": {trace, sources, noise},
		"with M/G/∞ and AR(1)":  {mginf.New(15, 0.6, 0.5), noise, trace, gaussian.AR1(5, 2, 0.7), sources},
		"a mapped marginal":     {trace, sources, mginf.NewMapped(20, 5, 0.6, 0.5, "gamma")},
	} {
		m := New(classes...)
		unbounded := traffic.Question{Service: m.Mean() + 11, Buffer: 25, Precision: 0.08}
		loss := unbounded
		loss.DropAt, loss.Loss = loss.Buffer, true
		cases := map[string]traffic.Question{mixture.Crude: unbounded}
		if Forwards(classes...).MaxTwistSlots() > 0 {
			want, wantError := timeAverage(t, classes, loss)
			got, _ := estimateOf(t, m, mixture.Name, loss)
			testkit.Agree(t, name+", loss", got, math.Log(want), wantError)
			cases[mixture.Name] = unbounded
		}
		want, wantError := timeAverage(t, classes, unbounded)
		for estimator, q := range cases {
			got, _ := estimateOf(t, m, estimator, q)
			testkit.Agree(t, name+", "+estimator, got, math.Log(want), wantError)
		}
	}
}

func TestTheMixReferences(t *testing.T) {
	for _, c := range referenceCases(t) {
		if c.trace == "" {
			c.question.Precision = 0.05
			got, _ := estimateOf(t, New(c.classes(nil)...), c.estimator, c.question)
			testkit.Agree(t, c.Name, got, math.Log(c.P), c.RelativeStdError)
		}
	}
}

func TestTheWorkUnitOfASumDividesEveryClass(t *testing.T) {
	for want, other := range map[float64]Class{2: copiesOf([]float64{0, 10}, 1), 1: geometricSources(t, 1), 0: gaussian.FGN(0, 1, 0.7)} {
		if s := Forwards(copiesOf([]float64{4, 12}, 1), other); s.WorkUnit() != want {
			t.Errorf("the work unit is %g, want %g", s.WorkUnit(), want)
		}
	}
}

func TestSetUpStopsWhenCancelled(t *testing.T) {
	values, q := sawtooth(300), traffic.Question{Service: 45, Buffer: 30, Bias: 1, Horizon: 12}
	testkit.StopsWhereverCancelled(t, "Prepare", func(ctx context.Context) error {
		_, err := New(copiesOf(values, 3), gaussian.FGN(5, 1, 0.7)).Prepare(ctx, mixture.Name, q)
		return err
	})
}
