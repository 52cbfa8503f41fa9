// Package scenariotest makes scenarios for the tests of the packages above scenario.
package scenariotest

import (
	"cmp"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/testkit"
)

// Parse returns the valid scenario that the flags give, or the reason that there is none.
func Parse(flags string) (scenario.Scenario, error) {
	settings := testkit.Settings(flags)
	s, err := scenario.Default(cmp.Or(settings["model"], scenario.DefaultModel))
	if err != nil {
		return s, err
	}
	return s.Apply(settings)
}

// New is Parse for flags that must be valid.
func New(tb testing.TB, flags string) scenario.Scenario {
	tb.Helper()
	s, err := Parse(flags)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}
