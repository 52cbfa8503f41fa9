package queue

import "context"

// slotsBetweenChecks is how often a pass over a long series looks at its context.
const slotsBetweenChecks = 1 << 16

// Replayed is what a series of work does to a queue that starts empty.
type Replayed struct {
	Above               []int // the number of slots above each level
	Longest, Mean, Lost float64
}

// Replay feeds work to a queue, until the context ends. The capacity is +Inf for
// a buffer that drops nothing, and the levels are in increasing order.
func Replay(ctx context.Context, work []float64, service, capacity float64, levels ...float64) Replayed {
	r := Replayed{Above: make([]int, len(levels)+1)}
	length, exceeded := 0.0, 0
	for i, w := range work {
		if i%slotsBetweenChecks == 0 && ctx.Err() != nil {
			break
		}
		length = Step(length, w, service)
		if length > capacity {
			r.Lost, length = r.Lost+length-capacity, capacity
		}
		r.Longest, r.Mean = max(r.Longest, length), r.Mean+length
		for exceeded < len(levels) && length > levels[exceeded] {
			exceeded++
		}
		for exceeded > 0 && length <= levels[exceeded-1] {
			exceeded--
		}
		r.Above[exceeded]++
	}
	r.Mean /= float64(len(work))
	// So far Above[i] counts the slots that exceed exactly i levels.
	for i := len(levels) - 1; i > 0; i-- {
		r.Above[i] += r.Above[i+1]
	}
	r.Above = r.Above[1:]
	return r
}
