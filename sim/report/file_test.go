//go:build unix

package report

import (
	"errors"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

// oldFile moves to a new folder that holds old.csv.
func oldFile(t *testing.T, mode os.FileMode) {
	t.Helper()
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("old.csv", []byte("old text"), mode))
}

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func saveNew(path string) error {
	return save(path, Extensions(), func(w io.Writer) error {
		_, err := io.WriteString(w, "new")
		return err
	})
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestAFailedRenderingLeavesTheOldFileWhole(t *testing.T) {
	oldFile(t, 0o600)
	err := save("old.csv", Extensions(), func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<16))
		return io.ErrShortWrite
	})
	if files, _ := os.ReadDir("."); !errors.Is(err, io.ErrShortWrite) || len(files) != 1 {
		t.Errorf("error %v, with %d files left", err, len(files))
	}
	wantContent(t, "old.csv", "old text")
}

// fullDisk is a file that cannot grow by more than a byte.
type fullDisk struct {
	*os.File
	limit int64
}

func (f fullDisk) WriteAt(content []byte, offset int64) (int, error) {
	n, err := f.File.WriteAt(content[:min(int64(len(content)), f.limit-offset)], offset)
	if n < len(content) {
		err = syscall.ENOSPC
	}
	return n, err
}

func TestAFullDiskLeavesAFileWrittenInPlaceWhole(t *testing.T) {
	oldFile(t, 0o600)
	file := must(os.OpenFile("old.csv", os.O_WRONLY, 0))(t)
	if err := overwriteRegular(fullDisk{file, 9}, 8, []byte("a longer new text")); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("got %v", err)
	}
	check(t, file.Close())
	wantContent(t, "old.csv", "old text")
}

func TestWhatCannotBeWrittenIsRefusedBeforehand(t *testing.T) {
	oldFile(t, 0o444)
	check(t, os.Symlink("old.csv", "link.csv"), os.Symlink("loop.csv", "loop.csv"), os.Symlink("no/x.csv", "astray.csv"),
		os.Mkdir("closed", 0o555), os.Mkdir("folder.csv", 0o755))
	refusals := map[string]string{
		"old.csv": "read-only", "link.csv": "read-only", "loop.csv": "links", "astray.csv": "does not exist", "folder.csv": "is a folder",
		"old.csv/x.csv": "not a directory", strings.Repeat("x", 300) + ".csv": "too long",
	}
	if os.Geteuid() != 0 {
		refusals["closed/x.csv"] = "permission"
	}
	for path, why := range refusals {
		for _, err := range []error{CheckPath(path, ".csv"), saveNew(path)} {
			if _, isInput := errors.AsType[*sim.InputError](err); !isInput || !strings.Contains(err.Error(), why) {
				t.Errorf("%s: got %v, want %q", path, err, why)
			}
		}
	}
	wantContent(t, "old.csv", "old text")
	before := len(must(os.ReadDir("."))(t))
	check(t, CheckPath("new.csv", ".csv"))
	if len(must(os.ReadDir("."))(t)) != before {
		t.Error("a check left a file behind")
	}
}

func TestLinksStayLinks(t *testing.T) {
	oldFile(t, 0o600)
	check(t, os.MkdirAll("deep/er", 0o755), os.Symlink("deep/er", "short"), os.Symlink("../made.csv", "deep/er/dangling.csv"),
		os.Symlink("old.csv", "soft.csv"), os.Link("old.csv", "hard.csv"))
	for link, targets := range map[string][]string{"short/dangling.csv": {"deep/made.csv"}, "soft.csv": {"old.csv", "hard.csv"}} {
		check(t, saveNew(link))
		if must(os.Lstat(link))(t).Mode()&os.ModeSymlink == 0 {
			t.Errorf("%s was replaced", link)
		}
		for _, target := range targets {
			wantContent(t, target, "new")
		}
	}
}

func TestAFileKeepsItsOwnerAndPermissions(t *testing.T) {
	oldFile(t, 0o600)
	// Only the superuser can give a file away, but anyone can pass it to another of their groups.
	user, group := 12345, 23456
	if groups := must(os.Getgroups())(t); os.Geteuid() != 0 {
		groups = append([]int{os.Getegid()}, groups...)
		user, group = os.Geteuid(), groups[len(groups)-1]
	}
	check(t, os.Chown("old.csv", user, group), os.Chmod("old.csv", 0o640), saveNew("old.csv"))
	info := must(os.Stat("old.csv"))(t)
	if stat, _ := info.Sys().(*syscall.Stat_t); int(stat.Uid) != user || int(stat.Gid) != group || info.Mode() != 0o640 {
		t.Errorf("it is %d:%d %v", stat.Uid, stat.Gid, info.Mode())
	}
	wantContent(t, "old.csv", "new")
}
