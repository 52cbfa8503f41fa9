// Package mixture estimates overflow and loss for any [traffic.Twistable]
// source, by importance sampling from a mixture of exponential twists. It holds
// the policy: where the twists aim, their weights and windows, the horizon and
// what lies beyond it, and the pairing of draws. The sources hold the samplers.
// docs/methods/mixture.md has the mathematics.
//
// Throughout, A(k) is the work of the first k slots, C the service, and
// W_k = A(k) − Ck the net input.
package mixture

import (
	"context"
	"math"
	"sort"

	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// forever stands for a steady horizon.
	forever = 1 << 60

	// maxSlots is the longest path of a replication.
	maxSlots = 1 << 20

	// roundingTolerance is the relative error of a sum of work, within which it
	// counts as equal to a level and so not above it.
	roundingTolerance = 1e-12

	// A question without a precision is planned for defaultPrecision, and any
	// other for one within these limits.
	defaultPrecision, minPrecision, maxPrecision = 0.01, 1e-4, 0.2
)

// work is the law of A(k), as far as aiming a twist needs it. See [traffic.Twistable].
type work interface {
	Variance(slots float64) float64
	MaxWork(slots int64) float64
	Cumulant(ctx context.Context, t traffic.Twist) (traffic.Cumulant, error)
}

// problem is a question put to a source. Its Buffer is the level that W must pass.
type problem struct {
	traffic.Question
	source         traffic.Twistable
	aimed          work      // the source's, unless a delay behind other classes is asked for
	priority       *priority // nil on a first-come, first-served link
	mean, workUnit float64
	lastSlot       int64 // the question's horizon, or forever
	maxTwist       int64 // the longest twist, in slots

	irregularSlots int64 // see [traffic.Irregular]; 0 for any other source
}

func newProblem(source traffic.Twistable, q traffic.Question) problem {
	p := problem{
		Question: q, source: source, aimed: source, mean: source.Mean(), workUnit: source.WorkUnit(),
		lastSlot: min(q.Horizon, forever), maxTwist: min(source.MaxTwistSlots(), maxSlots),
	}
	if irregular, is := source.(traffic.Irregular); is {
		p.irregularSlots = irregular.IrregularSlots()
	}
	if q.Horizon == traffic.Steady {
		p.lastSlot = forever
	}
	if q.Precision <= 0 {
		p.Precision = defaultPrecision
	}
	p.Precision = min(max(p.Precision, minPrecision), maxPrecision)
	return p
}

func (p problem) finite() bool { return p.DropAt > 0 }

// hasLoss says that the fraction of work lost means what it says.
func (p problem) hasLoss() bool {
	if m, ok := p.source.(traffic.Model); ok {
		return traffic.HasLoss(m)
	}
	return p.mean > 0
}

// spare is the service left over in an average slot.
func (p problem) spare() float64 { return p.Service - p.mean }

// barrier is the work A(k) above which W_k exceeds a level. If work comes in
// work units it lies midway between two multiples, clear of any rounding.
func (p problem) barrier(level float64, k int64) float64 {
	work := level + p.Service*float64(k)
	if p.workUnit > 0 {
		return (queue.LeastOverflow(work/p.workUnit) - 0.5) * p.workUnit
	}
	return work + roundingTolerance*math.Abs(work)
}

// barriers tabulates the barrier of a level by slot, from 0.
func (p problem) barriers(level float64, slots int64) []float64 {
	table := make([]float64, slots+1)
	for k := range table {
		table[k] = p.barrier(level, int64(k))
	}
	return table
}

// excess is how far above its mean A(k) must be for an overflow in slot k.
func (p problem) excess(k int64) float64 { return p.barrier(p.Buffer, k) - p.mean*float64(k) }

// feasibleSlot returns the latest slot from first to last in which the source
// can overflow, or 0. It halves the range, and rules out a part whose most work
// falls short of its earliest barrier.
func (p problem) feasibleSlot(first, last int64) int64 {
	switch work := p.aimed.MaxWork(last); {
	case p.priority != nil && !p.priority.ownFeasible(last):
		return 0
	case work > p.barrier(p.Buffer, last):
		return last
	case first == last || work <= p.barrier(p.Buffer, first):
		return 0
	}
	middle := first + (last-first)/2
	if k := p.feasibleSlot(middle+1, last); k > 0 {
		return k
	}
	return p.feasibleSlot(first, middle)
}

// earliestFeasible returns the first slot from first on in which the source can
// overflow, or last if there is none before it.
func (p problem) earliestFeasible(first, last int64) int64 {
	return first + int64(sort.Search(int(last-first), func(i int) bool { return p.feasibleSlot(first, first+int64(i)) > 0 }))
}

// drainsWithin says that the service clears any work that k slots can bring.
// W then never sets a new record after slot k.
func (p problem) drainsWithin(k int64) bool {
	return p.source.MaxWork(k) <= p.Service*float64(k)*(1+roundingTolerance)
}
