package mixture_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/mginf"
	"github.com/burstlab/burstlab/sim/internal/model/onoff"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// model is a family's own model, which the tests also use as a bare source.
type model interface {
	traffic.Model
	traffic.Twistable
}

// pose reads a scenario from the flags that the reference cases are written in.
func pose(tb testing.TB, flags string) (model, traffic.Question) {
	tb.Helper()
	words := strings.Fields(flags)
	text := func(name string) string {
		if at := slices.Index(words, "--"+name); at >= 0 {
			return words[at+1]
		}
		return "0"
	}
	number := func(name string) float64 {
		x, err := strconv.ParseFloat(text(name), 64)
		if err != nil {
			tb.Fatal(err)
		}
		return x
	}
	law := func(name string) onoff.Law {
		l, err := onoff.ParseLaw(text(name))
		if err != nil {
			tb.Fatal(err)
		}
		return l
	}
	q := traffic.Question{Service: number("service"), Buffer: number("buffer"), DropAt: number("drop-at"),
		Horizon: int64(number("horizon")), Bias: 1, Precision: 0.05}
	if slices.Contains(words, "--per-source") {
		q.Service, q.Buffer = q.Service*number("sources"), q.Buffer*number("sources")
	}
	q.Loss = slices.Contains(words, "--loss")
	if q.Loss {
		q.DropAt = q.Buffer
	}
	if text("model") == "mginf" {
		return mginf.New(number("mean"), number("hurst"), number("r1")), q
	}
	return onoff.New(law("on"), law("off"), max(1, number("peak")), int64(number("sources"))), q
}

// references returns the cases of some families that on/off or M/G/∞ traffic feeds alone.
func references(tb testing.TB, families ...string) (cases []testkit.Reference) {
	tb.Helper()
	for _, c := range testkit.References(tb, "") {
		if slices.Contains(families, c.Family) &&
			(strings.HasPrefix(c.Args, "--model onoff") || strings.HasPrefix(c.Args, "--model mginf")) {
			cases = append(cases, c)
		}
	}
	if len(cases) == 0 {
		tb.Fatalf("no reference cases of %q", families)
	}
	return cases
}

// prepared is the family's own plan, with its bounds.
func prepared(tb testing.TB, m model, q traffic.Question) traffic.Plan {
	tb.Helper()
	plan, err := m.Prepare(tb.Context(), mixture.Name, q)
	if err != nil {
		tb.Fatal(err)
	}
	return plan
}

// outcome is a run with its plan's conclusions.
type outcome struct {
	estimate.Summary
	traffic.Findings
}

// run goes to a precision on one worker, or to a coarser one under -short.
func run(tb testing.TB, plan traffic.Plan, precision float64) outcome {
	tb.Helper()
	const coarsest = 0.15
	if testing.Short() {
		precision = math.Max(precision, coarsest)
	}
	return runTo(tb, plan, estimate.Goal{Seed: 1, Precision: precision})
}

func runTo(tb testing.TB, plan traffic.Plan, goal estimate.Goal) outcome {
	tb.Helper()
	goal.Workers = 1
	summary, _, err := estimate.Run(tb.Context(), plan.Plan, goal)
	if err != nil {
		tb.Fatal(err)
	}
	o := outcome{Summary: summary}
	if plan.Review != nil {
		o.Findings = plan.Review(summary)
	}
	o.Warnings = plan.Warnings.With(o.Warnings...)
	return o
}

// logMean returns the logarithm of a sample's mean, and its relative standard error.
func logMean(sample []float64) (log, relativeError float64) {
	mean, deviation := stat.MeanStdDev(sample, nil)
	return math.Log(mean), stat.StdErr(deviation, float64(len(sample))) / mean
}
