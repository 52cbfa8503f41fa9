package presets

// Copies of a trace: opening one as such, and finding it again from a saved file.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// traceModel, as [Opener.Model], fits nothing: the scenario is copies of the trace.
const traceModel = "trace"

// copiesOf is the setup of a trace that o has read from a file.
func (o Opener) copiesOf(trace *sim.Trace, name string) sim.Setup {
	return sim.Setup{Scenario: trace.Copies(name, o.traceWords()...), Title: "Copies of " + trace.Name}
}

// traceWords are the flags that give o.Trace. Each of its fields is named as its flag
// is, so a new one needs no edit here.
func (o Opener) traceWords() (words []string) {
	options := reflect.ValueOf(o.Trace)
	for _, f := range TraceFlags() {
		field := options.FieldByNameFunc(func(name string) bool { return strings.EqualFold(name, strings.ReplaceAll(f.Name, "-", "")) })
		if !field.IsValid() || field.IsZero() {
			continue
		}
		switch value := field.Interface().(type) {
		case bool:
			words = append(words, "--"+f.Name)
		case time.Duration:
			words = append(words, "--"+f.Name, durationWord(value))
		default:
			for line := range strings.Lines(fmt.Sprint(value)) { // a repeated flag has a line for each value
				words = append(words, "--"+f.Name, strings.TrimSuffix(line, "\n"))
			}
		}
	}
	return words
}

// durationWord writes d with one unit and in ASCII, where String would give 1m30s or 5µs.
func durationWord(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprint(float64(d)/float64(time.Millisecond), "ms")
	}
	return fmt.Sprint(d.Seconds(), "s")
}

// readSetup reads the scenario or result in the named file, and the traces that it names.
func (o Opener) readSetup(ctx context.Context, name string, r io.Reader) (sim.Setup, error) {
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		name = resolved
	}
	return sim.ReadSetupWith(r, func(path string, flags []string) (sim.Scenario, error) {
		return openSavedTrace(ctx, filepath.Dir(name), filepath.FromSlash(path), flags)
	})
}

// openSavedTrace looks beside the saved file, and then in the working directory, from
// which a result that was printed and redirected names its trace.
func openSavedTrace(ctx context.Context, folder, path string, flags []string) (sim.Scenario, error) {
	var o Opener
	given, err := parseWords(flags)
	if err == nil {
		err = o.setAll(given.flags)
	}
	if err != nil {
		return sim.Scenario{}, fmt.Errorf("trace-flags: %w", err)
	}
	given.dropTraceFlags()
	if len(given.names)+len(given.flags) > 0 {
		return sim.Scenario{}, sim.InputErrorf("trace-flags %q has words that do not say how to read a trace: "+
			"give only flags such as --column 2", strings.Join(flags, " "))
	}
	places := []string{path}
	if !filepath.IsAbs(path) {
		places = []string{filepath.Join(folder, path), path}
	}
	for _, place := range places {
		// A saved file may come from anyone, and reading a device or a pipe may never end.
		if info, err := os.Stat(place); err == nil && !info.Mode().IsRegular() {
			return sim.Scenario{}, sim.InputErrorf("its trace %q is a folder, a device or a pipe: "+
				"save the trace as a file, and put that file's path in the key trace", report.Printable(place))
		}
		switch trace, err := o.OpenTrace(ctx, place); {
		case err == nil:
			return o.copiesOf(trace, place).Scenario, nil
		case !errors.Is(err, fs.ErrNotExist):
			return sim.Scenario{}, err
		}
	}
	return sim.Scenario{}, sim.InputErrorf("its trace is not at %q: put it back, or give its path from this file in the key trace",
		report.Printable(places[0]))
}
