package tui

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/diff"
	"github.com/burstlab/burstlab/tui/internal/screen"
)

// summary is what stays on the terminal: the last sizing if that was in view, or
// else the last estimate, and the command that repeats it.
func (m *model) summary() string {
	if size, inView := m.screen().(*screen.Size); inView {
		if d, has := size.Document(); has {
			return d.Text() + m.session.commandLine(size.Invocation()) + "\n"
		}
	}
	command := m.session.commandLine(screen.Invocation{Subcommand: "run", Scenario: m.session.setup.Scenario}) + "\n"
	if !m.estimate.Fresh() {
		return command
	}
	r := m.estimate.Value
	d := report.Run(r)
	d.Facts, d.Table = nil, nil
	if r.Stopped == "" {
		d.Headline += ", unfinished after " + report.Count(r.Replications) + " replications"
	}
	return d.Text() + command
}

// commandLine words an invocation for a shell.
func (s state) commandLine(call screen.Invocation) string {
	arguments := s.scenarioArguments(call.Scenario)
	// The invocation's own buffer is a delay, which replaces the scenario's amount.
	if at := slices.Index(arguments, "--buffer"); at >= 0 && slices.Contains(call.Flags, "--buffer") {
		arguments = slices.Delete(arguments, at, at+2)
	}
	words := slices.Concat([]string{"burstlab", call.Subcommand}, arguments, call.Flags)
	for i, word := range words {
		words[i] = shellQuote(report.Printable(word))
	}
	return strings.Join(words, " ")
}

// scenarioArguments give a command its scenario. While a trace is open they name
// that, and what the knobs have changed of its fit: the fitted model itself would
// take thousands of characters, and would lose the check against the trace.
func (s state) scenarioArguments(scenario sim.Scenario) []string {
	if s.fit == nil || len(s.traceArguments) == 0 || len(scenario.Classes()) > 0 {
		return scenario.Flags()
	}
	fitted, err := s.fit.Model(scenario.Model)
	if err != nil {
		return scenario.Flags()
	}
	words := slices.Concat(s.traceArguments, []string{"--model", fitted.Model})
	settings := diff.Settings(fitted, scenario)
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if value := settings[key]; value == "true" {
			words = append(words, "--"+key)
		} else {
			words = append(words, "--"+key, value)
		}
	}
	return words
}

var safeInShell = regexp.MustCompile(`^[\w.,:=/%+-]+$`)

func shellQuote(word string) string {
	if safeInShell.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
