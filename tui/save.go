package tui

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/task"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// askPath asks where to write, and asks again before it overwrites. A note from write is shown.
func (m *model) askPath(title, hint, offer string, extensions []string, write func(path string) (note string, err error)) {
	var prompt *widget.Prompt
	prompt = m.modal.Ask(title, hint, offer, func(typed string) error {
		path := tidyPath(typed)
		if path == "" {
			return errors.New("the name is empty: give one such as " + offer)
		}
		if filepath.Ext(path) == "" {
			path += filepath.Ext(offer)
		}
		if err := report.CheckPath(path, extensions...); err != nil {
			return err
		}
		save := func() {
			switch note, err := write(path); {
			case err != nil:
				prompt.Refuse(err)
			case note != "":
				m.modal.ShowPage("Saved "+report.Printable(path), func(width int) []string { return m.painter.Warnings(width, note) })
			default:
				m.session.Notify("Saved " + path)
			}
		}
		if _, err := os.Lstat(path); err == nil {
			m.modal.Confirm(title, report.Printable(path)+" exists. Overwrite it?", save, func() { m.modal.Open(prompt) })
		} else {
			save()
		}
		return nil
	})
	prompt.Complete = completePath
}

func (m *model) askSave() {
	m.askPath("Save the scenario", "A TOML file, which burstlab and its commands open.", m.savedAs, []string{".toml"}, func(path string) (string, error) {
		m.savedAs = path
		// A preset's words may not be true of what the knobs have made of it.
		setup := m.session.Setup
		setup.Title, setup.About, setup.Steps = "", "", nil
		return "", report.SaveSetup(path, setup)
	})
}

func (m *model) askExport() {
	if _, has := m.screen().Document(); !has {
		m.session.Notify("There is nothing to export yet.")
		return
	}
	hint := "End the name in .svg or .png for a figure, or in .csv or .json for the numbers."
	m.askPath("Export this screen", hint, m.session.screenName()+".svg", report.Extensions(), func(path string) (string, error) {
		d, has := m.screen().Document()
		if !has {
			return "", errors.New("there is nothing to export yet: wait for a result")
		}
		return d.SaveNote(path), task.Guard(func() error { return d.Save(path) })
	})
}
