package solve

import (
	"testing"

	"github.com/burstlab/burstlab/sim/internal/scenario/scenariotest"
)

func TestTheLimitOnSourcesLeavesRoomForOtherClasses(t *testing.T) {
	s, err := scenariotest.New(t, "--mean 2 --service 21").WithClasses(scenariotest.New(t, "--mean 3 --sources 4 --service 20"))
	if err != nil {
		t.Fatal(err)
	}
	// 4 × 2 + 12 is below 21, and 5 × 2 + 12 is not.
	if most := (Problem{Scenario: s, Key: "sources"}).variable().riskiest; most != 4 {
		t.Errorf("the search goes up to %v sources", most)
	}
}

func TestWhatAnUnknownLeavesAsItIs(t *testing.T) {
	for _, c := range []struct {
		flags, key            string
		value, service, level float64
	}{
		{"--load 0.5 --buffer 7", "sources", 5, 16, 7}, // the link does not follow the load
		{"--load 0.5 --buffer 7 --per-source", "sources", 5, 20, 35},
		{"--load 0.5 --buffer 7", "service", 30, 30, 7},
		{"--load 0.5 --buffer 2slots", "service", 30, 30, 60},
		{"--service 3 --delay 2 --per-source", "service", 5, 20, 40},
		{"--service 3 --delay 2 --per-source", "buffer", 5, 12, 20},
		{"--service 3 --buffer 7 --per-source", "delay", 5, 12, 60},
	} {
		s := Problem{Scenario: scenariotest.New(t, "--mean 2 --sources 4 "+c.flags), Key: c.key}.With(c.value)
		if s.TotalService() != c.service || s.TotalBuffer() != c.level {
			t.Errorf("%+v: the service is %v, and the level %v", c, s.TotalService(), s.TotalBuffer())
		}
	}
}
