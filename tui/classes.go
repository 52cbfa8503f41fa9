package tui

import (
	"context"
	"strconv"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// askClass adds a class of traffic to the link, from the words that --with takes.
func (m *model) askClass() {
	var prompt *widget.Prompt
	hint := "A preset, a scenario file or a trace, or flags, or both, as in movie.txt --sources 20. Its knobs are then in the form."
	old := m.session.Setup.Scenario
	prompt = m.modal.Ask("Add a class of traffic", hint, "--model fgn", func(words string) error {
		m.modal.Open(&readingDialog[sim.Scenario]{
			runner: m.runner, close: m.modal.Close, name: words,
			read: func(ctx context.Context) (sim.Scenario, error) { return presets.Opener{}.AddClass(ctx, old, words) },
			done: func(s sim.Scenario, err error) {
				if err == nil {
					err = m.admitClass(old, s)
				}
				if err != nil {
					prompt.Refuse(err)
				}
			},
		})
		return nil
	})
	prompt.Complete = completePath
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
		wider, err := s.Apply(map[string]string{"service": strconv.FormatFloat(s.Service*(1+(mean-oldMean)/service), 'g', 6, 64)})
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
