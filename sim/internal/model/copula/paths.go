package copula

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const (
	// Pictures span this many times k*, but enough slots to show a shape. Beyond
	// maxPictureSlots they are drawn in blocks.
	pictureSpan                      = 1.75
	minPictureSlots, maxPictureSlots = 64, 1 << 12
	picturePoints                    = 1000

	// An overflowing path is picked by weight from this many of scan's. A pick fails if
	// none of them overflows, so each path gets several tries.
	candidates, triesPerPath = 24, 4
)

// Paths draws typical queues, and queues that overflow in their first busy period.
func (m *Model) Paths(ctx context.Context, q traffic.Question, seed uint64, count int) (traffic.Paths, error) {
	q.DropAt, q.Loss = 0, false
	p, err := m.newProblem(ctx, q)
	if err != nil {
		return traffic.Paths{}, err
	}
	kStar, slots := math.NaN(), float64(minPictureSlots)
	if !p.impossible() {
		kStar = p.likeliest(p.profile()).slots
		slots = max(math.Floor(pictureSpan*kStar), slots)
	}
	p.horizon = min(p.horizon, slots)
	stride := float64(powerOfTwoAbove(p.horizon / maxPictureSlots))
	p = p.inBlocks(blocking{stride: stride})
	step := int(math.Ceil(p.horizon / picturePoints))
	picture := func(net []float64) []float64 {
		lengths := queue.Thin(queue.Path(net, 0), step)
		floats.Scale(m.spec.Sigma, lengths)
		return lengths
	}
	newGenerator, err := generators(ctx, p.netInput(), p.latent(), int(p.horizon))
	if err != nil {
		return traffic.Paths{}, err
	}
	paths := traffic.Paths{Step: stride * float64(step), KStar: kStar}
	generator, rng, net := newGenerator(), random.New(seed, 0), make([]float64, int(p.horizon))
	for i := 0; i < count && ctx.Err() == nil; i++ {
		generator.Start(rng)
		generator.Next(rng, net)
		paths.Typical = append(paths.Typical, picture(net))
	}
	d := design{problem: p, spans: p.profile(), period: maxPictureSlots}
	if p.impossible() || d.spans.height() > maxExpectedHeight {
		return paths, ctx.Err()
	}
	s, mix, w, err := d.build(ctx, 1)
	if err != nil {
		return traffic.Paths{}, err
	}
	paths.Likely = picture(d.likelyInput(int(min(math.Round(kStar/stride), p.horizon))))
	sampler := s.newSampler(mix.newProposal(mix.defended(w, evenShare)))
	sampler.normals.Seed(rng)
	for tries := 0; len(paths.Overflowing) < count && tries < triesPerPath*count && ctx.Err() == nil; tries++ {
		if net := sampler.pickOverflow(ctx, rng); net != nil {
			paths.Overflowing = append(paths.Overflowing, picture(net))
		}
	}
	return paths, ctx.Err()
}

// pickOverflow returns the net input of a horizon's worth of slots, from the
// start of the busy period that takes a ring's queue highest. It returns nil if
// no candidate overflows.
func (s *sampler) pickOverflow(ctx context.Context, rng *random.Stream) (net []float64) {
	logTotal := math.Inf(-1)
	for range candidates {
		logValue := s.replicate(ctx, rng) + math.Log(s.meter.averages[columnAnswer])
		logTotal = estimate.LogAdd(logTotal, logValue)
		if !(math.Log(rng.Float64()) < logValue-logTotal) {
			continue
		}
		lengths, laps := s.meter.lengths[1:], slices.Concat(s.netInput, s.netInput, s.netInput)
		end := s.period + slices.Index(lengths, slices.Max(lengths))
		start, sum, largest := end, 0.0, 0.0
		for t := end; t > end-s.queue.horizon; t-- {
			sum += laps[t]
			if sum > largest {
				start, largest = t, sum
			}
		}
		net = laps[start:][:s.queue.horizon]
	}
	return net
}

// likelyInput is the expected net input of each slot within the horizon, given a
// latent sum over the first slots that just makes it overflow.
func (d design) likelyInput(slots int) []float64 {
	// cumulative[k] sums the latent correlations over the lags 1 … k.
	net, correlation := make([]float64, int(d.horizon)), d.latent()
	cumulative := make([]float64, len(net)+1)
	for lag := 1; lag < len(cumulative); lag++ {
		cumulative[lag] = cumulative[lag-1] + correlation(float64(lag))
	}
	covariance := func(t int) float64 {
		if t < slots {
			return 1 + cumulative[t] + cumulative[slots-1-t]
		}
		return cumulative[t] - cumulative[t-slots]
	}
	variance := 0.0
	for t := range slots {
		variance += covariance(t)
	}
	step := 1 + slots/minPictureSlots // the input is held for this long, which no picture shows
	var expected []func(height float64) float64
	for t := 0; t < len(net); t += step {
		expected = append(expected, d.marginal.givenCommon(covariance(t)/math.Sqrt(variance)))
	}
	fill := func(height float64, end int) (sum float64) {
		for t := range end {
			net[t] = net[max(t-1, 0)]
			if t%step == 0 {
				net[t] = expected[t/step](height) - d.drain
			}
			sum += net[t]
		}
		return sum
	}
	const lowestHeight, tolerance = 1e-3, 1e-4 // both are finer than a picture shows
	_, height := numeric.BisectLog(func(height float64) bool { return fill(height, slots) <= d.level },
		lowestHeight, maxHeight, numeric.Relative(tolerance))
	fill(height, len(net))
	return net
}
