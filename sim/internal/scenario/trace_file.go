package scenario

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"weak"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/model/empirical"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// TraceFile is the trace of the model "trace", and where it came from. Its zero value is no trace.
type TraceFile struct {
	path     string // from the working directory, or one of package file's special names
	flags    string // with which it was read, as on a command line
	checksum string // of its work by slot; empty for the built-in trace

	// series is nil for a trace that a saved result names and that has not been read.
	// The mean is still known then, so that the result can be shown.
	series *empirical.Series
	mean   float64
}

// NewTraceFile takes the work by slot that was read from a path with some flags. The
// values must not change afterwards.
func NewTraceFile(values []float64, path string, flags []string) TraceFile {
	t := TraceFile{path: file.TracePath(path), flags: param.JoinWords(flags), checksum: checksum(values)}
	t.series = seriesInUse(t.checksum)
	if t.series == nil {
		t.series = empirical.NewSeries(values)
		entry := weak.Make(t.series)
		inUse.Store(t.checksum, entry)
		runtime.AddCleanup(t.series, func(key string) { inUse.CompareAndDelete(key, entry) }, t.checksum)
	}
	t.mean = t.series.Mean()
	return t
}

// inUse finds a series by its checksum for as long as any scenario holds it. Scenarios
// of one trace are thereby equal however they were made, and share their set-up.
var inUse sync.Map

func seriesInUse(checksum string) *empirical.Series {
	entry, _ := inUse.Load(checksum)
	series, _ := entry.(weak.Pointer[empirical.Series])
	return series.Value()
}

// checksum is of the values and not of the file, so that a trace may be compressed or
// given a comment, and a change in how it is read is noticed too.
func checksum(values []float64) string {
	const chunkValues, keptBytes = 1024, 8
	hash, encoded := sha256.New(), make([]byte, 0, 8*chunkValues)
	for chunk := range slices.Chunk(values, chunkValues) {
		encoded = encoded[:0]
		for _, value := range chunk {
			encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(value))
		}
		hash.Write(encoded)
	}
	return fmt.Sprintf("sha256:%x", hash.Sum(nil)[:keptBytes])
}

var syntheticTrace = sync.OnceValue(func() TraceFile {
	series := empirical.NewSeries(empirical.SyntheticVideo())
	return TraceFile{path: file.SyntheticTrace, series: series, mean: series.Mean()}
})

// Relocated returns the scenario with the path of each trace that is a file changed by a function.
func (s Scenario) Relocated(move func(path string) string) Scenario {
	classes := slices.AppendSeq([]Traffic{s.Traffic, s.ServiceTrace}, s.With.all())
	for i, class := range classes {
		if class.Trace.onDisk() && class.Trace.path != file.StandardInput {
			classes[i].Trace.path = move(class.Trace.path)
		}
	}
	s.Traffic, s.ServiceTrace, s.With = classes[0], classes[1], newClassList(classes[2:])
	return s
}

type grownKey struct {
	series weak.Pointer[empirical.Series]
	factor float64
}

// grownSeries are few, since each is as large as its trace.
var grownSeries = memo.New[grownKey, *empirical.Series](3)

// grown returns the trace with the work of every slot multiplied by a factor.
func (t TraceFile) grown(factor float64) *empirical.Series {
	if factor == 1 {
		return t.series
	}
	return grownSeries.Value(grownKey{weak.Make(t.series), factor}, func() *empirical.Series { return t.series.Scaled(factor) })
}

// onDisk reports whether the trace is one that was read, and not the built-in one.
func (t TraceFile) onDisk() bool { return t.path != "" && t.path != file.SyntheticTrace }
