package tui

// Warnings and notes are worded for the command line. The workbench shows each flag in them as its knob.

import (
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
)

var flagName = regexp.MustCompile(`\B--[a-z]+(-[a-z]+)*`)

// keysForFlags do the job of the flags that have no knob.
var keysForFlags = map[string]string{"with": "the key +", "ahead": "the key +", "target": "the key t", "out": "the key e"}

// inWorkbenchTerms replaces each flag in a text with its knob or its key.
func inWorkbenchTerms(text string) string {
	namesReading := false
	text = flagName.ReplaceAllStringFunc(text, func(flag string) string {
		name := strings.TrimPrefix(flag, "--")
		if key, has := keysForFlags[name]; has {
			return key
		}
		if slices.ContainsFunc(readingFlags(), func(f presets.TraceFlag) bool { return f.Name == name }) {
			namesReading = true
			return readingLabel(name)
		}
		if knob, err := sim.FindParameter(name); err == nil {
			return knob.Label
		}
		return flag
	})
	if namesReading {
		return strings.TrimSuffix(text, ".") + " (press " + readingKey + ")."
	}
	return text
}
