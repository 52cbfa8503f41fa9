package tui

import (
	"slices"

	"github.com/burstlab/burstlab/sim/report"
)

// shown returns the document with the chosen view first, or as it is if it has no such view.
func (b *bench) shown(d report.Document) report.Document {
	d, _ = d.Showing(b.setup.View)
	return d
}

// viewCommand steps through a document's views, and names the next in the footer.
func (b *bench) viewCommand(d report.Document, skipped ...string) []command {
	views := slices.DeleteFunc(slices.Clone(b.shown(d).Views), func(v report.View) bool { return slices.Contains(skipped, v.Name) })
	if len(views) < 2 {
		return nil
	}
	next := views[1].Name
	return []command{on("v", "view "+next, "next view", func() { b.setup.View = next })}
}
