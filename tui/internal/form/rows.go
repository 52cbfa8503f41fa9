package form

import (
	"slices"

	"github.com/burstlab/burstlab/sim"
)

// mainKeys are the parameters that are never folded away.
var mainKeys = []string{"model", "estimator", "hurst", "service", "buffer", "sources", "bias", "epsilon", "delta"}

// plainModel has no parameters beyond those that nearly every model has.
const plainModel = "fgn"

// fold hides the rows that say nothing about this scenario: those that every
// model has, while they are at their defaults.
type fold struct {
	// open lists the folded rows while the selection is among them, so that a row
	// does not move as its value leaves the default.
	open []sim.Parameter

	// pinned are the keys that were selected outside the fold, so that a row does
	// not vanish as its value returns to the default.
	pinned []string
}

func hasKey(key string) func(sim.Parameter) bool {
	return func(p sim.Parameter) bool { return p.Key == key }
}

func (d *fold) pin(key string) {
	if !slices.ContainsFunc(d.open, hasKey(key)) {
		d.open = nil
		if !slices.Contains(d.pinned, key) {
			d.pinned = append(d.pinned, key)
		}
	}
}

func (d *fold) split(all []sim.Parameter, s sim.Scenario) (leading, folded []sim.Parameter) {
	// Neither fails, since both models exist.
	plainest, _ := sim.Default(plainModel)
	defaults, _ := sim.Default(s.Model)
	for _, p := range all {
		hidden := p.UsedBy(plainest) && p.Text(s) == p.Text(defaults) && !slices.Contains(mainKeys, p.Key) &&
			!slices.Contains(d.pinned, p.Key)
		if d.open != nil {
			hidden = slices.ContainsFunc(d.open, hasKey(p.Key))
		}
		if hidden {
			folded = append(folded, p)
		} else {
			leading = append(leading, p)
		}
	}
	return leading, folded
}

// arrange lists the rows anew, after a change of the scenario or of the selection.
func (f *Form) arrange() {
	f.class = min(f.class, f.classCount())
	f.fold.pin(f.key)
	leading, folded := f.fold.split(f.groupByClass(f.parameters()), f.in.Scenario)
	f.rows, f.leading = slices.Concat(leading, folded), len(leading)
}

// selectedIndex returns the index of the selected row, or 0 if the scenario has no use for that row.
func (f *Form) selectedIndex() int { return max(0, slices.IndexFunc(f.rows, hasKey(f.key))) }

// parameters returns the rows that bear on the screen in view. On the Envelope
// screen, the envelope's rows take the place of the estimator's.
func (f *Form) parameters() []sim.Parameter {
	s, onEnvelope := f.in.Scenario, f.in.Screen == "envelope"
	var rows, envelope []sim.Parameter
	for _, p := range sim.Parameters() {
		switch {
		case !p.UsedBy(s), p.Group == sim.ExtraGroup && (p.Key != "hurst-error" || s.HurstError == 0):
		case p.Group == sim.EnvelopeGroup:
			envelope = append(envelope, p)
		case onEnvelope && (p.Key == "horizon" || (p.Group == sim.MethodGroup && p.Key != "seed")):
		default:
			rows = append(rows, p)
		}
	}
	if onEnvelope {
		return slices.Insert(rows, 1, envelope...)
	}
	return rows
}
