package screen

import (
	"cmp"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// defaultTarget is the probability to size for, unless the setup gives one.
const defaultTarget = "1e-6"

// Asker opens a prompt for a line of text.
type Asker interface {
	Ask(title, hint, offer string, accept func(text string) error) *widget.Prompt
}

// AskTarget asks for the probability that a scenario is to meet. It offers the last one, if there is one.
func AskTarget(asker Asker, title string, s sim.Scenario, last string, accept func(text string, target sim.Magnitude)) *widget.Prompt {
	return asker.Ask(title, "The highest "+report.Quantity(s)+" that you can accept, such as 1e-9.", cmp.Or(last, defaultTarget), func(text string) error {
		target, err := sim.ParseMagnitude(text)
		if err == nil {
			accept(text, target)
		}
		return err
	})
}
