package tui

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/burstlab/burstlab/sim/report"
	"github.com/burstlab/burstlab/tui/internal/screen"
	"github.com/burstlab/burstlab/tui/internal/task"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// written takes the outcome of writing a file: a note for the user, or why it failed.
type written func(note string, err error)

// askPath asks where to write, and asks again before it overwrites.
func (m *model) askPath(title, hint, offer string, extensions []string, write func(path string, done written)) {
	var prompt *widget.Prompt
	prompt = m.modal.Ask(title, hint, offer, func(typed string) error {
		path := tidyPath(typed)
		if path == "" {
			return errors.New("the name is empty: give one such as " + offer)
		}
		if filepath.Ext(path) == "" {
			path += filepath.Ext(offer)
		}
		checkInputs := m.runner.Inputs.Check
		if strings.EqualFold(filepath.Ext(path), ".toml") {
			checkInputs = m.runner.Inputs.CheckScenario
		}
		if err := cmp.Or(report.CheckPath(path, extensions...), checkInputs(path)); err != nil {
			return err
		}
		done := func(note string, err error) {
			switch {
			case err != nil:
				prompt.Refuse(err)
			case note != "":
				m.modal.ShowPage("Saved "+report.Printable(path), func(width int) []string { return m.painter.Warnings(width, note) })
			default:
				m.session.Notify("Saved " + path)
			}
		}
		save := func() { write(path, done) }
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
	m.askPath("Save the scenario", "A TOML file, which burstlab and its commands open.", m.savedAs, []string{".toml"},
		func(path string, done written) {
			m.savedAs = path
			// A preset's words may not be true of what the knobs have made of it.
			setup := m.session.Setup
			setup.Title, setup.About, setup.Steps = "", "", nil
			done("", report.SaveSetup(path, setup))
		})
}

func (m *model) askExport() {
	if _, has := m.screen().Document(); !has {
		m.session.Notify("There is nothing to export yet.")
		return
	}
	hint := "End the name in .svg or .png for a figure, or in .csv or .json for the numbers."
	offer, extensions := m.session.screenName()+".svg", report.Extensions()
	size, isSize := m.screen().(*screen.Size)
	if isSize {
		hint = "A name that ends in .html gives a report to hand on. " + hint
		offer, extensions = "link"+report.PageExtension, append(extensions, report.PageExtension)
	}
	m.askPath("Export this screen", hint, offer, extensions, func(path string, done written) {
		switch d, has := m.screen().Document(); {
		case !has:
			done("", errors.New("there is nothing to export yet: wait for a result"))
		case strings.EqualFold(filepath.Ext(path), report.PageExtension):
			m.savePage(size.Page(), path, done)
		default:
			done(d.SaveNote(path), task.Guard(func() error { return d.Save(path) }))
		}
	})
}

// savePage waits in a dialog for the page, and then writes it.
func (m *model) savePage(page func(context.Context) (report.Document, error), path string, done written) {
	m.modal.Open(&readingDialog[report.Document]{
		runner: m.runner, close: m.modal.Close, title: "Writing", name: path, read: page,
		done: func(d report.Document, err error) {
			if err == nil {
				err = task.Guard(func() error { return d.Save(path) })
			}
			done("", err)
		},
	})
}
