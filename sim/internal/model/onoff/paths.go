package onoff

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	mostPoints = 1000

	// plainSpan is the number of slots to show when there is no k* to go by.
	plainSpan = 400
)

// Paths implements traffic.Model. Where k* is out of reach there are typical paths only.
func (m *Model) Paths(ctx context.Context, q traffic.Question, seed uint64, count int) (traffic.Paths, error) {
	p, err := m.pose(q)
	if err != nil {
		return traffic.Paths{}, err
	}
	s, err := p.surveyForPictures(ctx)
	if err != nil {
		return traffic.Paths{}, err
	}
	span := int64(plainSpan)
	if s != nil {
		span = min(2*s.best.k+10, p.reach)
	}
	p.horizon = min(p.horizon, span)
	paths := traffic.Paths{Step: float64(p.stride()), KStar: math.NaN()}
	w := p.newWalker(p.thresholds(p.horizon))
	for i := range count {
		rng := random.New(seed, uint64(i))
		w.start(rng, nil, 0, p.horizon)
		w.finish(ctx, rng, p.horizon)
		paths.Typical = append(paths.Typical, p.queuePath(w.totals))
	}
	if s == nil {
		return paths, ctx.Err()
	}
	paths.KStar = float64(s.best.k)
	if paths.Overflowing, err = p.overflowingPaths(ctx, w, s, random.Derive(seed, 0), count); err != nil {
		return traffic.Paths{}, err
	}
	err = p.addLikelyPath(ctx, &paths, s.best)
	return paths, err
}

// surveyForPictures returns nil if there is no k* within reach.
func (p problem) surveyForPictures(ctx context.Context) (*survey, error) {
	const tolerance = 0.1
	if _, is := p.impossible(); is {
		return nil, nil
	}
	best, found, err := p.likeliest(ctx)
	if !found || best.k > p.reach {
		return nil, err
	}
	p.horizon = min(p.horizon, max(shortHorizon, 2*best.k+10))
	return p.survey(ctx, best, tolerance)
}

// stride is the number of slots between the points of a picture.
func (p problem) stride() int { return int((p.horizon + mostPoints - 1) / mostPoints) }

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

// overflowingPaths resamples the mixture's paths by weight, which makes them
// nearly draws from the plain law given an overflow.
func (p problem) overflowingPaths(ctx context.Context, w walker, s *survey, seed uint64, count int) ([][]float64, error) {
	const triesPerPath, patience = 40, 0.1 // seconds
	mix, err := s.newMixture(ctx, p.horizon, 1)
	if err != nil {
		return nil, err
	}
	type candidate struct {
		index uint64
		key   float64
	}
	var candidates []candidate
	sampler := mix.newSampler(w)
	sampler.shortest = p.horizon
	affordable := uint64(patience / p.runSeconds(mix.meanSlots(p.horizon)))
	for i := uint64(0); i < uint64(triesPerPath*count) && (i < affordable || len(candidates) < count) && ctx.Err() == nil; i++ {
		rng := random.New(seed, i)
		if logWeight := sampler.replicate(ctx, rng); !math.IsInf(logWeight, -1) {
			// The least exponential variates over weight are a weighted sample.
			candidates = append(candidates, candidate{i, math.Log(rng.Exponential()) - logWeight})
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.key, b.key) })
	var paths [][]float64
	for _, c := range candidates[:min(count, len(candidates))] {
		rng := random.New(seed, c.index)
		sampler.replicate(ctx, rng)
		w.finish(ctx, rng, p.horizon)
		paths = append(paths, p.queuePath(w.totals))
	}
	return paths, ctx.Err()
}
