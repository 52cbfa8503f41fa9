package tui

// The list of settings by which the open trace is read. They are the trace flags of the command line.

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// readingKey opens the list.
const readingKey = "i"

// readingFlags returns the trace flags but for the model, which is a knob of the form.
func readingFlags() []presets.TraceFlag {
	return slices.DeleteFunc(presets.TraceFlags(), func(f presets.TraceFlag) bool { return f.Name == "model" })
}

// readingLabel turns a flag's name into a label like the form's: time-column into Time column.
func readingLabel(name string) string { return capitalised(strings.ReplaceAll(name, "-", " ")) }

// readingSettings holds the values of each trace flag that has any. Only a few may have several.
type readingSettings map[string][]string

// settingsOf reads the flags that follow the file in [presets.Opened.Arguments].
func settingsOf(words []string) readingSettings {
	settings := readingSettings{}
	for len(words) > 0 {
		name, value := strings.TrimPrefix(words[0], "--"), "true"
		words = words[1:]
		needsNoValue := func(f presets.TraceFlag) bool { return f.Name == name && slices.Contains(f.Choices, "true") }
		if !slices.ContainsFunc(readingFlags(), needsNoValue) {
			value, words = words[0], words[1:]
		}
		settings[name] = append(settings[name], value)
	}
	return settings
}

func (m *model) pickReadingSetting() {
	arguments := m.session.Arguments
	if len(arguments) == 0 || arguments[0] == "-" {
		m.session.Notify("Open a trace's file with o first. This key then sets how it is read.")
		return
	}
	var given, others []widget.Item
	for _, flag := range readingFlags() {
		value := strings.Join(settingsOf(arguments[1:])[flag.Name], " ")
		item := widget.Item{
			Name: strings.TrimSpace(readingLabel(flag.Name) + " " + value), Summary: flag.Help, Detail: flag.Help,
			Choose: func() { m.askReadingSetting(flag, value) },
		}
		if value != "" {
			given = append(given, item)
		} else {
			others = append(others, item)
		}
	}
	m.modal.ShowList("How to read "+m.session.Name, "", append(given, others...))
}

// askReadingSetting asks for a flag's value, and reads the trace again with it.
func (m *model) askReadingSetting(flag presets.TraceFlag, offer string) {
	var prompt *widget.Prompt
	old := m.session.Opened
	hint := flag.Help + " Leave it empty for burstlab to decide."
	prompt = m.modal.Ask(readingLabel(flag.Name), hint, offer, func(typed string) error {
		settings := settingsOf(old.Arguments[1:])
		switch value := strings.TrimSpace(typed); value {
		case offer: // which may stand for several values
		case "":
			delete(settings, flag.Name)
		default:
			settings[flag.Name] = []string{value}
		}
		var opener presets.Opener
		for name, values := range settings {
			for _, value := range values {
				if err := opener.Set(name, value); err != nil {
					return err
				}
			}
		}
		m.modal.Open(&openingDialog{
			runner: m.runner, path: old.Arguments[0], opener: opener, takesBare: true, cancel: m.modal.Close,
			done: func(opened presets.Opened, _ presets.Opener, err error) {
				m.modal.Close()
				if err != nil {
					prompt.Refuse(err)
					return
				}
				m.open(withQuestionOf(old, opened))
			},
		})
		return nil
	})
	if len(flag.Choices) > 0 {
		prompt.Offer(flag.Choices)
	}
}

// withQuestionOf gives a trace that was read again the screen, the target and the level
// that the user had set. The service starts afresh, since it is an amount for each slot.
func withQuestionOf(old, next presets.Opened) presets.Opened {
	next.Setup.Screen, next.Setup.View = old.Setup.Screen, old.Setup.View
	next.Setup.Target, next.Setup.Solve = old.Setup.Target, old.Setup.Solve
	for _, p := range sim.Parameters() {
		asked := slices.Contains([]string{"buffer", "delay", "growth", "sources", "loss"}, p.Key)
		if !asked || !p.UsedBy(old.Setup.Scenario) || p.Text(old.Setup.Scenario) == p.Text(old.Fit.Scenario) {
			continue
		}
		// A value that does not suit the new reading is left behind.
		if s, err := next.Setup.Scenario.Apply(map[string]string{p.Key: p.Text(old.Setup.Scenario)}); err == nil {
			next.Setup.Scenario = s
		}
	}
	return next
}
