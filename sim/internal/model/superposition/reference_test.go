package superposition

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/empirical"
	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/model/mginf"
	"github.com/burstlab/burstlab/sim/internal/testkit"
	"github.com/burstlab/burstlab/sim/internal/trace"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// referenceCase is a reference of the families trace and mix, with its arguments put as a question.
type referenceCase struct {
	testkit.Reference
	trace     string // the file in the corpus, if it has one
	classes   func(values []float64) []Class
	estimator string
	question  traffic.Question
}

func referenceCases(tb testing.TB) (cases []referenceCase) {
	tb.Helper()
	all := testkit.References(tb, "")
	add := func(name, trace, estimator string, q traffic.Question, classes func([]float64) []Class) {
		at := slices.IndexFunc(all, func(r testkit.Reference) bool { return r.Name == name })
		if at < 0 {
			tb.Fatalf("there is no reference %s", name)
		}
		cases = append(cases, referenceCase{all[at], trace, classes, estimator, q})
	}
	copies := func(count int, others ...Class) func([]float64) []Class {
		return func(values []float64) []Class { return append([]Class{copiesOf(values, count)}, others...) }
	}
	bellcore := traffic.Question{Service: 70_000, Buffer: 100_000}
	add("movie-50", "movie.txt", mixture.Name, traffic.Question{Service: 6e6, Buffer: 5e5}, copies(50))
	add("bellcore-20", "bellcore-bytes.txt", mixture.Name, bellcore, copies(20))
	add("video-scene-8", "video-scene.txt", mixture.Name, traffic.Question{Service: 1900, Buffer: 3000}, copies(8))
	add("bellcore-20-loss", "bellcore-bytes.txt", mixture.Name,
		traffic.Question{Service: 70_000, Buffer: 100_000, DropAt: 100_000, Loss: true}, copies(20))
	add("bellcore-with-fgn", "bellcore-bytes.txt", mixture.Name, bellcore, copies(20, gaussian.FGN(0, 5000, 0.8)))
	add("two-classes", "", "bridge", traffic.Question{Service: 2.5, Buffer: 200, Horizon: 2000}, func([]float64) []Class {
		return []Class{gaussian.FGN(0, 1, 0.9), gaussian.FGN(0, 1, 0.7)}
	})
	add("geometric-split", "", mixture.Name, traffic.Question{Service: 80, Buffer: 100, Horizon: 41}, func([]float64) []Class {
		return []Class{geometricSources(tb, 120), geometricSources(tb, 80)}
	})
	return cases
}

// corpusTrace reads a measured trace from the folder corpus, beside that of BURSTLAB_TRACES.
func corpusTrace(b *testing.B, name string) []float64 {
	b.Helper()
	folder := os.Getenv("BURSTLAB_TRACES")
	if folder == "" {
		b.Skip("BURSTLAB_TRACES is not set")
	}
	file, err := os.Open(filepath.Join(folder, "..", "corpus", name))
	if err != nil {
		b.Skip(err)
	}
	defer func() { _ = file.Close() }() // it was only read
	series, err := trace.Read(b.Context(), file, trace.Options{})
	if err != nil {
		b.Fatal(err)
	}
	return series.Values
}

// BenchmarkReferences is the time to ±5% on one processor, with nothing cached from
// one run to the next. The target is 0.1 s.
func BenchmarkReferences(b *testing.B) {
	for _, c := range referenceCases(b) {
		b.Run(c.Name, func(b *testing.B) {
			var values []float64
			if c.trace != "" {
				values = corpusTrace(b, c.trace)
			}
			c.question.Precision = 0.05
			for b.Loop() {
				c.question.Seed++
				estimateOf(b, New(c.classes(values)...), c.estimator, c.question)
			}
		})
	}
}

// BenchmarkSplit is the time to ±5% of a class in two parts, over that of the whole.
// The target is 2.5.
func BenchmarkSplit(b *testing.B) {
	video := empirical.SyntheticVideo()
	for _, c := range []struct {
		name, estimator string
		of              func(share float64) Class
		question        traffic.Question
	}{
		{"trace", mixture.Name, func(share float64) Class { return copiesOf(video, int(50*share)) },
			traffic.Question{Service: 1.3e6, Buffer: 2e6}},
		{"onoff", mixture.Name, func(share float64) Class {
			return geometricSources(b, int64(200*share))
		}, traffic.Question{Service: 80, Buffer: 100}},
		{"mginf", mixture.Name, func(share float64) Class { return mginf.New(20*share, 0.7, 0.5) },
			traffic.Question{Service: 40, Buffer: 40}},
		{"fgn", "bridge", func(share float64) Class {
			return gaussian.FGN(0, math.Sqrt(share), 0.7)
		}, traffic.Question{Service: 0.5, Buffer: 200}},
	} {
		b.Run(c.name, func(b *testing.B) {
			c.question.Precision = 0.05
			timed := func(shares ...float64) time.Duration {
				start, classes := time.Now(), []Class{}
				for _, share := range shares {
					classes = append(classes, c.of(share))
				}
				estimateOf(b, New(classes...), c.estimator, c.question)
				return time.Since(start)
			}
			var whole, split time.Duration
			for b.Loop() {
				c.question.Seed++
				whole, split = whole+timed(1), split+timed(0.6, 0.4)
			}
			b.ReportMetric(float64(split)/float64(whole), "split/whole")
		})
	}
}

// BenchmarkSetUp is the time for each slot of the trace, at first and after a knob has turned.
func BenchmarkSetUp(b *testing.B) {
	for _, slots := range []int{20_000, 200_000, 2_000_000} {
		b.Run(strconv.Itoa(slots), func(b *testing.B) {
			values := sawtooth(slots)
			timed := func(series *empirical.Series, copies int) time.Duration {
				start, q := time.Now(), traffic.Question{Service: 300, Buffer: 200, Bias: 1, Precision: 0.05}
				if _, err := New(empirical.New(series, copies)).Prepare(b.Context(), mixture.Name, q); err != nil {
					b.Fatal(err)
				}
				return time.Since(start)
			}
			var first, turned time.Duration
			for b.Loop() {
				series := empirical.NewSeries(values)
				first, turned = first+timed(series, 30), turned+timed(series, 31)
			}
			b.ReportMetric(float64(first)/float64(b.N*slots), "first-ns/slot")
			b.ReportMetric(float64(turned)/float64(b.N*slots), "turned-ns/slot")
		})
	}
}
