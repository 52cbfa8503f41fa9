package tui

import (
	"slices"

	"github.com/burstlab/burstlab/sim"
)

// run is a finished estimate.
type run struct {
	number int
	pinned bool
	sim.Result
}

// history is the finished runs, the newest first.
type history struct {
	runs  []run
	count int
}

// add moves a scenario that was run before to the top, and forgets the oldest run
// that is not pinned once there are many.
func (h *history) add(r sim.Result) {
	const most = 200
	r.Convergence = nil
	added := run{number: h.count + 1, Result: r}
	if at := slices.IndexFunc(h.runs, func(old run) bool { return old.Scenario == r.Scenario }); at >= 0 {
		added.number, added.pinned = h.runs[at].number, h.runs[at].pinned
		h.runs = slices.Delete(h.runs, at, at+1)
	}
	h.count = max(h.count, added.number)
	h.runs = slices.Insert(h.runs, 0, added)
	for at := len(h.runs) - 1; at > 0 && len(h.runs) > most; at-- {
		if !h.runs[at].pinned {
			h.runs = slices.Delete(h.runs, at, at+1)
		}
	}
}

// describe words the settings in which s differs from any of the others.
func describe(s sim.Scenario, others []sim.Scenario) (settings []string) {
	for _, p := range sim.Parameters() {
		value := p.Text(s)
		differs := func(other sim.Scenario) bool { return p.UsedBy(other) && p.Text(other) != value }
		if !p.UsedBy(s) || p.Group == sim.ExtraGroup || p.Key == "load" || !slices.ContainsFunc(others, differs) {
			continue
		}
		settings = append(settings, p.Phrase(p.Show(s)))
	}
	return settings
}
