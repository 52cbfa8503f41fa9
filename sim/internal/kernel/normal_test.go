package kernel

import (
	"math"
	"slices"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/random"
)

func standardSource(length int) (draw func() []float64) {
	var source Normals
	source.Seed(random.New(7, 0))
	x, ones := make([]float64, length), slices.Repeat([]float64{1}, length)
	return func() []float64 {
		source.Fill(x, ones)
		return x
	}
}

// The bins are half a deviation wide, and the outermost hold all beyond ±5.
func TestNormalsFillEachBin(t *testing.T) {
	rounds := 1 << 13
	if testing.Short() {
		rounds = 1 << 7
	}
	var counts [22]float64
	draw := standardSource(1 << 12)
	for range rounds {
		for _, x := range draw() {
			counts[min(max(int(2*x+11), 0), 21)]++
		}
	}
	for bin, count := range counts {
		inner := math.Abs(float64(bin)-10.5)/2 - 0.25
		p := math.Erfc(inner/math.Sqrt2) / 2
		if inner < 5 {
			p -= math.Erfc((inner+0.5)/math.Sqrt2) / 2
		}
		if want := p * float64(rounds<<12); math.Abs(count-want) > 4*math.Sqrt(want)+1 {
			t.Errorf("bin %d holds %g, not %.1f", bin, count, want)
		}
	}
}

// No sample reaches the far tail, so the state is set to yield extreme words.
func TestNormalsAtExtremeRadii(t *testing.T) {
	for _, words := range [][Lanes]uint64{{0, 1 << 12, 1 << 24, 1 << 40}, {1 << 63, 1<<63 - 1, 3 << 62, math.MaxUint64}} {
		source := Normals{state: [4][Lanes]uint64{words, {1 << 60, 1 << 61, 1 << 62, 1 << 63}}}
		x := make([]float64, NormalBlock)
		source.Fill(x, slices.Repeat([]float64{1}, NormalBlock))
		for lane, word := range words {
			want := math.Sqrt(-2 * math.Log((float64(word>>12)+0.5)/(1<<52)))
			if got := math.Hypot(x[lane], x[lane+Lanes]); !(math.Abs(got/want-1) < 1e-12) {
				t.Errorf("word %#x gives radius %g, not %g", word, got, want)
			}
		}
	}
}

func TestNormalsAreIndependent(t *testing.T) {
	const n = 1 << 17
	x := standardSource(n)()
	for lag := 1; lag <= 2*NormalBlock; lag++ {
		var values, squares float64
		for i, later := range x[lag:] {
			values += x[i] * later
			squares += (x[i]*x[i] - 1) * (later*later - 1) / 2
		}
		if limit := 4 * math.Sqrt(n); math.Abs(values) > limit || math.Abs(squares) > limit {
			t.Errorf("at lag %d the correlation is %g, and %g for the squares", lag, values/n, squares/n)
		}
	}
}

func BenchmarkNormals(b *testing.B) {
	draw := standardSource(1024)
	for b.Loop() {
		draw()
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*1024), "ns/value")
}
