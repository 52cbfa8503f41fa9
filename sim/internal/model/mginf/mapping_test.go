package mginf

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

func TestGammaQuantilesHoldFarInTheLowerTail(t *testing.T) {
	for _, shape := range []float64{2.2, 2.845, 3} {
		for _, below := range []float64{1e-20, 1e-18, 1e-10} {
			if x := gammaQuantile(shape)(below, 1-below); !(math.Abs(mathext.GammaIncReg(shape, x)/below-1) < 1e-6) {
				t.Errorf("shape %g: the quantile at %g is %g", shape, below, x)
			}
		}
	}
}
