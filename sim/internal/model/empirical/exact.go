package empirical

import (
	"context"
	"iter"
	"math"

	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	replayNote = "One copy is the trace's own replay, with its end joined to its start, so nothing was simulated."
	neverNote  = "Even with every copy in the trace's worst burst the queue stays within the buffer, so the answer is exactly 0."
	busyNote   = "The queue never empties, so exactly the work beyond the service is lost."

	// tieSlack is the part of a queue's scale within which rounding may have lifted it above a level.
	tieSlack = 1e-9

	// slotsBetweenChecks is how often a replay looks at its context.
	slotsBetweenChecks = 1 << 16
)

// Exact implements traffic.Measured. For one copy, the answer is an average over
// the starts. More copies do their worst when all are in step, which is one copy on
// its share of the link, so if that never overflows then the answer is 0. If it
// never idles, the loss is the work that the service cannot carry.
func (c Copies) Exact(ctx context.Context, q traffic.Question) (plan traffic.Plan, settled bool, err error) {
	s, n := c.series, float64(c.count)
	q.Service, q.Buffer, q.DropAt = q.Service/n, q.Buffer/n, q.DropAt/n
	overloaded := q.Loss && s.mean > q.Service
	if c.count > 1 && !overloaded && s.peak-q.Service > q.Buffer+s.slack(q) {
		return plan, false, nil // a single slot is enough to overflow
	}
	answer, burstShare, idles := s.replay(ctx, q)
	if ctx.Err() != nil || c.count > 1 && answer > 0 && (idles || !overloaded) {
		return plan, false, ctx.Err()
	}
	plan = traffic.Plan{
		Exact: true, Bounds: traffic.Bounds{LogLower: math.Log(answer), LogUpper: math.Log(answer)},
		Horizon: q.Horizon, KStar: math.NaN(), LogTruncation: math.Inf(-1), Notes: []string{replayNote},
	}
	switch {
	case answer == 0:
		plan.Notes, plan.Warnings = []string{neverNote}, warn.List{warn.TraceExhausted()}
	case c.count > 1:
		plan.Notes = []string{busyNote}
	case idles && burstShare > traffic.MaxBurstShare:
		plan.Warnings = warn.List{warn.FewTraceBursts()}
	}
	return plan, true, nil
}

func (s *Series) slack(q traffic.Question) float64 { return tieSlack * (q.Buffer + s.peak - s.low) }

// replay returns one copy's answer, the share of it that falls in the two worst busy
// periods, and whether the queue is ever empty.
func (s *Series) replay(ctx context.Context, q traffic.Question) (answer, burstShare float64, idles bool) {
	slots := s.steadyQueue(q)
	if q.Horizon != traffic.Steady {
		slots = s.transientQueue(ctx, q)
	}
	var bursts largestTwo
	var total, inBurst float64
	gone, slack := 0, s.slack(q)
	for length, lost := range slots {
		gone++
		if gone%slotsBetweenChecks == 0 && ctx.Err() != nil {
			break
		}
		switch {
		case q.Loss && lost > slack:
			inBurst += lost / s.mean
		case !q.Loss && length > q.Buffer+slack:
			inBurst++
		}
		if length <= 0 {
			idles = true
			if inBurst > 0 {
				bursts.add(inBurst)
				total, inBurst = total+inBurst, 0
			}
		}
	}
	bursts.add(inBurst)
	total += inBurst
	return total / float64(len(s.values)), bursts.sum() / total, idles
}

// steadyQueue yields the queue's length and the work lost in each slot of a turn
// that repeats for ever. One turn before it is enough, from an empty queue if the
// work falls short of the service, and otherwise from a full one.
func (s *Series) steadyQueue(q traffic.Question) iter.Seq2[float64, float64] {
	capacity, length := math.Inf(1), 0.0
	if q.DropAt > 0 {
		capacity = q.DropAt
		if s.mean > q.Service {
			length = capacity
		}
	}
	return func(yield func(length, lost float64) bool) {
		for turn := range 2 {
			for _, work := range s.values {
				lost := 0.0
				length = queue.Step(length, work, q.Service)
				if length > capacity {
					length, lost = capacity, length-capacity
				}
				if turn == 1 && !yield(length, lost) {
					return
				}
			}
		}
	}
}

// transientQueue yields, for each slot, the length of a queue that was empty a horizon
// earlier. That is the largest net input of the latest k slots, for k up to the
// horizon: a sliding minimum of the running net input, kept in a monotone list.
func (s *Series) transientQueue(ctx context.Context, q traffic.Question) iter.Seq2[float64, float64] {
	n, drift := len(s.sums), s.mean-q.Service
	// Each further turn adds the same, so only the first or the last N lengths can be the largest.
	width, shortest := int(min(q.Horizon, int64(n))), int64(0)
	if drift > 0 {
		shortest = q.Horizon - int64(width)
	}
	net := func(from, to int) float64 { return s.sums[to%n] - s.sums[from%n] + drift*float64(to-from) }
	return func(yield func(length, lost float64) bool) {
		var lows []int32 // slots whose running net input is below that of every later one
		for i := 0; i < width+n && (i%slotsBetweenChecks != 0 || ctx.Err() == nil); i++ {
			for len(lows) > 0 && net(int(lows[len(lows)-1]), i) <= 0 {
				lows = lows[:len(lows)-1]
			}
			lows = append(lows, int32(i))
			if int(lows[0]) < i-width {
				lows = lows[1:]
			}
			latest := s.window(i%n, s.lag(shortest)) + drift*float64(shortest)
			if i >= width && !yield(net(int(lows[0]), i)+latest, 0) {
				return
			}
		}
	}
}
