package sim_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/burstlab/burstlab/sim"
)

// traceMust returns a function that gives a value, or fails the test with its error.
func traceMust[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// traceWith sets parameters that are written as "key=value key=value".
func traceWith(t testing.TB, s sim.Scenario, settings string) sim.Scenario {
	t.Helper()
	byKey := map[string]string{}
	for setting := range strings.FieldsSeq(settings) {
		key, value, _ := strings.Cut(setting, "=")
		byKey[key] = value
	}
	return traceMust(s.Assign(byKey))(t)
}

func traceSource(t testing.TB, model, settings string) sim.Scenario {
	t.Helper()
	return traceWith(t, traceMust(sim.Default(model))(t), settings)
}

func traceValues(t testing.TB, s sim.Scenario, g sim.Generation) (values []float64) {
	t.Helper()
	if err := sim.Generate(t.Context(), s, g, func(work []float64) error {
		values = append(values, work...)
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return values
}

func traceOf(t testing.TB, values []float64, opts sim.TraceOptions) *sim.Trace {
	t.Helper()
	var text []byte
	for _, value := range values {
		text = append(strconv.AppendFloat(text, value, 'g', -1, 64), '\n')
	}
	return traceMust(sim.ReadTrace(t.Context(), "trace", bytes.NewReader(text), opts))(t)
}

func traceDrawn(t testing.TB, model, settings string, length int64) *sim.Trace {
	t.Helper()
	return traceOf(t, traceValues(t, traceSource(t, model, settings), sim.Generation{Length: length, Paths: 1}), sim.TraceOptions{})
}

func traceSkipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("a statistical test of many fits or runs")
	}
}

func traceSays(messages []string, want string) bool {
	return slices.ContainsFunc(messages, func(message string) bool { return strings.Contains(message, want) })
}

const traceEthernet, traceBellcore = "ethernetTraffic.txt", "BC-pAug89-first100k.TL"

// traceKnown reads a third party's trace, which the repository cannot hold.
func traceKnown(t *testing.T, name string, opts sim.TraceOptions) *sim.Trace {
	t.Helper()
	folder := os.Getenv("BURSTLAB_TRACES")
	if folder == "" {
		t.Skip("BURSTLAB_TRACES does not name a folder of measured traces")
	}
	file := traceMust(os.ReadFile(filepath.Join(folder, name)))(t)
	return traceMust(sim.ReadTrace(t.Context(), name, bytes.NewReader(file), opts))(t)
}

func TestKnownFiles(t *testing.T) {
	for name, want := range map[string]string{"test_ethernet.pcap": "10 packets, 1126 bytes",
		"test001_be.pcapng": "4 packets, 1312 bytes"} {
		if notes := traceKnown(t, name, sim.TraceOptions{}).Notes; !traceSays(notes, want) {
			t.Errorf("%s: got %q, want %q", name, notes, want)
		}
	}
	if r := traceKnown(t, "ec2_network_in_257a54.csv", sim.TraceOptions{}); r.Rows != 4032 || r.Gaps != 2 || r.SlotSeconds != 300 {
		t.Errorf("got %+v", r.Reading)
	}
}

func TestTraceCarriesItsUnits(t *testing.T) {
	const file = "time,Out (Mbit/s)\n0,80\n0.01,160\n0.02,\n0.03,80\n0.04,160\n"
	trace := traceMust(sim.ReadTrace(t.Context(), "a\x1b[2J.csv", strings.NewReader(file), sim.TraceOptions{}))(t)
	if r := trace.Reading; r.Name != "a?[2J.csv" || r.Column != "Out (Mbit/s)" || r.Rows != 5 || r.Missing != 1 || r.Mean != 150e3 {
		t.Errorf("got %+v", r)
	}
	s := traceWith(t, trace.Scenario(), "service=200Mbit/s buffer=2MB")
	if s.Slot != 10*time.Millisecond || s.Service != 250e3 || s.Buffer != 2e6 || s.ShowRate(s.Mean) != "120 Mbit/s" {
		t.Errorf("got %v", s.Flags())
	}
}

func TestSkippingOtherModelsLeavesTheFitAsItIs(t *testing.T) {
	trace := traceDrawn(t, "fgn", "mean=10 service=11", 512)
	whole := traceMust(trace.Fit(t.Context(), "farima"))(t)
	alone := traceMust(trace.FitWith(t.Context(), "farima", sim.FitOptions{Workers: 1, SkipOthers: true}))(t)
	if alone.Scenario != whole.Scenario || len(alone.Scores) != 1 || len(whole.Scores) < 2 {
		t.Errorf("got %+v with %d scores, want %+v, which has %d", alone.Scenario, len(alone.Scores), whole.Scenario, len(whole.Scores))
	}
}

func TestTraceWorkHeedsItsContext(t *testing.T) {
	trace := traceDrawn(t, "fgn", "mean=5", 500)
	fit := traceMust(trace.Fit(t.Context(), ""))(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, readErr := sim.ReadTrace(ctx, "", strings.NewReader("1\n2\n"), sim.TraceOptions{})
	_, fitErr := trace.Fit(ctx, "")
	_, replayErr := trace.Replay(ctx, fit.Scenario)
	_, surveyErr := fit.Survey(ctx, fit.Scenario)
	for i, err := range []error{readErr, fitErr, replayErr, surveyErr} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("step %d: got %v", i+1, err)
		}
	}
}

