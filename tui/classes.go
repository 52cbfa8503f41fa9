package tui

import (
	"context"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/form"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// classTitle heads each panel that adds a class.
const classTitle = "Add a class of traffic"

// pickClass offers a class of each model, or one from a file. The words of --with may be typed instead.
func (m *model) pickClass() {
	// Any scenario would do for the names and their lines, and neither call fails.
	row, _ := sim.FindParameter("model")
	plain, _ := sim.Default("fgn")
	var items []widget.Item
	for _, o := range row.Options(plain) {
		item := form.OptionItem(sim.Option{Name: o.Name, About: o.About})
		item.Choose = func() { m.addClass("--model " + o.Name) }
		items = append(items, item)
	}
	items = append(items, widget.Item{
		Name: "a file…", Summary: "a trace or a saved scenario", Choose: func() { m.classPrompt().Reopen("") },
		Detail: "You can also type a file, a preset or a model here, with any flags, as in onoff --sources 20.",
	})
	list := m.modal.Pick(classTitle, items)
	list.Complete = completePath
	list.Typed = func(words string) widget.Item {
		item := widget.Item{Name: words, Summary: "as typed"}
		if slices.Contains(row.Choices(), strings.Fields(words)[0]) {
			words = "--model " + words
		}
		item.Choose = func() { m.addClass(words) }
		return item
	}
}

// classPrompt opens the prompt for the words of a class, with the files that start as they do.
func (m *model) classPrompt() *widget.Prompt {
	hint := "A trace, a scenario file or a preset. Flags may follow, as in movie.txt --sources 20."
	var prompt *widget.Prompt
	prompt = m.modal.Ask(classTitle, hint, "", func(words string) error {
		path := tidyPath(words)
		info, err := os.Stat(path)
		switch {
		case err != nil:
			m.addClass(words)
		case info.IsDir():
			prompt.Reopen(strings.TrimSuffix(path, separator) + separator)
		default:
			m.addClass(asOneWord(path))
		}
		return nil
	})
	prompt.Complete, prompt.Suggest = completePath, matchingPaths
	return prompt
}

// asOneWord quotes a file's name as a shell would need, since it may hold spaces.
func asOneWord(path string) string {
	return strings.TrimPrefix(report.CommandLine([]string{path}), "burstlab ")
}

// addClass adds a class of traffic to the link, from the words that --with takes.
// If they are refused, they come back in a prompt.
func (m *model) addClass(words string) {
	old := m.session.Setup.Scenario
	m.modal.Open(&readingDialog[sim.Scenario]{
		runner: m.runner, close: m.modal.Close, name: words,
		read: func(ctx context.Context) (sim.Scenario, error) { return presets.Opener{}.AddClass(ctx, old, words) },
		done: func(s sim.Scenario, err error) {
			if err == nil {
				err = m.admitClass(old, s)
			}
			if err != nil {
				prompt := m.classPrompt()
				prompt.Reopen(words)
				prompt.Refuse(err)
			}
		},
	})
}

// admitClass takes the scenario with its added class. If the link cannot carry
// that as it is, it gets the default estimator, and then its old spare capacity.
func (m *model) admitClass(old, s sim.Scenario) error {
	if s.Validate() != nil {
		s.Estimator = "auto"
	}
	if fault := s.Validate(); fault != nil {
		oldMean, _, _ := old.Totals()
		mean, service, _ := s.Totals()
		grown := strconv.FormatFloat(s.Service*(1+(mean-oldMean)/service), 'g', 6, 64)
		wider, err := s.Apply(map[string]string{"service": grown})
		if err != nil {
			return fault
		}
		s = wider
		m.session.Notify("The link would be overloaded, so its service has grown by the class's mean.")
	}
	m.session.SetScenario(s)
	m.form.SelectClass(1 + len(s.Classes()))
	return nil
}
