package report

import (
	"math"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

func TestTicksAreRound(t *testing.T) {
	for want, a := range map[string]Axis{
		"0 20 40 60 80 100":                  {Min: 3, Max: 97},
		"-0.2 -0.1 0 0.1 0.2":                {Min: -0.15, Max: 0.2},
		"0 50k 100k 150k":                    {Max: 150e3},
		"1e-9 1e-8 1e-7 1e-6":                {Min: -8.5, Max: -6, Log: true},
		"10 20 50 100":                       {Min: 1, Max: 2, Log: true},
		"5.0e-4 5.1e-4 5.2e-4 5.3e-4 5.4e-4": {Min: math.Log10(5.01e-4), Max: math.Log10(5.39e-4), Log: true},
		"1e-600 1e-400 1e-200 1":             {Min: -520, Log: true},
	} {
		var labels []string
		for _, tick := range a.Ticks(5) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%+v has ticks %s, want %s", a, got, want)
		}
	}
}

func TestAnEstimateShowsTheDigitsItHasEarned(t *testing.T) {
	for halfWidth, want := range map[sim.Number]string{0.3: "5.1e-04 ± 30%", 0.009: "5.12e-04 ± 0.90%", 0.0004: "5.1234e-04 ± 0.040%"} {
		if got := Brief(sim.Estimate{P: sim.Pow10(math.Log10(5.12341e-4)), HalfWidth: halfWidth}); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestASCII(t *testing.T) {
	if got := ASCII("╭ μ nμt ± 1% ≤ 2× … 世╮"); got != "+ mu n mu t +- 1% <= 2x ... ?+" {
		t.Errorf("got %s", got)
	}
}

func TestNumbersInWords(t *testing.T) {
	for _, c := range [][2]string{
		{Count(-123), "-123"}, {Count(-1234), "-1,234"}, {Count(999), "999"}, {Count(math.MinInt64), "-9,223,372,036,854,775,808"},
		{Seconds(0.0123), "12 ms"}, {Seconds(0.9996), "1.0 s"}, {Seconds(46.4), "46 s"}, {Seconds(600), "10 min"},
		{Seconds(5 * 3600), "5 h"}, {Seconds(10 * 86400), "10 days"}, {Seconds(1e9), "32 years"},
		{Percent(0.0996), "10%"}, {Percent(0.00994), "0.99%"}, {Percent(0.0099501), "1.0%"},
		{Times(magnitudeOf(84321)), "84,000×"}, {Times(magnitudeOf(3.21)), "3.2×"},
		{Times(magnitudeOf(7.53e8)), "750 million×"},
		{Gain(magnitudeOf(200)), "200× fewer replications than crude"}, {Gain(magnitudeOf(0.25)), "4.0× more replications than crude"},
		{Gain(magnitudeOf(0.99)), "as many replications as crude"}, {Gain(magnitudeOf(0)), ""},
		{Bounds(magnitudeOf(0.02), magnitudeOf(0.5)), "0.020 ≤ P ≤ 0.50"}, {Bounds(magnitudeOf(0.02), magnitudeOf(1)), "P ≥ 0.020"},
		{Bounds(magnitudeOf(0), magnitudeOf(0.5)), "P ≤ 0.50"}, {Bounds(magnitudeOf(0), magnitudeOf(1)), ""},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestMeaningSaysWhatTheNumberIs(t *testing.T) {
	for _, c := range []struct {
		settings string
		log10P   float64
		want     string
	}{
		{"", math.Log10(5.38e-4), "The queue is above 50 in about 1 slot of 1,900."},
		{"", math.Log10(0.34), "The queue is above 50 in about 34% of slots."},
		{"", math.Log10(0.0999), "The queue is above 50 in about 1 slot of 10."},
		{"", 0, "The queue is above 50 in practically every slot."},
		{"", -math.Log10(999_900), "The queue is above 50 in about 1 slot of 1 million."},
		{"", -math.Log10(5.3e10), "The queue is above 50 in about 1 slot of 53 billion."},
		{"", -math.Log10(9.99e14), "The queue is above 50 in about 1 slot of 1.0e+15."},
		{"", -500, "The queue is above 50 in about 1 slot of 1.0e+500."},
		{"", math.Inf(-1), "The queue is never above 50."},
		{"", math.NaN(), "No replication saw the queue above 50."},
		{"slot=10ms", -3, "The queue is above 50 in about 1 slot of 1,000, or 86 s a day."},
		{"slot=10ms", -9, "The queue is above 50 in about 1 slot of 1 billion, or 32 ms a year."},
		{"slot=10ms", -12, "The queue is above 50 in about 1 slot of 1 trillion."},
		{"horizon=500", -3, "After 500 slots from empty, the queue is above 50 in about 1 case of 1,000."},
		{lossy, -3, "A buffer of 50 loses about 1 part in 1,000 of the work."},
		{lossy, math.Log10(0.25), "A buffer of 50 loses about 25% of the work."},
		{lossy + " buffer=2MB", -6, "A buffer of 2 MB loses about 1 byte of 1 million."},
		{lossy, math.NaN(), "No replication lost any work."},
		{"sources=8 per-source=true buffer=10", -3, "The queue is above 8 × 10 in about 1 slot of 1,000."},
	} {
		if got := Meaning(result(t, c.settings, c.log10P)); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestACommandSurvivesTheShell(t *testing.T) {
	if got, want := Command("run", scenario(t, "hurst=0.8"), "it's $x"), `burstlab run --model fgn --hurst 0.8 'it'\''s $x'`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestARemarkDoesNotWidenItsColumn(t *testing.T) {
	got := strings.Join(Align([][]string{{"μ", "bb", "c"}, {"aaa", "a long remark"}}), "\n")
	if want := "μ    bb  c\naaa  a long remark"; got != want {
		t.Errorf("got\n%s", got)
	}
}
