package onoff

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// maxPoints is the most points in a picture of a path.
	maxPoints = 1000

	// plainSpan is the number of slots to show when there is no k* to go by.
	plainSpan = 400
)

// Paths implements traffic.Model. Where k* is out of reach there are typical paths only.
func (m *Model) Paths(ctx context.Context, q traffic.Question, seed uint64, count int) (traffic.Paths, error) {
	p, err := m.newProblem(q)
	if err != nil {
		return traffic.Paths{}, err
	}
	s, err := p.tableForPictures(ctx)
	if err != nil {
		return traffic.Paths{}, err
	}
	span := int64(plainSpan)
	if s != nil {
		span = min(picturedSlots(s.best.k), p.maxTwist)
	}
	p.horizon = min(p.horizon, span)
	paths := traffic.Paths{Step: float64(p.stride()), KStar: math.NaN()}
	w := p.newTrackedPath(p.thresholds(p.horizon))
	for i := range count {
		rng := random.New(seed, uint64(i))
		w.start(rng, nil, 0, p.horizon)
		w.runTo(ctx, rng, p.horizon)
		paths.Typical = append(paths.Typical, p.queuePath(w.totals))
	}
	if s == nil {
		return paths, ctx.Err()
	}
	paths.KStar = float64(s.best.k)
	overflows, err := mixture.Overflows(ctx, m, q, p.horizon, random.Derive(seed, 0), count)
	if err != nil {
		return traffic.Paths{}, err
	}
	for _, o := range overflows {
		paths.Overflowing = append(paths.Overflowing, p.thinned(queue.Path(o.Total, q.Service)))
	}
	err = p.addLikelyPath(ctx, &paths, s.best)
	return paths, err
}

// picturedSlots shows the queue's fall after k* as well as its rise.
func picturedSlots(kStar int64) int64 {
	const margin = 10
	return 2*kStar + margin
}

// tableForPictures returns nil if there is no k* within reach.
func (p problem) tableForPictures(ctx context.Context) (*chernoffTable, error) {
	const tolerance = 0.1 // of the peak probability: only k* is wanted
	if _, is := p.impossible(); is {
		return nil, nil
	}
	best, found, err := p.likeliest(ctx)
	if !found || best.k > p.maxTwist {
		return nil, err
	}
	p.horizon = min(p.horizon, max(shortHorizon, picturedSlots(best.k)))
	return p.newChernoffTable(ctx, best, tolerance)
}

// stride is the number of slots between the points of a picture.
func (p problem) stride() int { return int((p.horizon + maxPoints - 1) / maxPoints) }

// thinned keeps the values that a picture shows.
func (p problem) thinned(values []float64) []float64 {
	return queue.Thin(values, p.stride())
}

// queuePath turns the work sent by each slot, from 0, into a picture of the queue.
func (p problem) queuePath(totals []float64) []float64 {
	arrivals := make([]float64, len(totals)-1)
	for k := range arrivals {
		arrivals[k] = (totals[k+1] - totals[k]) * p.peak
	}
	return p.thinned(queue.Path(arrivals, p.service*p.peak))
}
