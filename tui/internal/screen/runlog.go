package screen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/diff"
)

// run is a finished estimate.
type run struct {
	number int // from 1, in the order of first finishing
	pinned bool
	sim.Result
}

// runLog is the finished runs, the newest first.
type runLog struct {
	runs  []run
	count int
}

// add moves a scenario that was run before to the top, and forgets the oldest run
// that is not pinned once there are many.
func (l *runLog) add(r sim.Result) {
	const maxRuns = 200
	r.Convergence = nil
	added := run{number: l.count + 1, Result: r}
	if at := slices.IndexFunc(l.runs, func(old run) bool { return old.Scenario == r.Scenario }); at >= 0 {
		added.number, added.pinned = l.runs[at].number, l.runs[at].pinned
		l.runs = slices.Delete(l.runs, at, at+1)
	}
	l.count = max(l.count, added.number)
	l.runs = slices.Insert(l.runs, 0, added)
	for at := len(l.runs) - 1; at > 0 && len(l.runs) > maxRuns; at-- {
		if !l.runs[at].pinned {
			l.runs = slices.Delete(l.runs, at, at+1)
		}
	}
}

func (l *runLog) pinned() []run {
	return slices.DeleteFunc(slices.Clone(l.runs), func(r run) bool { return !r.pinned })
}

// runsDocument sets runs side by side, each named by what sets it apart. There must be at least one.
func runsDocument(runs []run) report.Document {
	among := scenarios(runs)
	names, results := make([]string, len(runs)), make([]sim.Result, len(runs))
	for i, r := range runs {
		names[i], results[i] = fmt.Sprintf("#%d %s", r.number, r.name(among)), r.Result
	}
	return report.Runs(names, results)
}

func scenarios(runs []run) []sim.Scenario {
	all := make([]sim.Scenario, len(runs))
	for i, r := range runs {
		all[i] = r.Scenario
	}
	return all
}

func (r run) name(among []sim.Scenario) string {
	return cmp.Or(strings.Join(diff.Phrases(r.Scenario, among), ", "), r.Scenario.Model)
}
