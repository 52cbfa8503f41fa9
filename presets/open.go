package presets

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// Opened is what a name led to.
type Opened struct {
	Name  string    // the preset's name, or the file's without its folder, safe to print
	Setup sim.Setup // the scenario, and how to show it
	Fit   *sim.Fit  // if it was a trace, whose fitted model is then the scenario

	// Arguments, with Fit, are the file name and the flags that read the same trace
	// on a command line.
	Arguments []string

	// Copied is what was read, if it was a trace and the scenario is copies of it.
	Copied *sim.Reading

	start  sim.Scenario // of a trace, as it was opened
	stated stated
}

// Opener opens presets and files.
type Opener struct {
	Stdin io.Reader // if set, what the name "-" reads

	Trace sim.TraceOptions // how to read a trace
	Model string           // to fit to a trace; empty is the one that follows it best, and "trace" takes copies of it
}

// Open opens the preset with this name, or else the scenario, result or trace in
// the file. A fault in the name or the file is a [*sim.InputError], which for a
// missing file wraps [fs.ErrNotExist].
func (o Opener) Open(ctx context.Context, name string) (Opened, error) {
	if _, isPreset := locate(name); isPreset {
		p, err := Find(name)
		return Opened{Name: p.Name, Setup: p.Setup}, err
	}
	opened := Opened{Name: shortName(name)}
	err := o.Read(ctx, name, func(r io.Reader) error {
		buffered := bufio.NewReaderSize(r, sniffBytes)
		isSetup, err := holdsSetup(name, buffered)
		if err != nil {
			return err
		}
		if isSetup {
			opened.Setup, err = o.readSetup(ctx, name, buffered)
			return err
		}
		trace, err := sim.ReadTrace(ctx, opened.Name, buffered, o.Trace)
		if err != nil {
			return err
		}
		if strings.EqualFold(o.Model, traceModel) {
			opened.Copied, opened.Setup = new(trace.Reading), o.copiesOf(trace, name)
			opened.start = opened.Setup.Scenario
			return nil
		}
		fit, err := trace.Fit(ctx, o.Model)
		opened.Fit, opened.Setup = &fit, sim.Setup{Scenario: fit.Scenario, Title: "Fitted to " + opened.Name, Screen: "size", Solve: "service"}
		opened.Arguments, opened.start = append([]string{name}, o.traceWords()...), fit.Scenario
		return err
	})
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(name, `/\`) {
		_, err = Find(name)
	}
	return opened, err
}

// OpenTrace reads the trace in a file, without fitting it.
func (o Opener) OpenTrace(ctx context.Context, name string) (trace *sim.Trace, err error) {
	err = o.Read(ctx, name, func(r io.Reader) (err error) {
		trace, err = sim.ReadTrace(ctx, shortName(name), r, o.Trace)
		return err
	})
	return trace, err
}

func shortName(name string) string {
	if name == "-" {
		return "standard input"
	}
	return report.Printable(filepath.Base(name))
}

// Read hands a file to use, and names it in any error. A pipe that stays silent
// does not hold it up once ctx ends.
func (o Opener) Read(ctx context.Context, name string, use func(io.Reader) error) error {
	source, sink := io.Pipe()
	defer context.AfterFunc(ctx, func() { sink.CloseWithError(ctx.Err()) })()
	go func() { sink.CloseWithError(o.copy(sink, name)) }()
	buffered := bufio.NewReaderSize(source, 1<<16)
	_, err := buffered.Peek(1)
	if err == nil || errors.Is(err, io.EOF) {
		err = use(buffered)
	}
	source.CloseWithError(err)
	if fault, is := errors.AsType[*fs.PathError](err); is {
		// A name that leads to no readable file is the user's to mend; a failing disk is not.
		if err = fault.Err; fault.Op == "open" || errors.Is(err, syscall.EISDIR) {
			err = sim.InputErrorf("%w", err)
		}
	}
	if err == nil {
		return nil
	}
	if name == "-" {
		name = shortName(name)
	}
	return fmt.Errorf("%s: %w", report.Printable(name), err)
}

func (o Opener) copy(to io.Writer, name string) error {
	if name == "-" && o.Stdin != nil {
		_, err := io.Copy(to, o.Stdin)
		return err
	}
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	_, err = io.CopyBuffer(to, struct{ io.Reader }{file}, make([]byte, 1<<18))
	return errors.Join(err, file.Close())
}
