package hurst

import (
	"fmt"
	"strings"
	"testing"
)

func TestAlternatingValuesHaveOneLevel(t *testing.T) {
	for _, n := range []int{160, 1000} {
		values := make([]float64, n)
		for i := range values {
			values[i] = []float64{-3, -1e9}[i%2]
		}
		fit, err := Analyse(t.Context(), values)
		if said := fmt.Sprint(fit.Warnings); err != nil || !strings.Contains(said, "cycle") ||
			strings.Contains(said, "The level") || strings.Contains(said, "1 slots") {
			t.Errorf("%d values: %s, %v", n, said, err)
		}
	}
}
