package report

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/input"
)

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// CheckPath says at once why a file could not be saved there, so that no long
// run is wasted. Its name must end in one of the extensions, such as ".csv".
func CheckPath(path string, extensions ...string) error {
	_, err := checkedDestination(path, extensions)
	return err
}

func checkedDestination(path string, extensions []string) (destination, error) {
	name := input.Quote(path)
	if !slices.Contains(extensions, extension(path)) {
		return destination{}, input.Errorf("file %s has no format that suits this result: end its name in %s",
			name, strings.Join(extensions, ", "))
	}
	d, err := findDestination(path)
	if err == nil {
		err = d.probe()
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return d, input.Errorf("file %s is in a folder that does not exist: make it first, or give another path", name)
	case errors.Is(err, errReadOnly):
		return d, input.Errorf("file %s is read-only: make it writable, or give another name", name)
	case err != nil && d.old == nil:
		return d, input.Errorf("file %s cannot be made in its folder (%v): give another path", name, withoutPath(err))
	case err != nil:
		return d, input.Errorf("file %s cannot be written (%v): give another name", name, withoutPath(err))
	case d.old != nil && d.old.IsDir():
		return d, input.Errorf("file %s is a folder: give another name", name)
	}
	return d, nil
}

// Extensions lists those that [Document.Save] takes for a result with a figure.
// For one with none, it takes .csv and .json.
func Extensions() []string { return append(tableExtensions(), ".svg", ".png") }

func tableExtensions() []string { return []string{".csv", ".json"} }

// Save writes the document in the format that the path's extension names. An old
// file keeps its owner, permissions and links, and a failure leaves it whole.
func (d Document) Save(path string) error {
	extensions := Extensions()
	if len(d.figures()) == 0 {
		extensions = tableExtensions()
	}
	if d.writePage != nil {
		extensions = append(extensions, PageExtension)
	}
	return save(path, extensions, func(w io.Writer) error {
		switch extension(path) {
		case ".json":
			return d.JSON(w)
		case PageExtension:
			return d.writePage(w)
		}
		if err := checkFigures(d.figures()); err != nil {
			return err
		}
		switch extension(path) {
		case ".svg":
			return d.page().writeSVG(w)
		case ".png":
			return d.page().writePNG(w)
		}
		return d.writeCSV(w)
	})
}

// SaveSetup writes a scenario file, with the same care as [Document.Save].
func SaveSetup(path string, u sim.Setup) error { return save(path, []string{".toml"}, u.WriteTOML) }

// save renders the whole content before it touches the disk.
func save(path string, extensions []string, render func(io.Writer) error) error {
	d, err := checkedDestination(path, extensions)
	if err != nil {
		return err
	}
	var content bytes.Buffer
	err = render(&content)
	if err == nil {
		err = d.write(relocated(content.Bytes(), extension(path), filepath.Dir(d.path)))
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", input.Quote(path), withoutPath(err))
	}
	return nil
}

// relocated makes a file that can be opened again name its traces from its own folder.
func relocated(content []byte, format, folder string) []byte {
	if format != ".json" && format != ".toml" {
		return content
	}
	return file.Relocate(content, folder)
}

// withoutPath drops the draft's name, which means nothing to the user.
func withoutPath(err error) error {
	if fault, is := errors.AsType[*fs.PathError](err); is {
		return fault.Err
	}
	if fault, is := errors.AsType[*os.LinkError](err); is {
		return fault.Err
	}
	return err
}
