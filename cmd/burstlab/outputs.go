package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"hash"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/sim/report"
)

// addOutputFlags adds --json, and --out for files with the given extensions.
func (a *app) addOutputFlags(cmd *cobra.Command, extensions ...string) {
	cmd.Flags().BoolVar(&a.json, "json", false, "Print JSON, with the scenario, seed and version.")
	cmd.Flags().StringArrayVar(&a.outputs, "out", nil, "Also save to this `file`: "+strings.Join(extensions, ", ")+". May be repeated.")
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		return a.checkOutputs(slices.Concat(args, givenValues(cmd, "trace"), classWords(cmd)), extensions)
	}
}

// tables are the formats of a result that has no figure.
func tables() []string { return []string{".csv", ".json"} }

func isFigure(path string) bool {
	return !slices.Contains(tables(), strings.ToLower(filepath.Ext(path)))
}

func isPage(path string) bool { return strings.EqualFold(filepath.Ext(path), report.PageExtension) }

// checkOutputs refuses, before the run, each file that could not or must not be written.
func (a *app) checkOutputs(inputs, extensions []string) error {
	replacesFile := false
	for _, path := range a.outputs {
		if old, err := os.Stat(path); err == nil {
			replacesFile = true
			if slices.ContainsFunc(inputs, func(name string) bool { return a.reads(name, old) }) {
				return refuseOwnInput(path)
			}
		}
		if err := report.CheckPath(path, extensions...); err != nil {
			return err
		}
	}
	if replacesFile && a.stdin != nil {
		a.stdin = &digestingReader{source: a.stdin, digest: sha256.New()}
	}
	return nil
}

func refuseOwnInput(path string) error {
	return refuse("out %q is the file being read, which would be lost: give another name", path)
}

// reads reports whether an input's name leads to a file. The name "-" does if the shell redirected standard input from it.
func (a *app) reads(name string, file os.FileInfo) bool {
	input, err := os.Stat(name)
	if redirected, isFile := a.stdin.(*os.File); name == "-" && isFile {
		input, err = redirected.Stat()
	}
	return err == nil && os.SameFile(input, file)
}

var shellWord = regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`)

// classWords returns the words of each --with, --ahead and --capacity, any of which may name a file.
func classWords(cmd *cobra.Command) (words []string) {
	for _, part := range givenLinkParts(cmd) {
		for _, word := range shellWord.FindAllString(part.words, -1) {
			words = append(words, strings.Trim(word, `"'`))
		}
	}
	return words
}

// digestingReader remembers what came through a pipe, which is the only way to know
// that "cat v.csv | burstlab fit - --out v.csv" would replace its own input.
type digestingReader struct {
	source io.Reader

	mu     sync.Mutex // reading goes on in the background if a command stops early
	digest hash.Hash
	size   int64
}

func (r *digestingReader) Read(buffer []byte) (int, error) {
	n, err := r.source.Read(buffer)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.digest.Write(buffer[:n])
	r.size += int64(n)
	return n, err
}

// cameFrom reports whether what was read is just what the file holds.
func (r *digestingReader) cameFrom(path string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	if info, err := os.Stat(path); err != nil || r.size == 0 || info.Size() != r.size {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	digest := sha256.New()
	_, err = io.Copy(digest, file)
	return cmp.Or(err, file.Close()) == nil && bytes.Equal(digest.Sum(nil), r.digest.Sum(nil))
}

// deliver prints a result and saves it to each --out. Neither failing costs the other.
func (a *app) deliver(d report.Document) error {
	a.clearProgress()
	var failure error
	for _, path := range a.outputs {
		failure = cmp.Or(failure, a.save(d, path))
	}
	return cmp.Or(failure, a.print(d))
}

func (a *app) save(d report.Document, path string) error {
	if piped, watched := a.stdin.(*digestingReader); watched && piped.cameFrom(path) {
		return refuseOwnInput(path)
	}
	if err := d.Save(path); err != nil {
		return err
	}
	if note := d.SaveNote(path); note != "" {
		a.remark(note)
	}
	return nil
}

func (a *app) print(d report.Document) error {
	if a.json {
		return d.JSON(a.stdout)
	}
	_, err := io.WriteString(a.words(a.stdout), d.Text())
	return err
}

// present delivers what a function of package sim returned, as a document.
func present[T any](a *app, document func(T) report.Document, result T, err error) error {
	a.clearProgress()
	if err != nil {
		return err
	}
	return a.deliver(document(result))
}
