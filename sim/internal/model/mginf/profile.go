package mginf

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// lastSlot is where a steady profile gives up.
const lastSlot = 1e18

// overflowing is the least whole amount of work in k slots that overflows.
func overflowing(q traffic.Question, k float64) float64 {
	return queue.LeastOverflow(q.Buffer + q.Service*k)
}

// excess is how far above its mean the work of k slots must be to overflow.
func (m *Model) excess(q traffic.Question, k float64) float64 {
	if (math.Abs(q.Service)+m.flows)*k > 1e13 { // too large for single units to show
		return q.Buffer + (q.Service-m.flows)*k
	}
	return overflowing(q, k) - m.flows*k
}

// block is the slots after the previous block's, up to last.
type block struct {
	first, last float64
	twist               // for an overflow in the last slot
	logBound    float64 // on an overflow in any of its slots
}

// profile is how the chance of overflow is spread over the slots.
type profile struct {
	blocks    []block
	logBeyond float64 // bounds what lies past the blocks and within the horizon
	kStar     float64
	likeliest twist
}

// profile scans the horizon in blocks that grow geometrically.
//
// The slots' work is associated, being increasing in independent Poisson
// counts, so its centred sums form a demimartingale and obey Doob's inequality
// (Newman and Wright, 1982). One Chernoff bound therefore covers a whole block.
func (m *Model) profile(ctx context.Context, q traffic.Question) (profile, error) {
	horizon := float64(q.Horizon)
	if q.Horizon == traffic.Steady {
		horizon = lastSlot
	}
	p := profile{logBeyond: math.Inf(-1)}
	var w window
	best := 0
	for last := 0.0; last < horizon; {
		if err := ctx.Err(); err != nil {
			return profile{}, err
		}
		b := block{first: last + 1, last: min(horizon, last+max(1, math.Floor(last/8)))}
		last = b.last
		w.set(m, last, coarse)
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
		if q.Horizon == traffic.Steady && last > 256 && last > 4*p.blocks[best].last {
			if p.logBeyond = p.extrapolate(); p.logBeyond < -p.blocks[best].rate-25 {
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
func (p profile) extrapolate() float64 {
	const span = 4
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
	low = max(low, 1)
	for high-low > max(4, low/1000) {
		third := math.Floor((high - low) / 3)
		if at(low+third, fine).rate <= at(high-third, fine).rate {
			high -= third
		} else {
			low += third
		}
	}
	likeliest.rate = math.Inf(1)
	for i := range 5 {
		k := low + math.Round((high-low)*float64(i)/4)
		if t := at(k, fine); t.rate < likeliest.rate {
			kStar, likeliest = k, t
		}
	}
	return kStar, likeliest
}

// logAfter bounds the chance of an overflow after a slot and within the horizon.
func (p profile) logAfter(slot float64) float64 {
	sum := p.logBeyond
	for _, b := range p.blocks {
		if b.last > slot {
			sum = estimate.LogAdd(sum, b.logBound)
		}
	}
	return min(sum, 0)
}
