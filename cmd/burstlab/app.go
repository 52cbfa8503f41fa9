package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/term"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// app is what the subcommands share: their streams, and the flags of them all.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer

	ascii, json bool
	workers     int
	outputs     []string

	inputs *presets.Inputs // what has been read, which no output may replace
	setup  sim.Setup       // what an output whose name ends in .toml is to hold

	progressAt time.Time // when the progress line was last drawn; zero if it is not showing
}

func unicodeLocale() bool {
	locale := strings.ToLower(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG")))
	return strings.Contains(locale, "utf") || (locale == "" && runtime.GOOS == "windows")
}

// terminalOf returns the terminal that a stream is, if it is one.
func terminalOf(stream io.Writer) (*os.File, bool) {
	file, isFile := stream.(*os.File)
	return file, isFile && term.IsTerminal(file.Fd())
}

// textWriter writes text for people, in ASCII if that is all they have.
type textWriter struct {
	io.Writer
	ascii *bool
}

// words wraps a stream that carries text rather than data, so that --ascii applies to it.
func (a *app) words(w io.Writer) io.Writer { return textWriter{w, &a.ascii} }

func (w textWriter) Write(text []byte) (int, error) {
	if !*w.ascii {
		return w.Writer.Write(text)
	}
	_, err := io.WriteString(w.Writer, report.ASCII(string(text)))
	return len(text), err
}

// remark tells the user something that is no part of the result.
func (a *app) remark(text string) { fmt.Fprintln(a.words(a.stderr), "burstlab:", text) }

// options draws each partial result as one line, if standard error is a terminal.
func options[T any](a *app, describe func(T) string) sim.Options[T] {
	const (
		firstDelay     = 300 * time.Millisecond // so that a quick run shows no progress
		redrawInterval = 100 * time.Millisecond
		margin         = 4 // columns, as the ASCII for a symbol may be wider than it
	)
	opts := sim.Options[T]{Workers: a.workers}
	terminal, isTerminal := terminalOf(a.stderr)
	if !isTerminal || os.Getenv("TERM") == "dumb" {
		return opts
	}
	start := time.Now()
	opts.Progress = func(partial T) {
		if time.Since(start) < firstDelay || time.Since(a.progressAt) < redrawInterval {
			return
		}
		a.progressAt = time.Now()
		width, _, _ := term.GetSize(terminal.Fd()) // 0 if unknown
		fmt.Fprint(a.words(a.stderr), "\r", ansi.Truncate(describe(partial), cmp.Or(width, narrowTerminal)-margin, ""), ansi.EraseLineRight)
	}
	return opts
}

func (a *app) clearProgress() {
	if !a.progressAt.IsZero() {
		fmt.Fprint(a.stderr, "\r", ansi.EraseLineRight)
		a.progressAt = time.Time{}
	}
}
