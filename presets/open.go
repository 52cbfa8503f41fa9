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
	"sync"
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
	Fit   sim.FitOptions
}

// Open opens the preset with this name, or else the scenario, result or trace in
// the file. A fault in the name or the file is a [*sim.InputError], which for a
// missing file wraps [fs.ErrNotExist].
func (o Opener) Open(ctx context.Context, name string) (Opened, error) {
	return o.OpenWatched(ctx, name, Watcher{})
}

// Watcher follows the opening of a file. Either function may be nil. They are never
// called at the same time, nor once the opening has ended.
type Watcher struct {
	Reading func(fraction float64) // is told the share of the file that has been read
	Read    func(*sim.Trace) error // sees a trace before it is fitted, and may stop that with an error
}

// OpenWatched is [Opener.Open] with a watcher.
func (o Opener) OpenWatched(ctx context.Context, name string, w Watcher) (Opened, error) {
	if _, isPreset := locate(name); isPreset {
		p, err := Find(name)
		return Opened{Name: p.Name, Setup: p.Setup}, err
	}
	opened := Opened{Name: shortName(name)}
	// The file is copied in the background, which may go on for a moment after a refusal.
	var mu sync.Mutex
	stopWatching := func() {
		mu.Lock()
		defer mu.Unlock()
		w.Reading = nil
	}
	defer stopWatching()
	progress := func(fraction float64) {
		mu.Lock()
		defer mu.Unlock()
		if w.Reading != nil {
			w.Reading(fraction)
		}
	}
	err := o.read(ctx, name, progress, func(r io.Reader) error {
		buffered := bufio.NewReaderSize(r, sniffBytes)
		isSetup, err := holdsSetup(name, buffered)
		if err != nil {
			return err
		}
		if isSetup {
			_, inputs := WithInputs(ctx)
			inputs.markScenario(name)
			opened.Setup, err = o.readSetup(ctx, name, buffered)
			return err
		}
		trace, err := sim.ReadTrace(ctx, opened.Name, buffered, o.Trace)
		stopWatching()
		if err == nil && w.Read != nil {
			err = w.Read(trace)
		}
		if err != nil {
			return err
		}
		if strings.EqualFold(o.Model, traceModel) {
			opened.Copied, opened.Setup = new(trace.Reading), o.copiesOf(trace, name)
			opened.start = opened.Setup.Scenario
			return nil
		}
		fit, err := trace.FitWith(ctx, o.Model, o.Fit)
		opened.Fit, opened.Setup = &fit,
			sim.Setup{Scenario: fit.Scenario, Title: "Fitted to " + opened.Name, Screen: "size", Solve: "service"}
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
	return o.read(ctx, name, nil, use)
}

func (o Opener) read(ctx context.Context, name string, progress func(float64), use func(io.Reader) error) error {
	source, sink := io.Pipe()
	defer context.AfterFunc(ctx, func() { sink.CloseWithError(ctx.Err()) })()
	go func() { sink.CloseWithError(o.copy(ctx, sink, name, progress)) }()
	buffered := bufio.NewReaderSize(source, 1<<16)
	_, err := buffered.Peek(1)
	if err == nil || errors.Is(err, io.EOF) {
		err = use(buffered)
	}
	source.CloseWithError(err)
	if fault, is := errors.AsType[*fs.PathError](err); is {
		// A name that leads to no readable file is the user's to mend; a failing disk is not.
		err = fault.Err
		if fault.Op == "open" || errors.Is(err, syscall.EISDIR) {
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

// copy records its source among the inputs of ctx. progress, if set, is told the share of a file that is read.
func (o Opener) copy(ctx context.Context, to io.Writer, name string, progress func(float64)) error {
	source, size := o.Stdin, int64(0)
	if name != "-" || o.Stdin == nil {
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // it was only read
		if info, err := file.Stat(); err == nil {
			size = info.Size()
		}
		source = file
	}
	_, inputs := WithInputs(ctx)
	source, err := inputs.add(source)
	const step = 1 << 18
	for read, buffer := int64(0), make([]byte, step); err == nil; {
		var n int64
		n, err = io.CopyBuffer(to, io.LimitReader(source, step), buffer)
		read += n
		if n < step {
			break
		}
		if progress != nil && size > 0 {
			progress(min(1, float64(read)/float64(size)))
		}
	}
	return err
}
