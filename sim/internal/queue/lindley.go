// Package queue feeds traffic to a queue: the Lindley recursion, replays, a finite
// buffer's time reversal, and its forward estimators, crude and splitting.
package queue

import (
	"math"
	"slices"
)

// Step is the Lindley recursion: the queue after a slot in which work arrives
// and up to service leaves.
func Step(length, work, service float64) float64 {
	length += work - service
	if length > 0 {
		return length
	}
	return 0
}

// Path returns the lengths of a queue that starts empty: 0, and then one
// after each slot of work.
func Path(work []float64, service float64) []float64 {
	lengths := make([]float64, len(work)+1)
	for k, w := range work {
		lengths[k+1] = Step(lengths[k], w, service)
	}
	return lengths
}

// Thin keeps the first point of a path, and then the highest of every step
// points, so that a picture loses no overflow.
func Thin(path []float64, step int) []float64 {
	points := []float64{path[0]}
	for chunk := range slices.Chunk(path[1:], step) {
		points = append(points, slices.Max(chunk))
	}
	return points
}

// LeastOverflow is the least whole amount of work above a level. Overflow is a
// strict inequality, so a level that falls short of a whole number only by
// rounding counts as that number.
func LeastOverflow(level float64) float64 {
	// b + Ck carries the rounding of a few operations, which the relative
	// tolerance covers. The absolute one keeps a vast level from gaining a unit.
	const relativeTolerance, absoluteTolerance = 1e-12, 1e-3
	return math.Floor(level+min(absoluteTolerance, relativeTolerance*math.Abs(level))) + 1
}
