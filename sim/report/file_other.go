//go:build !unix

package report

import (
	"io/fs"
	"os"
)

// Package os tells neither a file's owner nor its hard links on these systems.

func copyOwner(*os.File, fs.FileInfo) error { return nil }

func hasOtherNames(fs.FileInfo) bool { return false }
