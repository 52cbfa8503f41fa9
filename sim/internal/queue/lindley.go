// Package queue feeds traffic to a queue: the Lindley recursion, finite
// buffers, and splitting.
package queue

// Step is the Lindley recursion: the queue after a slot in which work arrives
// and up to service leaves.
func Step(length, work, service float64) float64 {
	if length += work - service; length > 0 {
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
