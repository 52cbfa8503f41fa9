package report

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/input"
)

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// CheckPath says at once why a file could not be saved there, so that no long
// run is wasted. Its name must end in one of the extensions, such as ".csv".
func CheckPath(path string, extensions ...string) error {
	if !slices.Contains(extensions, extension(path)) {
		return input.Errorf("file %s has no format that suits this result: end its name in %s", input.Quote(path), strings.Join(extensions, ", "))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return input.Errorf("file %s is a folder: give another name", input.Quote(path))
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return input.Errorf("file %s is in a folder that does not exist: make it first, or give another path", input.Quote(path))
	}
	return nil
}

// Extensions lists those that [Document.Save] takes for a result with a figure.
// For one with none, it takes the first two.
func Extensions() []string { return []string{".csv", ".json", ".svg", ".png"} }

// Save writes the document in the format that the path's extension names. The
// file changes all at once or not at all.
func (d Document) Save(path string) error {
	extensions := Extensions()
	if len(d.Views) == 0 {
		extensions = extensions[:2]
	}
	if err := CheckPath(path, extensions...); err != nil {
		return err
	}
	return replaceFile(path, func(w io.Writer) error {
		switch format := extension(path); {
		case format == ".json":
			return d.JSON(w)
		case format != ".csv":
			return drawPage(w, d.Views[0].Figures, format)
		case d.sheet != nil:
			return writeCSV(w, d.sheet())
		}
		return writeCSV(w, pointRows(d.Views[0].Figures))
	})
}

// SaveSetup writes a scenario file, all at once or not at all.
func SaveSetup(path string, u sim.Setup) error {
	if err := CheckPath(path, ".toml"); err != nil {
		return err
	}
	return replaceFile(path, u.WriteTOML)
}

// replaceFile writes beside the file and then renames. A link is followed, and an
// old file's permissions are kept.
func replaceFile(path string, write func(io.Writer) error) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("cannot write %s: %w", input.Quote(path), withoutPath(err))
		}
	}()
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	old, missing := os.Stat(target)
	if missing == nil && !old.Mode().IsRegular() {
		return writeThrough(target, write)
	}
	draft := filepath.Join(filepath.Dir(target), ".burstlab-"+rand.Text())
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if missing == nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions to keep
	}
	if err = cmp.Or(buffered(file, write), file.Sync(), file.Close()); err == nil {
		err = os.Rename(draft, target)
	}
	if err != nil {
		_ = os.Remove(draft) // the first fault is the one to report
	}
	return err
}

// writeThrough serves a pipe or a device, which a rename would destroy.
func writeThrough(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return cmp.Or(buffered(file, write), file.Close())
}

func buffered(w io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriter(w)
	return cmp.Or(write(buffer), buffer.Flush())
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
