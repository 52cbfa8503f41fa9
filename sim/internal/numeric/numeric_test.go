package numeric

import (
	"math"
	"testing"
)

func TestBisectionBracketsTheRootFromEitherSide(t *testing.T) {
	below := func(x float64) bool { return x*x < 2 }
	above := func(x float64) bool { return !below(x) }
	for _, tolerance := range []float64{1e-3, 0} {
		low, high := Bisect(below, 0, 9, Relative(tolerance))
		highLog, lowLog := BisectLog(above, 1e100, 1e-100, Relative(tolerance))
		for _, ends := range [][2]float64{{low, high}, {lowLog, highLog}} {
			if !below(ends[0]) || below(ends[1]) || ends[1]-ends[0] > max(tolerance, 1e-15)*math.Sqrt2 {
				t.Errorf("tolerance %g: √2 is put in %v", tolerance, ends)
			}
		}
	}
}

func TestWeightsPickInProportion(t *testing.T) {
	const offset = -5000 // far below what a float64 holds without logarithms
	w := NewWeights([]float64{math.Inf(-1), offset, math.Inf(-1), offset + math.Log(3)})
	for uniform, want := range map[float64]int{0: 1, 0.249: 1, 0.251: 3, 0.999: 3} {
		if got := w.Pick(uniform); got != want {
			t.Errorf("%g picks %d, want %d", uniform, got, want)
		}
	}
	if math.Abs(w.Log[3]-math.Log(0.75)) > 1e-9 {
		t.Errorf("the logarithms are %v", w.Log)
	}
}
