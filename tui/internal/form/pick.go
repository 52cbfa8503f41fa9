package form

// Enter on a model, an estimator, a marginal or a law opens a list of its values.

import (
	"errors"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/glossary"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// options returns the values that the selected row offers, or none if its value is typed.
// While a trace is open, the models are those that were fitted to it.
func (f *Form) options() []sim.Option {
	p, s := f.Selected(), f.in.Scenario
	options := p.Options(s)
	if p.Key != "model" || f.in.Fit == nil {
		return options
	}
	for i, o := range options {
		switch {
		case o.Current:
		case slices.Contains(sim.FittedModels(), o.Name):
			options[i].Scenario, options[i].Obstacle = f.in.Fit.ModelOn(o.Name, s)
		default:
			options[i].Obstacle = errors.New("is not among the models that are fitted to a trace")
		}
	}
	return options
}

// pick opens the list. What is typed there and is no item's name is taken as the row's value.
func (f *Form) pick() {
	p := f.Selected()
	f.key = p.Key
	var items []widget.Item
	for _, o := range f.options() {
		item := OptionItem(o)
		item.Choose = func() {
			if !o.Current {
				f.turnTo(o.Scenario, nil)
			}
		}
		items = append(items, item)
	}
	// A law has parameters beside its kind.
	if text := p.Text(f.in.Scenario); len(p.Choices()) == 0 {
		items = append(items, widget.Item{Name: "edit…", Summary: text, Detail: p.Help, Choose: f.edit})
	}
	f.modal.Pick(p.Label, items).Typed = func(text string) widget.Item {
		return widget.Item{Name: text, Summary: "as typed", Choose: func() {
			f.editor = widget.NewEditor(text)
			f.accept()
		}}
	}
}

// OptionItem returns an option's row in a list, which does nothing yet. Under the list
// goes what the glossary says of it, or else why it cannot be chosen.
func OptionItem(o sim.Option) widget.Item {
	item := widget.Item{Name: o.Name, Summary: o.About, Current: o.Current}
	if term, found := glossary.Find(o.Name); found {
		item.Detail = term.String()
	}
	if o.Obstacle != nil {
		// An error goes on to say what would do, which the rest of the list shows.
		reason := o.Obstacle.Error()
		item.Obstacle, _, _ = strings.Cut(reason, ": ")
		item.Detail = o.Name + ": " + o.About + "."
		if item.Obstacle != reason {
			item.Detail = reason
		}
	}
	return item
}
