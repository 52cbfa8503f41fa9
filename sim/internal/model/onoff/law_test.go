package onoff

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/random"
)

func lawOf(tb testing.TB, text string) Law {
	tb.Helper()
	law, err := ParseLaw(text)
	if err != nil {
		tb.Fatalf("%s: %v", text, err)
	}
	return law
}

func TestLawsAreReadLooselyAndWrittenCanonically(t *testing.T) {
	for text, want := range map[string]string{
		" Pareto : MEAN = 5 , alpha=2.50": "pareto:alpha=2.5,mean=5",
		"pareto(alpha=2.5 scale=6.707)":   "pareto:alpha=2.5,scale=6.707",
		"weibull:shape=.4,rate=0.7688":    "weibull:shape=0.4,rate=0.7688",
		"geometric:mean=1":                "geometric:mean=1",
		"zeta:rho=1.1":                    "zeta:rho=1.1",
	} {
		if law := lawOf(t, text); law.String() != want || lawOf(t, want) != law {
			t.Errorf("%q reads as %s, want %s", text, law, want)
		}
	}
}

func TestBadLawsAreExplained(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "is not a law",
		"poisson:mean=3":                "is not a law",
		"pareto:alpha=1,mean=5":         "infinite mean",
		"pareto:alpha=0.8":              "infinite mean",
		"zeta:rho=0.9":                  "infinite mean",
		"pareto:mean=5":                 "needs alpha",
		"pareto:alpha=2":                "needs its mean",
		"pareto:alpha=2,mean=5,scale=1": "not both",
		"pareto:alpha=2,scale=-1":       "scale -1",
		"pareto:alpha=99,mean=5":        "at most 50",
		"zeta:rho=2,mean=5":             `has no "mean"`,
		"geometric:5":                   "not key=value",
		"geometric:mean=0.5":            "mean 0.5",
		"geometric:mean=nan":            "not a finite number",
		"geometric:mean=2,mean=3":       "twice",
		"weibull:shape=0,mean=5":        "shape 0",
		"weibull:shape=10,rate=1e90":    "has a mean of 1 ",
		"weibull:shape=0.05,rate=1e-9":  "has a mean of",
	} {
		var refusal *input.Error
		if _, err := ParseLaw(text); !errors.As(err, &refusal) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want a refusal with %q", text, err, want)
		}
	}
}

func TestMeansMatchKnownValues(t *testing.T) {
	for _, c := range []struct {
		text            string
		mean, tolerance float64
	}{
		{"pareto:alpha=2.5,scale=6.707", 5.0022174, 1e-6}, // by direct summation
		{"weibull:shape=0.4,rate=0.7688", 5.0020055, 1e-6},
		{"pareto:alpha=2,scale=1", math.Pi * math.Pi / 6, 1e-12},
		{"weibull:shape=1,rate=0.001", -1 / math.Expm1(-0.001), 1e-8},
		{"zeta:rho=3", 1.2020569031595943 * 90 / math.Pow(math.Pi, 4), 1e-12},
	} {
		if got := lawOf(t, c.text).Mean(); math.Abs(got-c.mean) > c.tolerance {
			t.Errorf("%s has mean %.12g, want %.12g", c.text, got, c.mean)
		}
	}
}

func TestTablesAddUpToTheMeanAskedFor(t *testing.T) {
	for _, shape := range []string{"pareto:alpha=1.01", "pareto:alpha=50", "weibull:shape=0.05", "weibull:shape=0.7", "weibull:shape=10"} {
		for _, mean := range []string{"1.001", "5", "3000", "1e9"} {
			law := lawOf(t, shape+",mean="+mean)
			if got := newPeriods(law).meanExcesses[0]; math.Abs(got/law.Mean()-1) > 1e-8 {
				t.Errorf("%s sums to %.12g", law, got)
			}
		}
	}
}

func TestKnobsGiveShortLaws(t *testing.T) {
	check := func(law Law, err error, want string) {
		t.Helper()
		if err != nil || law != lawOf(t, want) {
			t.Errorf("got %s and %v, want %s", law, err, want)
		}
	}
	law, err := lawOf(t, "geometric:mean=5").WithHurst(0.1 + 0.7)
	check(law, err, "pareto:alpha=1.4,mean=5")
	if h, longRange := law.Hurst(); h != 0.8 || !longRange {
		t.Errorf("%s has H = %v, %v", law, h, longRange)
	}
	law, err = law.WithMean(7)
	check(law, err, "pareto:alpha=1.4,mean=7")
	law, err = lawOf(t, "zeta:rho=3").WithHurst(0.95)
	check(law, err, "zeta:rho=1.1")
	law, err = law.WithMean(20)
	if err != nil || math.Abs(law.Mean()-20) > 1e-3 {
		t.Errorf("zeta of mean 20 is %s, of mean %g: %v", law, law.Mean(), err)
	}
	law = lawOf(t, "geometric:mean=5")
	for _, want := range []string{"pareto:alpha=2.5,mean=5", "weibull:shape=0.4,mean=5", "zeta:rho=1.142", "geometric:mean=5"} {
		next := NextKind(law, 1)
		check(next, nil, want)
		check(NextKind(next, -1), nil, law.String())
		law = next
	}
}

// The ages reach past the tables, where draws come from the quantile functions.
func TestDrawsFollowTheSurvivalFunction(t *testing.T) {
	const draws = 4000
	rng := random.New(1, 0)
	for _, text := range []string{"geometric:mean=9000", "pareto:alpha=1.5,mean=5", "weibull:shape=0.2,mean=50", "zeta:rho=1.1"} {
		p := newPeriods(lawOf(t, text))
		for name, l := range map[string]*lifetime{"whole": &p.whole, "residual": &p.residual} {
			for _, age := range []int64{0, 7, 6000, 20000} {
				rng.Seed(1, uint64(age))
				blockEnd, beyond := 2*age+1, 0.0
				for range draws {
					if l.invert(rng.Float64()*l.survival(age)) > blockEnd {
						beyond++
					}
				}
				want := l.survival(blockEnd) / l.survival(age)
				if math.Abs(beyond/draws-want) > 4*math.Sqrt(want*(1-want)/draws) {
					t.Errorf("%s, %s: P(> %d | > %d) = %g, want %g", text, name, blockEnd, age, beyond/draws, want)
				}
			}
			for _, k := range []int64{1, 100, maxTabulated, maxTabulated + 1, 50000} {
				if got := l.invert((l.survival(k-1) + l.survival(k)) / 2); got != k {
					t.Errorf("%s, %s: the middle of length %d inverts to %d", text, name, k, got)
				}
			}
		}
	}
}