// FuzzTrace takes any file from reading to a survey. Each step must refuse it as
// bad input or give a result that JSON can hold, which rules out NaN.
func FuzzTrace(f *testing.F) {
	for _, rows := range []string{"0\n", "1\n5\n2\n", "-3\n-1e9\n", "1e-20\n0\n0\n", "1e15\n1000000000000001\n",
		"0\n0\n0\n0\n0\n0\n0\n9\n"} {
		f.Add(rows, uint8(80), uint8(0))
		f.Add(rows, uint8(1), uint8(1))
	}
	f.Fuzz(func(t *testing.T, rows string, copies, model uint8) {
		usable := func(result any, err error) bool {
			if _, refused := errors.AsType[*sim.InputError](err); err != nil && !refused {
				t.Fatal(err)
			} else if err == nil {
				traceMust(json.Marshal(result))(t)
			}
			return err == nil
		}
		trace, err := sim.ReadTrace(t.Context(), "", strings.NewReader(strings.Repeat(rows, int(copies))), sim.TraceOptions{})
		if !usable(trace, err) {
			return
		}
		traceMust(json.Marshal(traceMust(trace.Replay(t.Context(), trace.Scenario()))(t)))(t)
		models := sim.FittedModels()
		if fit, err := trace.Fit(t.Context(), models[int(model)%len(models)]); usable(fit, err) {
			usable(fit.Survey(t.Context(), fit.Scenario))
		}
	})
}

// traceExport writes a monitoring export, without holding it in memory.
func traceExport(w *io.PipeWriter, rows int) {
	rng, text := rand.New(rand.NewPCG(1, 2)), []byte("time,bytes\n")
	for i := range rows {
		text = append(strconv.AppendInt(text, 1700000000+int64(i), 10), ',')
		text = append(strconv.AppendInt(text, rng.Int64N(1e6), 10), '\n')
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
		go traceExport(w, rows)
		trace := traceMust(sim.ReadTrace(b.Context(), "", r, sim.TraceOptions{}))(b)
		if fit := traceMust(trace.Fit(b.Context(), ""))(b); fit.Samples != rows {
			b.Fatalf("read %d rows of %d", fit.Samples, rows)
		}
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

// BenchmarkFitAndSize takes each file of a folder of traces, a value a line, to a
// service for 1e-6 with its plan. BURSTLAB_CORPUS names the folder.
func BenchmarkFitAndSize(b *testing.B) {
	folder := os.Getenv("BURSTLAB_CORPUS")
	if folder == "" {
		b.Skip("BURSTLAB_CORPUS does not name a folder of measured traces")
	}
	for _, path := range traceMust(filepath.Glob(filepath.Join(folder, "*.txt")))(b) {
		b.Run(filepath.Base(path), func(b *testing.B) {
			file := traceMust(os.ReadFile(path))(b)
			for b.Loop() {
				trace := traceMust(sim.ReadTrace(b.Context(), path, bytes.NewReader(file), sim.TraceOptions{}))(b)
				fit := traceMust(trace.FitWith(b.Context(), "", sim.FitOptions{SkipOthers: true}))(b)
				goal := sim.Goal{Target: sim.Pow10(-6), Solve: "service", Fit: &fit}
				z := traceMust(sim.SizeLink(b.Context(), traceWith(b, fit.Scenario, "precision=0.1"), goal, sim.Options[sim.Sizing]{}))(b)
				if !z.Plan.Exists() {
					b.Fatalf("no plan: %q", z.Warnings)
				}
			}
		})
	}
}
