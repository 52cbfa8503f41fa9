package queue_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/burstlab/burstlab/sim/internal/queue"
)

// Whole numbers keep the arithmetic exact, and make ties with the barriers common.
func TestTimeReversalMatchesTheForwardQueue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		dropAt := float64(rapid.IntRange(1, 12).Draw(t, "size"))
		var steps []float64
		length := 0.0
		for _, step := range rapid.SliceOfN(rapid.IntRange(-6, 7), 1, 60).Draw(t, "net input") {
			steps = append(steps, float64(step))
			offered := max(0, length+float64(step))
			length = min(offered, dropAt)

			net := slices.Clone(steps)
			slices.Reverse(net)
			floats.CumSum(net, net)
			if got := queue.ReversedLength(net, dropAt); got != length {
				t.Fatalf("after %v the queue is %v, and reversal gives %v", steps, length, got)
			}
			if got := queue.ReversedLoss(net, dropAt); got != offered-length {
				t.Fatalf("after %v the loss is %v, and reversal gives %v", steps, offered-length, got)
			}
		}
	})
}
