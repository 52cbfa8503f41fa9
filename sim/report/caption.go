package report

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// subject is the scenario that a document is about, and which of its parameters bear on the result.
type subject struct {
	scenario sim.Scenario
	omitted  []string // keys of the traffic and the queue that do not
	added    []string // keys from other groups that do
}

// queueKeys are the parameters that a look at the traffic alone does not depend on.
var queueKeys = []string{"service", "load", "capacity", "buffer", "delay", "horizon", "per-source", "drop-at", "loss"}

// switchKeys are the parameters whose default means that they are off, and goes without saying.
var switchKeys = []string{"per-source", "drop-at", "loss", "slot", "with", "capacity", "delay", "growth"}

// parameters words the subject in one sentence, such as "fgn, H 0.7, μ 0.5, b 50, seed 1."
func (u subject) parameters() string {
	s := u.scenario
	defaults, _ := sim.Default(s.Model) // for an unknown model, all that is not zero is shown
	var phrases []string
	for _, p := range sim.Parameters() {
		wanted := (p.Group == sim.SystemGroup && !slices.Contains(u.omitted, p.Key)) || slices.Contains(u.added, p.Key) || p.Key == "seed"
		off := slices.Contains(switchKeys, p.Key) && p.Text(s) == p.Text(defaults)
		replaced := p.Key == "buffer" && asksDelay(s)
		if wanted && !off && !replaced && p.UsedBy(s) {
			phrases = append(phrases, p.Phrase(p.Show(s)))
		}
	}
	return strings.Join(phrases, ", ") + "."
}

// caption is the paragraphs under a saved figure, so that it can stand alone on a
// slide: the result, what it was computed for, and any reason to doubt it.
func (d Document) caption() (paragraphs []string) {
	// A sweep may have a warning at every point, which its markers show and its CSV has in full.
	const maxWarnings = 3
	if d.Headline != "" {
		paragraphs = append(paragraphs, strings.TrimSpace(d.Headline+". "+d.Meaning+" "+d.Advice))
	}
	if d.findings != "" {
		paragraphs = append(paragraphs, d.findings)
	}
	if d.subject != nil {
		paragraphs = append(paragraphs, "Scenario: "+d.subject.parameters())
	}
	for _, warning := range d.Warnings[:min(len(d.Warnings), maxWarnings)] {
		paragraphs = append(paragraphs, "Warning: "+warning)
	}
	if more := len(d.Warnings) - maxWarnings; more > 0 {
		paragraphs[len(paragraphs)-1] += " (And " + Count(int64(more)) + " more.)"
	}
	return paragraphs
}
