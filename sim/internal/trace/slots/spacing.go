package slots

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// Spacing describes the intervals between sorted records.
type Spacing struct {
	Step     float64 // the usual one, in nanoseconds; 0 if all times are equal
	Times    int     // how many different times were examined
	Even     bool    // whether the intervals are mostly the step
	Regular  bool    // whether they are mostly that, or multiples of it
	Clocked  bool    // whether they are too even, or too long, to be those of paced packets
	Repeated float64 // the share that are 0
	Steady   bool    // whether most times have as many records as the time before
}

// clockJitter is how much a poller's intervals vary, as a share of one. Paced packets vary more.
const clockJitter = 0.04

// IsNear reports whether an interval is a step, but for a busy poller's jitter.
func IsNear(interval, step float64) bool { return math.Abs(interval-step) <= step/4 }

// Spacing measures the first records, which are in order.
func (r *Records) Spacing() Spacing {
	const sample = 1 << 16
	var intervals []float64
	examined, sharing, sharedBefore, steady := 0, 1, 0, 0
	for ; examined+1 < r.Count && len(intervals) < sample; examined++ {
		if interval := r.at(examined+1).Time - r.at(examined).Time; interval > 0 {
			if sharing == sharedBefore || len(intervals) == 0 {
				steady++
			}
			intervals, sharedBefore, sharing = append(intervals, float64(interval)), sharing, 0
		}
		sharing++
	}
	sp := Spacing{Times: len(intervals) + 1, Steady: cell.IsMost(steady, len(intervals))}
	sp.Repeated = float64(examined-len(intervals)) / float64(max(1, examined))
	if len(intervals) > 0 {
		sp.measureStep(intervals)
	}
	return sp
}

func (sp *Spacing) measureStep(intervals []float64) {
	const (
		multipleJitter = 0.01 // of a step, for an interval that spans missing rows
		minMultiples   = 0.95 // of the intervals
	)
	slices.Sort(intervals)
	median := intervals[(len(intervals)-1)/2]
	var sum float64
	var near, exact, multiples int
	for _, interval := range intervals {
		steps := interval / median
		if IsNear(interval, median) {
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
	sp.Even = cell.IsMost(near, len(intervals))
	sp.Regular = sp.Even || float64(multiples) >= minMultiples*float64(len(intervals)) && median >= cell.Second
	sp.Clocked = sp.Regular && (cell.IsMost(exact, len(intervals)) || median >= cell.Second)
	sp.Step = roundStep(sum / float64(near))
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
