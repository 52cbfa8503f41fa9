package presets_test

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
)

// allowedErrors is the number of standard errors by which a result may miss.
const allowedErrors = 4

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("it simulates")
	}
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func setupOf(t *testing.T, name string) sim.Setup {
	t.Helper()
	return must(presets.Find(name))(t).Setup
}

func with(t *testing.T, s sim.Scenario, key, value string) sim.Scenario {
	t.Helper()
	return must(s.Apply(map[string]string{key: value}))(t)
}

func run(t *testing.T, s sim.Scenario) sim.Result {
	t.Helper()
	return must(sim.Run(t.Context(), s, sim.Options[sim.Result]{}))(t)
}

func paths(t *testing.T, s sim.Scenario) sim.Paths {
	t.Helper()
	return must(sim.DrawPaths(t.Context(), s, 1))(t)
}

func survey(t *testing.T, s sim.Scenario) sim.Survey {
	t.Helper()
	return must(sim.SurveyModel(t.Context(), s))(t)
}

func allocation(t *testing.T, s sim.Scenario, held bool) sim.Allocation {
	t.Helper()
	return must(sim.Allocate(t.Context(), s, held, sim.Options[sim.Allocation]{}))(t)
}

// sizing meets the target that the lessons use.
func sizing(t *testing.T, s sim.Scenario, solve string) sim.Sizing {
	t.Helper()
	return must(sim.Size(t.Context(), s, must(sim.ParseMagnitude("1e-6"))(t), solve, sim.Options[sim.Sizing]{}))(t)
}

// curves runs a setup's sweep, and returns its points curve by curve.
func curves(t *testing.T, u sim.Setup) (all [][]sim.Point) {
	t.Helper()
	points := must(sim.Sweep(t.Context(), u.Scenario, u.Sweep, sim.Shard{}, sim.Options[sim.Series]{}))(t).Points
	for i, p := range points {
		if i == 0 || p.Curve != points[i-1].Curve {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], p)
	}
	return all
}

// measured is a value with its standard error.
type measured struct{ value, stdError float64 }

func exactly[T ~float64](value T) measured { return measured{value: float64(value)} }

func probability(e sim.Estimate) measured {
	return measured{e.P.Float64(), e.P.Float64() * float64(e.RelativeStdError)}
}

func solved(z sim.Sizing) measured {
	return measured{float64(z.Value), float64(z.CI[1]-z.CI[0]) / (2 * 1.96)}
}

func at(t *testing.T, curve []sim.Point, x sim.Number) measured {
	t.Helper()
	i := slices.IndexFunc(curve, func(p sim.Point) bool { return p.X == x })
	if i < 0 {
		t.Fatalf("the curve has no point at %v", x)
	}
	return probability(curve[i].Estimate)
}

func (m measured) over(other measured) measured {
	ratio := m.value / other.value
	return measured{ratio, ratio * math.Hypot(m.stdError/m.value, other.stdError/other.value)}
}

func (m measured) percent() measured { return m.over(exactly(0.01)) }

func (m measured) root() measured {
	return measured{math.Sqrt(m.value), m.stdError / (2 * math.Sqrt(m.value))}
}

func (m measured) decades() measured {
	return measured{math.Log10(m.value), m.stdError / m.value / math.Ln10}
}

func (m measured) near(value, room float64) bool {
	return math.Abs(m.value-value) <= room+allowedErrors*m.stdError
}

func (m measured) above(limit float64) bool { return m.value-allowedErrors*m.stdError > limit }

func (m measured) below(limit float64) bool { return m.value+allowedErrors*m.stdError < limit }

var numeral = regexp.MustCompile(`-?\d+(\.\d+)?(e-?\d+)?`)

// wantQuoted checks that the text has the figure, and that the figure is the
// measured value, rounded to the digits that it shows.
func wantQuoted(t *testing.T, text, figure string, got measured) {
	t.Helper()
	if !slices.Contains(numeral.FindAllString(strings.ReplaceAll(text, "−", "-"), -1), figure) {
		t.Errorf("%q does not say %s", text, figure)
	}
	digits, power, _ := strings.Cut(figure+"e0", "e")
	power, _, _ = strings.Cut(power, "e")
	_, decimals, _ := strings.Cut(digits, ".")
	rounding := math.Pow10(must(strconv.Atoi(power))(t)-len(decimals)) / 2
	if !got.near(must(strconv.ParseFloat(figure, 64))(t), rounding) {
		t.Errorf("the text says %s, but it is %.4g ± %.2g: %q", figure, got.value, got.stdError, text)
	}
}
