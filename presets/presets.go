// Package presets holds the scenarios and lessons that come with burstlab, and
// opens whatever a user names: one of those, a scenario file or a trace.
package presets

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

//go:embed */*.toml
var files embed.FS

// Default is the preset that the workbench opens on.
const Default = "start"

// firstGroups are the folders that are listed before the rest.
var firstGroups = []string{"basics", "lessons"}

// Preset is a built-in scenario or lesson.
type Preset struct {
	Name  string    // as [Find] takes it
	Group string    // the folder that it is in
	Setup sim.Setup // the scenario or lesson

	Source string // its file, with the comments
}

// paths lists the files in order. It sorts them once, since every command asks as it is built.
var paths = sync.OnceValue(func() []string {
	all, _ := fs.Glob(files, "*/*.toml") // the pattern is well formed
	keys := make(map[string]string, len(all))
	for _, file := range all {
		keys[file] = sortKey(file)
	}
	slices.SortFunc(all, func(a, b string) int { return cmp.Compare(keys[a], keys[b]) })
	return all
})

var wholeNumber = regexp.MustCompile(`\d+`)

// sortKey puts the default first, and figure 9 before figure 10.
func sortKey(file string) string {
	if nameOf(file) == Default {
		return ""
	}
	rank := slices.Index(firstGroups, path.Dir(file))
	if rank < 0 {
		rank = len(firstGroups)
	}
	return fmt.Sprint(rank) + wholeNumber.ReplaceAllStringFunc(strings.TrimSuffix(file, ".toml"),
		func(n string) string { return fmt.Sprintf("%09s", n) })
}

// nameOf drops any number that only gives the file its place in the list.
func nameOf(file string) string {
	return strings.TrimLeft(strings.TrimSuffix(path.Base(file), ".toml"), "0123456789-")
}

// Names lists the presets without reading them.
func Names() []string {
	names := slices.Clone(paths())
	for i, file := range names {
		names[i] = nameOf(file)
	}
	return names
}

// List returns every preset, group by group.
func List() ([]Preset, error) {
	var all []Preset
	for _, file := range paths() {
		p, err := read(file)
		if err != nil {
			return nil, err
		}
		all = append(all, p)
	}
	return all, nil
}

// Find returns the preset with a name. If there is none, the error is a
// [*sim.InputError] that wraps [fs.ErrNotExist].
func Find(name string) (Preset, error) {
	if file, found := locate(name); found {
		return read(file)
	}
	advice := "burstlab presets lists them"
	if near := sim.Nearest(name, Names()); near != "" {
		advice = "did you mean " + near + "?"
	}
	return Preset{}, sim.InputErrorf("%q is %w: %s", report.Printable(name), notFoundError{}, advice)
}

// notFoundError is [fs.ErrNotExist], worded for a name that may be a preset's.
type notFoundError struct{}

func (notFoundError) Error() string { return "neither a preset nor a file" }
func (notFoundError) Unwrap() error { return fs.ErrNotExist }

func locate(name string) (file string, found bool) {
	for _, file := range paths() {
		if strings.EqualFold(nameOf(file), name) {
			return file, true
		}
	}
	return "", false
}

func read(file string) (Preset, error) {
	text, err := files.ReadFile(file)
	if err != nil {
		return Preset{}, err
	}
	setup, err := sim.ReadSetup(strings.NewReader(string(text)))
	if err != nil {
		return Preset{}, fmt.Errorf("preset %s: %w", file, err)
	}
	return Preset{nameOf(file), path.Dir(file), setup, string(text)}, nil
}
