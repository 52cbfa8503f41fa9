package tui

import (
	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// pickPreset lists the presets and lessons, with a filter on offer.
func (m *model) pickPreset(filter string) {
	all, err := presets.List()
	if err != nil {
		m.session.Notify(err.Error())
		return
	}
	items := make([]widget.Item, len(all))
	for i, p := range all {
		items[i] = widget.Item{
			Name: p.Name, Summary: p.Setup.Title, Detail: p.Setup.About, Keywords: p.Group + " " + p.Setup.Title,
			Choose: func() { m.open(presets.Opened{Name: p.Name, Setup: p.Setup}) },
		}
	}
	m.modal.ShowList("Presets and lessons", filter, items)
}
