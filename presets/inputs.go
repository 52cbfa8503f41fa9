package presets

import (
	"context"
	"hash/maphash"
	"io"
	"os"
	"slices"
	"sync"

	"github.com/burstlab/burstlab/sim"
)

// Inputs records what is read under a context, so that no output replaces it. Every
// [Opener] reads through [Opener.Read], which adds to the record.
type Inputs struct {
	mu       sync.Mutex // reading goes on in the background if a command stops early
	files    []inputFile
	pipes    []*pipeDigest
	reserved []string
}

type inputFile struct {
	info       os.FileInfo
	isScenario bool
}

type inputsKey struct{}

// WithInputs returns a context that records its inputs, and the record. If ctx has one
// already, that goes on.
func WithInputs(ctx context.Context) (context.Context, *Inputs) {
	if in, has := ctx.Value(inputsKey{}).(*Inputs); has {
		return ctx, in
	}
	in := new(Inputs)
	return context.WithValue(ctx, inputsKey{}, in), in
}

// Reserve names the outputs in advance. Opening one of them then fails, before a run is wasted.
func (in *Inputs) Reserve(outputs ...string) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.reserved = append(in.reserved, outputs...)
}

// AddTraces records the traces that a scenario names, for a command that does not open them.
func (in *Inputs) AddTraces(s sim.Scenario) {
	in.mu.Lock()
	defer in.mu.Unlock()
	trace, _ := sim.FindParameter("trace") // the table has it
	capacity, _ := s.Capacity()
	for _, class := range append(s.Classes(), s, capacity) {
		if info, err := os.Stat(trace.Text(class)); err == nil {
			in.files = append(in.files, inputFile{info: info})
		}
	}
}

// Check returns a [*sim.InputError] if saving to path would replace an input, under any name.
func (in *Inputs) Check(path string) error { return in.check(path, false) }

// CheckScenario is [Inputs.Check] for an edited scenario, which may replace the one that was opened.
func (in *Inputs) CheckScenario(path string) error { return in.check(path, true) }

func (in *Inputs) check(path string, editing bool) error {
	in.mu.Lock()
	defer in.mu.Unlock()
	isFile := func(f inputFile) bool { return leadsTo(path, f.info) && (!editing || !f.isScenario) }
	if slices.ContainsFunc(in.files, isFile) || slices.ContainsFunc(in.pipes, func(p *pipeDigest) bool { return p.cameFrom(path) }) {
		return refuseInput(path)
	}
	return nil
}

func refuseInput(path string) error {
	return sim.InputErrorf("%q is read as an input, and would be lost: save under another name", path)
}

func leadsTo(path string, file os.FileInfo) bool {
	info, err := os.Stat(path)
	return err == nil && os.SameFile(info, file)
}

// add records a source that has just been opened, and returns what to read it through.
func (in *Inputs) add(source io.Reader) (io.Reader, error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if file, isFile := source.(*os.File); isFile {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			in.files = append(in.files, inputFile{info: info})
			if i := slices.IndexFunc(in.reserved, func(path string) bool { return leadsTo(path, info) }); i >= 0 {
				return nil, refuseInput(in.reserved[i])
			}
			return source, nil
		}
	}
	digest := &pipeDigest{mu: &in.mu}
	in.pipes = append(in.pipes, digest)
	return io.TeeReader(source, digest), nil
}

// markScenario records that the file last opened under a name has proved to be a scenario.
func (in *Inputs) markScenario(name string) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for i, f := range in.files {
		in.files[i].isScenario = f.isScenario || leadsTo(name, f.info)
	}
}

// pipeDigest remembers what came through a pipe, which is the only way to know that
// "cat t.csv | burstlab fit - --out t.csv" would replace its own input.
type pipeDigest struct {
	mu   *sync.Mutex
	hash maphash.Hash
	size int64
}

func (p *pipeDigest) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.size += int64(len(data))
	return p.hash.Write(data)
}

// cameFrom reports whether a file starts with what came through, as it does after cat or head.
func (p *pipeDigest) cameFrom(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || p.size == 0 {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	var hash maphash.Hash
	hash.SetSeed(p.hash.Seed())
	_, err = io.CopyN(&hash, file, p.size)
	return err == nil && hash.Sum64() == p.hash.Sum64()
}
