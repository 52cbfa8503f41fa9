package report

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// destination is the file that saving to a path would write.
type destination struct {
	path string      // with every link followed
	old  fs.FileInfo // nil if there is no such file yet
}

// findDestination follows links as a shell's redirection does: the link stays, and the
// file that it names is written, even if that does not exist yet.
func findDestination(path string) (destination, error) {
	old, err := os.Stat(path)
	switch {
	case err == nil && !old.Mode().IsRegular():
		return destination{path, old}, nil
	case err == nil:
		path, err = filepath.EvalSymlinks(path)
		return destination{path, old}, err
	case !errors.Is(err, fs.ErrNotExist):
		return destination{}, err // a loop of links is among these, so the recursion below ends
	}
	folder, name := filepath.Split(path)
	target, notLink := os.Readlink(path)
	switch {
	case notLink != nil:
		folder, err = filepath.EvalSymlinks(cmp.Or(folder, "."))
		return destination{path: filepath.Join(folder, name)}, err
	case filepath.IsAbs(target):
		return findDestination(target)
	}
	// Not filepath.Join, which would cancel a ".." against a folder that is itself a link.
	return findDestination(folder + target)
}

// probe returns the error that writing would meet at its start, and changes nothing.
func (d destination) probe() error {
	const anyWrite = 0o222
	switch {
	case d.old == nil:
		draft, err := d.newDraft()
		if err != nil {
			return err
		}
		return cmp.Or(draft.Close(), os.Remove(draft.Name()))
	case !d.old.Mode().IsRegular():
		return nil // to open a pipe would end what its reader reads
	case d.old.Mode()&anyWrite == 0:
		return errReadOnly // even for the superuser, whom the system would let through
	}
	file, err := os.OpenFile(d.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

var errReadOnly = errors.New("it is read-only")

func (d destination) newDraft() (*os.File, error) {
	return os.OpenFile(filepath.Join(filepath.Dir(d.path), ".burstlab-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// write renames a draft over the file, so that it changes all at once or not at all.
// Where a new file could not be the same as the old one, it writes into the old one.
func (d destination) write(content []byte) error {
	if d.old != nil && (!d.old.Mode().IsRegular() || hasOtherNames(d.old)) {
		return d.overwrite(content)
	}
	draft, err := d.newDraft()
	if d.old != nil && errors.Is(err, fs.ErrPermission) {
		return d.overwrite(content)
	} else if err != nil {
		return err
	}
	defer func() { _ = os.Remove(draft.Name()) }() // it is gone already if all went well
	if d.old != nil {
		if copyOwner(draft, d.old) != nil {
			return cmp.Or(draft.Close(), d.overwrite(content))
		}
		_ = draft.Chmod(d.old.Mode().Perm()) // some file systems have no permissions to keep
	}
	_, err = draft.Write(content)
	err = cmp.Or(err, draft.Sync(), draft.Close())
	if err != nil {
		return err
	}
	return os.Rename(draft.Name(), d.path)
}

// overwrite writes into the file that is there.
func (d destination) overwrite(content []byte) error {
	file, err := os.OpenFile(d.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	if d.old.Mode().IsRegular() {
		err = overwriteRegular(file, d.old.Size(), content)
	} else {
		_, err = file.Write(content)
	}
	return cmp.Or(err, file.Close())
}

// resizable is the part of [os.File] that overwriteRegular needs.
type resizable interface {
	WriteAt(content []byte, offset int64) (int, error)
	Truncate(size int64) error
}

// overwriteRegular first writes what lies past the old end, so that a full disk is
// found while the old content is still whole.
func overwriteRegular(file resizable, oldSize int64, content []byte) error {
	overlap := min(oldSize, int64(len(content)))
	if _, err := file.WriteAt(content[overlap:], overlap); err != nil {
		return errors.Join(err, file.Truncate(oldSize))
	}
	if _, err := file.WriteAt(content[:overlap], 0); err != nil {
		return err
	}
	return file.Truncate(int64(len(content)))
}
