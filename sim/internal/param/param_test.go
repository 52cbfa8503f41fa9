package param

import (
	"math"
	"slices"
	"testing"
)

func TestStepsVisitRoundValuesBothWays(t *testing.T) {
	for name, c := range map[string]struct {
		step   Stepper
		values []float64
	}{
		"hundredths":   {By(0.01), []float64{0.69, 0.7, 0.71}},
		"tenths":       {ByTenths, []float64{9, 9.5, 10, 11}},
		"past 2 and 5": {ByTenths, []float64{1.9, 2, 2.2, 2.4}},
		"whole":        {ByWholeTenths, []float64{1, 2, 3}},
		"large whole":  {ByWholeTenths, []float64{480, 500, 550}},
		"1, 2, 5":      {By125, []float64{0.01, 0.02, 0.05, 0.1, 0.2}},
		"decades":      {ByDecades, []float64{1e-9, 1e-8, 1e-7}},
	} {
		for i := range len(c.values) - 1 {
			low, high := c.values[i], c.values[i+1]
			if up, down := Tidy(c.step(low, 1)), Tidy(c.step(high, -1)); up != high || down != low {
				t.Errorf("%s: %g steps up to %g, and %g down to %g", name, low, up, high, down)
			}
		}
	}
}

func TestNumbersAsText(t *testing.T) {
	for _, c := range [][2]string{
		{Exact(0.001), "0.001"}, {Exact(1e9), "1e+09"}, {Short(12345.6), "12346"}, {Short(1.23456), "1.235"}, {Percent(0.015), "1.5%"},
		{FromLog(math.Log(0.5), 3), "0.500"}, {FromLog(math.Log(2.5e-4), 2), "2.5e-04"},
		{FromLog(math.Log(2)-500*math.Ln10, 2), "2.0e-500"},
		{FromLog(math.Log(9.99)-500*math.Ln10, 2), "1.0e-499"}, {FromLog(math.Inf(-1), 3), "0"}, {FromLog(math.NaN(), 3), "none"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

func TestRanges(t *testing.T) {
	closed, open, whole := Range{Low: 1, High: 3}, Range{Low: 1, High: 3, Open: true}, Range{Low: 1, High: 3, Whole: true}
	for x, want := range map[float64][3]bool{0.9: {}, 1: {true, false, true}, 1.5: {true, true, false},
		3: {true, false, true}, 3.1: {}, math.NaN(): {}} {
		if got := [3]bool{closed.Check("x", x) == nil, open.Check("x", x) == nil, whole.Check("x", x) == nil}; got != want {
			t.Errorf("%g is accepted by %v, want %v", x, got, want)
		}
	}
}

func TestNearestForgivesSlipsButNotOtherWords(t *testing.T) {
	for misspelt, want := range map[string]string{"hurts": "hurst", "Buff": "buffer", "drop_at": "drop-at",
		"bufer": "buffer", "weather": "", "x": ""} {
		if got := Nearest(misspelt, []string{"hurst", "buffer", "drop-at"}); got != want {
			t.Errorf("%q suggests %q, want %q", misspelt, got, want)
		}
	}
}

func TestTuplesWithADecimalComma(t *testing.T) {
	if got, ok := ParseTuples("0,9:1; 0,5:2", 2); !ok || FormatTuples(got) != "0.9:1,0.5:2" || !slices.Equal(got[1], []float64{0.5, 2}) {
		t.Errorf("got %v", got)
	}
	for _, text := range []string{"1:2:3", "1:2ms", "1:x", ""} {
		if _, ok := ParseTuples(text, 2); ok {
			t.Errorf("%q was accepted", text)
		}
	}
}
