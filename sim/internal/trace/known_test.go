package trace

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/hurst"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// measured reads a third party's trace, which the repository cannot hold.
func measured(t *testing.T, name string, opts Options) Series {
	t.Helper()
	folder := os.Getenv("BURSTLAB_TRACES")
	if folder == "" {
		t.Skip("BURSTLAB_TRACES does not name a folder of measured traces")
	}
	file, err := os.ReadFile(filepath.Join(folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return read(t, string(file), opts)
}

func fit(t testing.TB, s Series) hurst.Fit {
	t.Helper()
	f, err := hurst.Analyse(t.Context(), s.Values)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

const ethernet, bellcore = "ethernetTraffic.txt", "BC-pAug89-first100k.TL"

// The answers are those of WhittleEst in the R package longmemo.
func TestKnownWhittleFits(t *testing.T) {
	for _, c := range []struct {
		name            string
		opts            Options
		slots           int
		hurst, stdError float64
	}{
		{"NileMin.txt", Options{}, 663, 0.8374, 0.0260},
		{ethernet, Options{}, 4000, 0.6912, 0.0104},
		{ethernet, Options{Aggregate: 10}, 400, 0.8821, 0.0337},
		{bellcore, Options{Slot: 0.01}, 25208, 0.8019, 0.0042},
	} {
		s := measured(t, c.name, c.opts)
		got := fit(t, s).Whittle
		t.Logf("%s: H %.4f ± %.4f", c.name, got.Hurst, got.StdError)
		if len(s.Values) != c.slots || !(math.Abs(got.Hurst-c.hurst) <= 0.003 && math.Abs(got.StdError/c.stdError-1) <= 0.1) {
			t.Errorf("%v: got %d slots and %v", c, len(s.Values), got)
		}
	}
	if video := fit(t, measured(t, "videoVBR.txt", Options{})); !video.Whittle.AtEdge || !strings.Contains(video.Warnings[0], "edge") {
		t.Errorf("videoVBR: got %v, %q", video.Whittle, video.Warnings)
	}
}

func TestKnownQueue(t *testing.T) {
	lengths := queue.Path(measured(t, bellcore, Options{Slot: 0.01}).Values, 4000)
	if above := floats.Count(func(q float64) bool { return q > 50000 }, lengths); above != 664 || floats.Max(lengths) != 154044 {
		t.Errorf("%d slots above the level, and a longest queue of %g", above, floats.Max(lengths))
	}
}

func TestKnownFiles(t *testing.T) {
	expectNote(t, measured(t, "test_ethernet.pcap", Options{}), "10 packets, 1126 bytes")
	expectNote(t, measured(t, "test001_be.pcapng", Options{}), "4 packets, 1312 bytes")
	if s := measured(t, "ec2_network_in_257a54.csv", Options{}); s.Rows != 4032 || s.Gaps != 2 || s.Slot != 300 {
		t.Errorf("%d rows, %d gaps, slot %g", s.Rows, s.Gaps, s.Slot)
	}
}

func TestMixtureExplainsEthernetsLongestQueue(t *testing.T) {
	const service, longest = 2200, 149776
	f := fit(t, measured(t, ethernet, Options{}))
	deviations := math.Inf(1)
	for k := 1.0; k <= 4000; k++ {
		var variance float64
		for _, c := range f.Components {
			variance += c.Sigma * c.Sigma * math.Pow(k, 2*c.Hurst)
		}
		deviations = min(deviations, (longest+(service-f.Mean)*k)/math.Sqrt(variance))
	}
	t.Logf("%v puts it %.2f deviations out", f.Components, deviations)
	if deviations > 3 || !strings.Contains(strings.Join(f.Warnings, ""), "time scale") {
		t.Errorf("%v puts it %.2f deviations out, with warnings %q", f.Components, deviations, f.Warnings)
	}
}

// writeExport writes a monitoring export, without holding it in memory.
func writeExport(w *io.PipeWriter, rows int) {
	rng, text := random.New(1, 0), []byte("time,bytes\n")
	for i := range rows {
		text = append(strconv.AppendInt(text, 1700000000+int64(i), 10), ',')
		text = append(strconv.AppendUint(text, rng.Uint64()>>44, 10), '\n')
		if len(text) > 1<<15 || i == rows-1 {
			if _, err := w.Write(text); err != nil {
				break
			}
			text = text[:0]
		}
	}
	w.CloseWithError(nil)
}

// BenchmarkTenMillionRows reports the most memory that the process has held,
// and the time for each n·log n over that of a tenth of the rows. Both lengths
// are prime, the worst case for a Fourier transform.
func BenchmarkTenMillionRows(b *testing.B) {
	cost := func(rows int) float64 {
		start := time.Now()
		r, w := io.Pipe()
		go writeExport(w, rows)
		s, err := Read(b.Context(), r, Options{})
		if err != nil || len(s.Values) != rows {
			b.Fatal(len(s.Values), err)
		}
		fit(b, s)
		return time.Since(start).Seconds() / (float64(rows) * math.Log(float64(rows)))
	}
	for b.Loop() {
		small := cost(1_000_003)
		b.ReportMetric(cost(10_000_019)/small, "nlogn-ratio")
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
}
