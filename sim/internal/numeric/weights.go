package numeric

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// Weights are the probabilities of a mixture's components.
type Weights struct {
	Log        []float64 // their logarithms; the probabilities sum to 1
	cumulative []float64
}

// NewWeights normalises weights that are given as logarithms, in place. At
// least one must be above -Inf.
func NewWeights(logs []float64) Weights {
	floats.AddConst(-floats.LogSumExp(logs), logs)
	w, sum := Weights{Log: logs, cumulative: make([]float64, len(logs))}, 0.0
	for i, log := range logs {
		sum += math.Exp(log)
		w.cumulative[i] = sum
	}
	return w
}

// Pick turns a uniform variate in [0, 1) into a component.
func (w Weights) Pick(uniform float64) int {
	last := len(w.cumulative) - 1
	return sort.Search(last, func(i int) bool { return w.cumulative[i] > uniform*w.cumulative[last] })
}
