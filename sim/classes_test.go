package sim_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

const linkFile = `model = "trace"
trace = "synthetic-video"
sources = 10
load = 0.6
buffer = "10ms"

[[with]]
model = "onoff"
sources = 5
peak = "6Mbit/s"

[[with]]
mean = "10Mbit/s"
sigma = "2Mbit/s"
`

func linkOf(t *testing.T, text string) sim.Scenario {
	t.Helper()
	u, err := sim.ReadSetup(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return u.Scenario
}

func TestClassesTakeTheLinksUnitsAndCountInItsLoad(t *testing.T) {
	s := linkOf(t, linkFile)
	alone, _ := s.WithClasses()
	own, _, _ := alone.Totals()
	const megabit = 5000 // bytes in a slot of 40 ms
	mean, service, buffer := s.Totals()
	if want := own + 5*6*megabit/3.0 + 10*megabit; math.Abs(mean-want) > 1e-6 || math.Abs(service-want/0.6) > 1e-6 ||
		math.Abs(buffer-service/4) > 1e-6 {
		t.Errorf("the mean, service and buffer are %g, %g and %g, for a mean of %g", mean, service, buffer, want)
	}
}

func TestClassesSurviveSavingAndCompareEqual(t *testing.T) {
	s := linkOf(t, linkFile)
	var text strings.Builder
	if err := (sim.Setup{Scenario: s}).WriteTOML(&text); err != nil || linkOf(t, text.String()) != s {
		t.Errorf("%v, or this reads differently:\n%s", err, &text)
	}
	var decoded sim.Scenario
	encoded, err := json.Marshal(s)
	if err != nil || json.Unmarshal(encoded, &decoded) != nil || decoded != s {
		t.Errorf("%v, or this reads differently: %s", err, encoded)
	}
	classes := s.Classes()
	if rebuilt, err := s.WithClasses(classes...); err != nil || rebuilt != s {
		t.Errorf("putting the classes back changes the scenario: %v", err)
	}
	if swapped, _ := s.WithClasses(classes[1], classes[0]); swapped == s {
		t.Error("the order of the classes is lost")
	}
}

func TestAClassParameterChangesOnlyItsClass(t *testing.T) {
	s := linkOf(t, linkFile)
	for _, p := range sim.ClassParameters(3) {
		if !p.UsedBy(s) || !p.Numeric() {
			continue
		}
		turned, err := p.Nudge(s, 1)
		if err != nil || p.Text(turned) == p.Text(s) || turned.Classes()[0] != s.Classes()[0] || turned.Sources != s.Sources {
			t.Errorf("%s: %v, or the wrong class changed: %q", p.Key, err, turned.Flags())
		}
		if typed, err := s.Apply(map[string]string{p.Key: p.Text(turned)}); err != nil || typed != turned {
			t.Errorf("%s: typing %s gives %q, %v", p.Key, p.Text(turned), typed.Flags(), err)
		}
	}
}

func TestTheArrowsVisitEveryModelOfEveryClass(t *testing.T) {
	for name, c := range map[string]struct {
		start sim.Scenario
		key   string
	}{
		"alone": {scenarioOf(t, "--model fgn"), "model"}, "first": {linkOf(t, linkFile), "model"},
		"second": {linkOf(t, linkFile), "class2.model"},
	} {
		p, err := sim.FindParameter(c.key)
		if err != nil {
			t.Fatal(err)
		}
		s, seen := c.start, []string{}
		for range p.Choices() {
			s, err = p.Nudge(s, 1)
			if err != nil || len(s.Classes()) != len(c.start.Classes()) {
				t.Fatalf("%s, after %v: %v, with %d classes", name, seen, err, len(s.Classes()))
			}
			seen = append(seen, p.Text(s))
		}
		if !slices.Equal(slices.Sorted(slices.Values(seen)), slices.Sorted(slices.Values(p.Choices()))) {
			t.Errorf("%s: the arrows visit %v", name, seen)
		}
	}
}

func TestFaultyClassesInAFileAreNamed(t *testing.T) {
	for text, word := range map[string]string{
		`with = ["--model fgn"]`: "[[with]]", "with = 3": "[[with]]", "[[with]]\nservice = 1": "belongs to the link",
		"[[with]]\nhurts = 0.7":   "hurst",
		"[[with]]\n[[with.with]]": "belongs to the link", "slot = \"1s\"\n[[with]]\nslot = \"2s\"": "2 s",
		strings.Repeat("[[with]]\n", 9):            "limit is 8",
		"model = \"trace\"\ntrace = \"movie.txt\"": "has not been read", "[[with]]\nhurst = nan": "with",
	} {
		_, err := sim.ReadSetup(strings.NewReader(text))
		wantRefusal(t, err, word)
	}
}

// Gaussian sources without memory have a known answer: far above the mean,
// P(Q > b) is exp(−2·spare·(b + 0.583σ)/σ²), by Siegmund's correction.
func TestTheServiceMetricFollowsTheClosedForm(t *testing.T) {
	s := scenarioOf(t, "--model fgn --hurst 0.5 --mean 10 --service 11 --buffer 100 --precision 0.05")
	series, err := sim.Sweep(t.Context(), s, sim.SweepPlan{Vary: "sources=4,64", Metric: "service", Target: "1e-6"},
		sim.Shard{}, sim.Options[sim.Series]{})
	if err != nil || len(series.Points) != 2 {
		t.Fatal(series.Points, err)
	}
	for _, p := range series.Points {
		want := math.Log(1e6) / (2 * (100 + 0.583*math.Sqrt(float64(p.X))))
		if got := series.Plotted().Of(p) - series.Guides()[0].Of(p); math.Abs(got/want-1) > 0.02 {
			t.Errorf("%v sources need %g above the mean each, want %g", p.X, got, want)
		}
	}
	wantRefusal(t, sim.SweepPlan{Vary: "load=0.5,0.6", Metric: "service"}.Check(s), "cannot be varied")
	wantRefusal(t, sim.SweepPlan{Vary: "sources=1,2", Metric: "service", Target: "2"}.Check(s), "target")
}
