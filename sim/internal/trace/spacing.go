package trace

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// spacing describes the intervals between sorted records.
type spacing struct {
	step     float64 // the usual one, in nanoseconds; 0 if all times are equal
	even     bool    // whether the others are mostly that
	regular  bool    // whether they are mostly that, or multiples of it
	clocked  bool    // whether they are too even, or too long, to be those of paced packets
	repeated float64 // the share that are 0
	steady   bool    // whether most times have as many records as the time before
}

// manyRepeats is a share of repeated times too large to be a fault in a series.
const manyRepeats = 0.2

// isNear reports whether an interval is a step, but for a poller's jitter.
func isNear(interval, step float64) bool { return math.Abs(interval-step) <= step/4 }

// measureSpacing looks at the first of some times, which are in order.
func measureSpacing(times iter.Seq[int64]) spacing {
	const sample = 1 << 16
	var intervals []float64
	var previous int64
	examined, sharing, sharedBefore, steady := -1, 0, 0, 0
	for at := range times {
		examined++
		if examined > 0 && at > previous {
			if sharing == sharedBefore || len(intervals) == 0 {
				steady++
			}
			intervals, sharedBefore, sharing = append(intervals, float64(at-previous)), sharing, 0
		}
		previous, sharing = at, sharing+1
		if len(intervals) == sample {
			break
		}
	}
	sp := spacing{repeated: float64(examined-len(intervals)) / float64(max(1, examined)), steady: isMost(steady, len(intervals))}
	if len(intervals) > 0 {
		sp.measureStep(intervals)
	}
	return sp
}

func (sp *spacing) measureStep(intervals []float64) {
	const (
		clockJitter    = 0.04 // of a step; paced packets vary more
		multipleJitter = 0.01 // of a step, for an interval that spans missing rows
		minMultiples   = 0.95 // of the intervals
	)
	slices.Sort(intervals)
	median := intervals[(len(intervals)-1)/2]
	var sum float64
	var near, exact, multiples int
	for _, interval := range intervals {
		steps := interval / median
		if isNear(interval, median) {
			sum, near = sum+interval, near+1
		}
		if math.Abs(steps-1) <= clockJitter {
			exact++
		}
		if whole := math.Round(steps); whole >= 1 && math.Abs(steps-whole) <= multipleJitter {
			multiples++
		}
	}
	// Packets with coarse timestamps fall on multiples too, but not of seconds.
	sp.even = isMost(near, len(intervals))
	sp.regular = sp.even || float64(multiples) >= minMultiples*float64(len(intervals)) && median >= second
	sp.clocked = sp.regular && (isMost(exact, len(intervals)) || median >= second)
	sp.step = roundStep(sum / float64(near))
}

// roundStep rounds a mean step to two digits, if what is left of a poller's jitter
// accounts for the difference.
func roundStep(step float64) float64 {
	const tolerance = 2e-3
	if round := numeric.Round(step, 2); math.Abs(step/round-1) < tolerance {
		return round
	}
	return step
}

// guessKind tells a series from a list of packets. lengths says that the
// value column's name is one for a packet's length.
func guessKind(ctx context.Context, rows *records, sp spacing, lengths bool) (string, error) {
	const remedy = "use --kind packets to add the rows into slots, or --kind series for a reading on each row"
	switch {
	case sp.clocked && sp.repeated < manyRepeats, rows.count == 1:
		return kindSeries, nil
	case lengths:
		return kindPackets, nil
	case sp.regular && sp.repeated >= manyRepeats || sp.step == 0:
		return "", input.Errorf("%.0f%% of the rows repeat a time: use --kind packets to add them up, --kind series to average them, or --time-column none",
			100*sp.repeated)
	}
	const maxPacketBytes = 1 << 18 // the most that a capture records of one
	constant := true
	for _, row := range rows.all(ctx) {
		v := row.value
		if v < 0 || v > maxPacketBytes || v > math.Floor(v) {
			if sp.regular {
				return kindSeries, nil
			}
			return "", input.Errorf("the times are uneven, but %g is no packet length: %s", v, remedy)
		}
		constant = constant && v == rows.at(0).value
	}
	if !constant && (sp.regular || sp.step >= second) {
		return "", input.Errorf("the rows are about %s apart, but not evenly: %s", formatDuration(sp.step), remedy)
	}
	return kindPackets, nil
}
