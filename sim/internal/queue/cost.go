package queue

import (
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// defaultDraws is the cost of a slot from a source that does not state its own.
const defaultDraws = 4

// slotDraws is the cost of generating a slot and passing it through the queue.
func slotDraws(source traffic.Source) float64 {
	if s, ok := source.(traffic.Splittable); ok {
		return s.DrawsPerSlot() + queueDraws
	}
	return defaultDraws + queueDraws
}

// queueDraws is the cost of the queue's own step.
const queueDraws = 2
