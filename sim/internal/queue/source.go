package queue

import (
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// plainDraws is the cost of a slot from a source that does not state its own.
const plainDraws = 4

// slotDraws is the cost of generating a slot and passing it through the queue.
func slotDraws(source traffic.Source) float64 {
	if s, ok := source.(traffic.Splittable); ok {
		return s.DrawsPerSlot() + queueDraws
	}
	return plainDraws + queueDraws
}

// queueDraws is the cost of the queue's own step.
const queueDraws = 2
