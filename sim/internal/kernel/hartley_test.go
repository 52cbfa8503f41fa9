package kernel

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/burstlab/burstlab/sim/internal/random"
)

func newHartley(tb testing.TB, n int) *Hartley {
	tb.Helper()
	h, err := NewHartley(tb.Context(), n)
	if err != nil {
		tb.Fatal(err)
	}
	return h
}

func checkAgainstGonum(t *testing.T, h *Hartley, buffer, sequence []float64) {
	t.Helper()
	got := make([]float64, h.Len()+1)
	h.Transform(t.Context(), got, buffer)
	for j, c := range fourier.NewFFT(len(sequence)).Coefficients(nil, sequence) {
		if want := real(c) - imag(c); !(math.Abs(got[j]-want) < 1e-13*math.Sqrt(float64(h.Len()))) {
			t.Fatalf("n = %d: value %d is %g, not %g", h.Len(), j, got[j], want)
		}
	}
}

func TestTransformMatchesGonum(t *testing.T) {
	for levels := 4; levels <= 17; levels++ {
		n := 1 << levels
		h, u := newHartley(t, n), uniforms(random.New(1, 0), 2*n)
		buffer := h.NewBuffer()
		re, im := h.halves(buffer)
		for k := range n {
			reversed := int(bits.Reverse32(uint32(k)) >> (32 - levels))
			at := reversed/16*16 + reversed%4*4 + reversed%16/4
			re[at], im[at] = u[2*k], u[2*k+1]
		}
		checkAgainstGonum(t, h, buffer, u)
	}
}

func TestLoadMirrorsHalfASequence(t *testing.T) {
	for _, length := range []int{1, 17, 3000} {
		h := newHartley(t, length)
		n, buffer := h.Len(), h.NewBuffer()
		u := uniforms(random.New(2, 0), 2*n)
		for k := 1; k < n; k++ {
			u[2*n-k] = u[k]
		}
		h.Load(t.Context(), buffer, u[:n+1])
		checkAgainstGonum(t, h, buffer, u)
	}
}

func TestNewHartleyReportsCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := NewHartley(ctx, 1<<18); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

// BenchmarkPath times the variates and the transform together, as a circulant path needs them.
func BenchmarkPath(b *testing.B) {
	for _, length := range []int{1 << 10, 1 << 16, 1 << 20} {
		b.Run(strconv.Itoa(length), func(b *testing.B) {
			h := newHartley(b, length)
			dst, buffer := make([]float64, h.Len()+1), h.NewBuffer()
			deviations := slices.Repeat([]float64{1}, len(buffer))
			var source Normals
			source.Seed(random.New(1, 0))
			for b.Loop() {
				h.LoadNoise(buffer, deviations, &source)
				h.Transform(b.Context(), dst, buffer)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*length), "ns/sample")
		})
	}
}

func BenchmarkTransform(b *testing.B) {
	h := newHartley(b, 1024)
	dst, buffer := make([]float64, h.Len()+1), h.NewBuffer()
	for b.Loop() {
		h.Transform(b.Context(), dst, buffer)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*h.Len()), "ns/value")
}
