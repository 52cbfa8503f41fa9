package queue_test

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// gaussianTail is P(Q > level) for independent normal work, by iterating
// Lindley's integral equation on a fine grid.
func gaussianTail(drift, dropAt, level float64) float64 {
	const cells, slots = 200, 200
	width := dropAt / cells
	// at[0] and at[cells+1] are the atoms at the ends, and the rest the cells' middles.
	at := func(i int) float64 { return math.Min(math.Max((float64(i)-0.5)*width, 0), dropAt) }
	var moves [cells + 2][cells + 2]float64
	for from := range moves {
		below := 0.0
		for to := range cells + 1 {
			edge := distuv.UnitNormal.CDF(float64(to)*width - at(from) - drift)
			moves[from][to], below = edge-below, edge
		}
		moves[from][cells+1] = 1 - below
	}
	law := [cells + 2]float64{1}
	for range slots {
		var next [cells + 2]float64
		for from, mass := range law {
			for to, chance := range &moves[from] {
				next[to] += mass * chance
			}
		}
		law = next
	}
	tail := 0.0
	for i, mass := range law {
		if at(i) > level {
			tail += mass
		}
	}
	return tail
}
