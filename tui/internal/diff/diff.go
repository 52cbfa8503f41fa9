// Package diff says how one scenario differs from others.
package diff

import (
	"slices"

	"github.com/burstlab/burstlab/sim"
)

// Phrases words the settings in which s differs from any of the others.
func Phrases(s sim.Scenario, others []sim.Scenario) (settings []string) {
	for _, p := range sim.Parameters() {
		// The load follows from the service, which is named already.
		if !p.UsedBy(s) || p.Group == sim.ExtraGroup || p.Key == "load" {
			continue
		}
		value := p.Text(s)
		if slices.ContainsFunc(others, func(other sim.Scenario) bool { return p.UsedBy(other) && p.Text(other) != value }) {
			settings = append(settings, p.Phrase(p.Show(s)))
		}
	}
	return settings
}
