package slots

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// Spacing describes the intervals between sorted records.
type Spacing struct {
	Step     float64 // the usual one, in nanoseconds; 0 if all times are equal
	Length   float64 // the median of the records' lengths
	Times    int     // how many different times were examined
	Even     bool    // whether the intervals are mostly the step
	Regular  bool    // whether they are mostly that, or multiples of it
	Clocked  bool    // whether they are too even, or too long, to be those of paced packets
	Repeated float64 // the share that are 0
	Steady   bool    // whether most times have as many records as the time before
	Tiled    bool    // whether most records last until the next
	Ending   bool    // whether most reach back to the one before, so that their times are ends
}

// clockJitter is how much a poller's intervals vary, as a share of one. Paced packets vary more.
const clockJitter = 0.04

// IsNear reports whether an interval is a step, but for a busy poller's jitter.
func IsNear(interval, step float64) bool { return math.Abs(interval-step) <= step/4 }

// Spacing measures the first records, which are in order.
func (b *Builder) Spacing() Spacing {
	var intervals, ahead, behind []float64 // for each interval, the lengths of its first and its last record, as shares of it
	examined, sharing, sharedBefore, steady := 0, 1, 0, 0
	for ; examined+1 < b.Count && len(intervals) < 4*sampled; examined++ {
		if interval := b.at(examined+1).Time - b.at(examined).Time; interval > 0 {
			if sharing == sharedBefore || len(intervals) == 0 {
				steady++
			}
			ahead = append(ahead, float64(b.at(examined).Length)/float64(interval))
			behind = append(behind, float64(b.at(examined+1).Length)/float64(interval))
			intervals, sharedBefore, sharing = append(intervals, float64(interval)), sharing, 0
		}
		sharing++
	}
	sp := Spacing{Times: len(intervals) + 1, Steady: cell.IsMost(steady, len(intervals)), Length: median(b.lengths())}
	sp.Repeated = float64(examined-len(intervals)) / float64(max(1, examined))
	if len(intervals) == 0 {
		return sp
	}
	const multipleJitter, minMultiples = 0.01, 0.95 // of a step, for an interval that spans missing rows; and of the intervals
	usual := median(intervals)
	isMultiple := func(interval float64) bool {
		return math.Abs(interval/usual-max(1, math.Round(interval/usual))) <= multipleJitter
	}
	fills := func(share float64) bool { return math.Abs(share-1) <= clockJitter }
	starting, ending := floats.Count(fills, ahead), floats.Count(fills, behind)
	sp.Tiled, sp.Ending = cell.IsMost(starting, len(ahead)), cell.IsMost(ending, len(ahead)) && ending > starting
	near := within(intervals, 0.75, 1.25)
	sp.Step, sp.Even = meanStep(near), cell.IsMost(len(near), len(intervals))
	// Packets with coarse timestamps fall on multiples too, but not of seconds.
	sp.Regular = sp.Even || float64(floats.Count(isMultiple, intervals)) >= minMultiples*float64(len(intervals)) && usual >= cell.Second
	sp.Clocked = sp.Regular && (cell.IsMost(len(within(intervals, 1-clockJitter, 1+clockJitter)), len(intervals)) || usual >= cell.Second)
	return sp
}

// lengths returns those of the first records.
func (b *Builder) lengths() (lengths []float64) {
	for i := range min(sampled, b.Count) {
		lengths = append(lengths, float64(b.at(i).Length))
	}
	return lengths
}

// median sorts the values, of which there is at least one.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[(len(values)-1)/2]
}

// within returns, in order, the values from low to high times their median.
func within(values []float64, low, high float64) []float64 {
	usual := median(values)
	return slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v < low*usual || v > high*usual })
}

// meanStep is rounded to two digits, if what is left of a poller's jitter accounts for the difference.
func meanStep(steps []float64) float64 {
	const tolerance = 2e-3
	step := stat.Mean(steps, nil)
	if round := numeric.Round(step, 2); math.Abs(step/round-1) < tolerance {
		return round
	}
	return step
}
