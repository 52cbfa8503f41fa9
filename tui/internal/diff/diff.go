// Package diff says how one scenario differs from others.
package diff

import (
	"slices"
	"strconv"

	"github.com/burstlab/burstlab/sim"
)

// Settings returns what [sim.Scenario.Assign] needs to turn one scenario into
// another of the same model, as far as the form can have changed it.
func Settings(from, to sim.Scenario) map[string]string {
	// The service and the load set each other, so only the one that was given counts.
	settings, given, derived := map[string]string{}, "service", "load"
	if to.Load != 0 {
		given, derived = derived, given
	}
	for _, p := range sim.Parameters() {
		switched := p.Key == given && (from.Load != 0) != (to.Load != 0)
		if p.Group != sim.ExtraGroup && p.Key != derived && p.UsedBy(to) && (switched || p.Text(to) != p.Text(from)) {
			settings[p.Key] = p.Text(to)
		}
	}
	// Work is taken to be in bytes from the first amount that is given in them.
	if to.InBytes() && !from.InBytes() {
		settings["buffer"] = strconv.FormatFloat(to.Buffer, 'g', -1, 64) + "B"
	}
	return settings
}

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
