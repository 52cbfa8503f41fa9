package mginf

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// lastSlot is where a steady profile gives up.
	lastSlot = 1e18

	// blockDivisor is a block's first slot over its width.
	blockDivisor = 8

	// A steady profile goes on for at least minSteadySlots, and to steadyMultiple
	// times k*. It ends once the rest has a rate negligibleRate above that at k*.
	minSteadySlots, steadyMultiple, negligibleRate = 256, 4, 25
)

// minOverflow is the least whole amount of work in k slots that overflows.
func minOverflow(q traffic.Question, k float64) float64 {
	return queue.LeastOverflow(q.Buffer + q.Service*k)
}

// excess is how far above its mean the work of k slots must be to overflow.
func (m *Model) excess(q traffic.Question, k float64) float64 {
	const maxWholeWork = 1e13 // beyond it, rounding would outweigh single units
	if (math.Abs(q.Service)+m.flows)*k > maxWholeWork {
		return q.Buffer + (q.Service-m.flows)*k
	}
	return minOverflow(q, k) - m.flows*k
}

// block is the slots after the previous block's, up to last.
type block struct {
	first, last float64
	twist               // for an overflow in the last slot
	logBound    float64 // on an overflow in any of its slots
}

// chernoffProfile is how the chance of overflow is spread over the slots.
type chernoffProfile struct {
	blocks    []block
	logBeyond float64 // bounds what lies past the blocks and within the horizon
	kStar     float64
	likeliest twist
}

// newChernoffProfile scans the horizon in blocks that grow geometrically.
//
// The slots' work is associated, being increasing in independent Poisson
// counts, so its centred sums form a demimartingale and obey Doob's inequality
// (Newman and Wright, 1982). One Chernoff bound therefore covers a whole block.
func (m *Model) newChernoffProfile(ctx context.Context, q traffic.Question) (chernoffProfile, error) {
	horizon := float64(q.Horizon)
	if q.Horizon == traffic.Steady {
		horizon = lastSlot
	}
	p := chernoffProfile{logBeyond: math.Inf(-1)}
	var w window
	best := 0
	for last := 0.0; last < horizon; {
		if err := ctx.Err(); err != nil {
			return chernoffProfile{}, err
		}
		b := block{first: last + 1, last: min(horizon, last+max(1, math.Floor(last/blockDivisor)))}
		last = b.last
		w.set(m, last, coarseResolution)
		b.twist = w.twist(m.excess(q, last))
		b.logBound = -b.rate
		if b.first < last {
			drift := q.Service - m.flows
			b.logBound = -w.twist(q.Buffer + min(drift*b.first, drift*last)).rate
		}
		p.blocks = append(p.blocks, b)
		if b.rate < p.blocks[best].rate {
			best = len(p.blocks) - 1
		}
		if q.Horizon == traffic.Steady && last > minSteadySlots && last > steadyMultiple*p.blocks[best].last {
			p.logBeyond = p.extrapolate()
			if p.logBeyond < -p.blocks[best].rate-negligibleRate {
				break
			}
		} else if q.Horizon == traffic.Steady {
			p.logBeyond = 0
		}
	}
	p.kStar, p.likeliest = m.refine(q, p.blocks[best].first-1, p.blocks[min(best+1, len(p.blocks)-1)].last)
	return p, nil
}

// extrapolate bounds the blocks to come by a geometric series. Far from k*
// their bounds fall like a power of the slot, or faster.
func (p chernoffProfile) extrapolate() float64 {
	const span = 4 // blocks over which the ratio is averaged
	last := p.blocks[len(p.blocks)-1].logBound
	logRatio := (last - p.blocks[len(p.blocks)-1-span].logBound) / span
	if logRatio >= 0 {
		return 0
	}
	return min(0, last-math.Log(math.Expm1(-logRatio)))
}

// refine finds the likeliest slot of overflow between two others, by ternary search.
func (m *Model) refine(q traffic.Question, low, high float64) (kStar float64, likeliest twist) {
	var w window
	at := func(k, resolution float64) twist {
		w.set(m, k, resolution)
		return w.twist(m.excess(q, k))
	}
	// The search ends with a few slots, or a range over which I_k is flat, and tries each quarter of it.
	const lastSteps, flatDivisor = 4, 1000
	low = max(low, 1)
	for high-low > max(lastSteps, low/flatDivisor) {
		third := math.Floor((high - low) / 3)
		if at(low+third, fineResolution).rate <= at(high-third, fineResolution).rate {
			high -= third
		} else {
			low += third
		}
	}
	likeliest.rate = math.Inf(1)
	for i := range lastSteps + 1 {
		k := low + math.Round((high-low)*float64(i)/lastSteps)
		if t := at(k, fineResolution); t.rate < likeliest.rate {
			kStar, likeliest = k, t
		}
	}
	return kStar, likeliest
}

// logAfter bounds the chance of an overflow after a slot and within the horizon.
func (p chernoffProfile) logAfter(slot float64) float64 {
	sum := p.logBeyond
	for _, b := range p.blocks {
		if b.last > slot {
			sum = estimate.LogAdd(sum, b.logBound)
		}
	}
	return min(sum, 0)
}
