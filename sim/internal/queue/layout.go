package queue

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// Levels are evenly spaced up to the queue's reach. Beyond it they widen, up
	// to maxLevelRatio times as far, for what a short pilot run never sees.
	evenLevels, wideningLevels = 48, 16
	maxLevelRatio              = 64

	// The warm-up may be this many times what P(Q > buffer) needs, for the sake of higher levels.
	maxExtraWarmUp = 16

	// minLength is that of a replication, in slots.
	minLength = 64
)

// layout is the queue, and the slots and levels at which a replication watches it.
type layout struct {
	service, buffer, dropAt float64
	mean, deviation         float64 // of a slot's work
	hasLoss                 bool    // the fraction of work lost is worth reporting
	lossFirst               bool    // it is the estimate, so its column changes places with the first

	// tolerance keeps rounding from lifting a queue that is at a level above it.
	tolerance float64

	// start is the end of the buffer that the queue drifts to.
	start float64

	theory        unbounded
	approximation approximation

	// needed is the warm-up for P(Q > buffer), and wanted that for higher levels too.
	needed, wanted float64

	warmUp, length int64
	levels         []float64
	even           int // how many of the levels are evenly spaced
}

func newLayout(source traffic.Model, q traffic.Question, theory unbounded) layout {
	dropAt := q.DropAt
	l := layout{theory: theory, service: q.Service, buffer: q.Buffer, dropAt: dropAt, mean: source.Mean(),
		deviation: math.Sqrt(source.Variance(1))}
	l.hasLoss, l.lossFirst = q.Loss || traffic.HasLoss(source), q.Loss
	l.tolerance = 1e-7*l.deviation + 1e-13*q.Buffer
	if q.Loss {
		// Work is lost only when the buffer is full, so that is the event to watch.
		l.tolerance = min(l.tolerance, dropAt/4)
		l.buffer = dropAt - 2*l.tolerance
	}
	level := q.Buffer
	if l.overloaded() {
		l.start, level = dropAt, 0
	}
	l.approximation = newApproximation(source, q.Service, dropAt)
	l.approximation.calibrate(q.Buffer, -theory.LogAsymptote)
	_, l.needed = l.approximation.reach(level)
	if irregular, is := source.(traffic.Irregular); is {
		// The queue may remember its start until a trace's one large burst comes round.
		l.needed = max(l.needed, float64(irregular.IrregularSlots()))
	}
	_, toFill := l.approximation.reach(dropAt)
	l.wanted = max(l.needed, min(toFill, maxExtraWarmUp*l.needed))
	return l
}

func (l *layout) overloaded() bool { return l.mean > l.service }

// minLoss is the fraction of the mean work that the service cannot carry.
func (l *layout) minLoss() float64 { return max(0, 1-l.service/l.mean) }

// fit makes the length a power of two, within limits, of which the warm-up is
// about a quarter and at most half.
func (l *layout) fit(shortest, longest float64) {
	l.length = minLength
	for float64(l.length) < max(shortest, 4*l.wanted) && float64(2*l.length) <= longest {
		l.length *= 2
	}
	l.warmUp = int64(min(max(l.wanted, float64(l.length/8)), float64(l.length/2)))
}

// watched is the number of slots that count in a replication.
func (l layout) watched() float64 { return float64(l.length - l.warmUp) }

// placeLevels spreads the levels over what the queue was seen to reach.
func (l *layout) placeLevels(reach, workUnit float64) {
	reach = min(l.dropAt, max(reach, 1.25*l.buffer, l.deviation, evenLevels*workUnit))
	l.levels = []float64{0}
	add := func(level float64) {
		if workUnit > 0 {
			level = workUnit * math.Floor(level/workUnit+1e-9)
		}
		if level > l.levels[len(l.levels)-1] && level+l.tolerance < l.dropAt {
			l.levels = append(l.levels, level)
		}
	}
	for i := range evenLevels {
		add(reach * float64(i) / evenLevels)
	}
	l.even = len(l.levels)
	for i := range wideningLevels {
		add(reach * math.Pow(min(l.dropAt/reach, maxLevelRatio), float64(i)/wideningLevels))
	}
}
