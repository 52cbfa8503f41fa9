//go:build unix

package report

import (
	"io/fs"
	"os"
	"syscall"
)

// copyOwner gives a draft the user and group of the file that it is to replace.
func copyOwner(draft *os.File, old fs.FileInfo) error {
	stat, known := old.Sys().(*syscall.Stat_t)
	if !known {
		return nil
	}
	return draft.Chown(int(stat.Uid), int(stat.Gid))
}

// hasOtherNames reports whether a file has hard links, which a rename would leave with the old content.
func hasOtherNames(file fs.FileInfo) bool {
	stat, known := file.Sys().(*syscall.Stat_t)
	return known && stat.Nlink > 1
}
