package tui

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// tidyPath does what a shell would have: it drops quotes, and expands ~.
func tidyPath(typed string) string {
	path := strings.Trim(strings.TrimSpace(typed), `"'`)
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return home + path[1:]
	}
	return path
}

// completePath extends a path as far as the files that start with it agree.
func completePath(typed string) string {
	folder, start := filepath.Split(tidyPath(typed))
	entries, _ := os.ReadDir(cmp.Or(folder, ".")) // a folder that cannot be read completes nothing
	var common []rune
	for _, entry := range entries {
		name := entry.Name()
		if entry.IsDir() {
			name += string(filepath.Separator)
		}
		if !strings.HasPrefix(name, start) {
			continue
		}
		if common == nil {
			common = []rune(name)
		}
		for !strings.HasPrefix(name, string(common)) {
			common = common[:len(common)-1]
		}
	}
	return folder + cmp.Or(string(common), start)
}

// askPath asks where to write, and asks again before it overwrites.
func (m *model) askPath(title, hint, offer string, extensions []string, write func(path string) error) {
	var p *prompt
	p = m.ask(title, hint, offer, func(typed string) error {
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
			if err := write(path); err != nil {
				p.refuse(err)
				return
			}
			m.tell("Saved " + path)
		}
		if _, err := os.Lstat(path); err == nil {
			m.dialog = &question{m.bench, title, report.Printable(path) + " exists. Overwrite it?", save, func() { m.dialog = p }}
		} else {
			save()
		}
		return nil
	})
	p.complete = completePath
}

func (m *model) askSave() {
	m.askPath("Save the scenario", "A TOML file, which burstlab and its commands open.", m.savedAs, []string{".toml"}, func(path string) error {
		m.savedAs = path
		// A preset's title may no longer be true of what the knobs have made of it.
		return report.SaveSetup(path, sim.Setup{Scenario: m.setup.Scenario, Screen: m.setup.Screen, View: m.setup.View, Sweep: m.setup.Sweep})
	})
}

func (m *model) askExport() {
	if _, has := m.screen().document(); !has {
		m.tell("There is nothing to export yet.")
		return
	}
	name := sim.Screens()[m.screenIndex()]
	hint := "End the name in .svg or .png for a figure, or in .csv or .json for the numbers."
	m.askPath("Export this screen", hint, name+".svg", report.Extensions(), func(path string) error {
		d, has := m.screen().document()
		if !has {
			return errors.New("there is nothing to export yet: wait for a result")
		}
		return guard(func() error { return d.Save(path) })
	})
}
