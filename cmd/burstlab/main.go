// Burstlab is a terminal workbench for queues fed by bursty, long-range-dependent traffic.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// The exit statuses besides 0.
const (
	exitFailure     = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), stopSignals()...)
	// The first signal asks for the partial result, and a second ends the program.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// stopSignals are those that ask the program to stop, less any that it was started to
// ignore: nohup ignores a hang-up, and a shell script's background jobs ignore Ctrl-C.
func stopSignals() []os.Signal {
	// SIGTERM is always there, since with no signals NotifyContext would take them all.
	return append(slices.DeleteFunc([]os.Signal{os.Interrupt, syscall.SIGHUP}, signal.Ignored), syscall.SIGTERM)
}

// execute runs a command line and returns its exit status.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: stdout, stderr: stderr, ascii: !unicodeLocale()}
	ctx, a.inputs = presets.WithInputs(ctx)
	root := a.rootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(a.words(stdout))
	root.SetErr(a.words(stderr))
	err := root.ExecuteContext(ctx)
	switch {
	case ctx.Err() != nil && (err == nil || errors.Is(err, context.Canceled)), errors.Is(err, errInterrupted):
		return exitInterrupted
	case err == nil, errors.Is(err, syscall.EPIPE):
		return 0
	}
	fmt.Fprintln(a.words(stderr), "burstlab:", report.Printable(err.Error()))
	_, refused := errors.AsType[*sim.InputError](err)
	if _, misused := errors.AsType[badInput](err); refused || misused {
		return exitBadInput
	}
	return exitFailure
}

// errInterrupted is Ctrl-C in the workbench, where it is a key rather than a signal.
var errInterrupted = errors.New("interrupted")

// badInput marks a fault in the command line or in what it names.
type badInput struct{ error }

func (b badInput) Unwrap() error { return b.error }

func refuse(format string, args ...any) error { return badInput{fmt.Errorf(format, args...)} }

// blameInput marks an error, if there is one, as bad input.
func blameInput(err error) error {
	if err == nil {
		return nil
	}
	return badInput{err}
}
