package screen

import (
	"cmp"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// Asker opens a prompt for a line of text.
type Asker interface {
	Ask(title, hint, offer string, accept func(text string) error) *widget.Prompt
}

// AskTarget asks for the probability that a scenario is to meet. It offers the last one, if there is one.
func AskTarget(asker Asker, title string, s sim.Scenario, last string, accept func(text string)) *widget.Prompt {
	return asker.Ask(title, "The highest "+report.Quantity(s)+" that you can accept, such as 1e-9.",
		cmp.Or(last, sim.DefaultTarget), func(text string) error {
			_, err := sim.ParseTarget(text)
			if err == nil {
				accept(text)
			}
			return err
		})
}
