package copula

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/random"
)

// The columns of a replication. All are averages over the ring's slots.
const (
	columnAnswer    = iota // slots above the level, or work lost if that is asked for
	columnLost             // work lost, over the mean
	columnUnsettled        // how much of the answer depends on the distant past
	columnTail             // the first of the slots above each of the tail's levels
)

// scan is the estimator on one ring.
type scan struct {
	ring  *ring
	net   pieces // from a latent score to the work less the service
	queue ringQueue
}

// sampler draws scan's replications for one goroutine.
type sampler struct {
	*scan
	*proposal
	meter   *meter
	normals kernel.Normals

	buffer   []float64 // the transform's input, and then the selected sums
	path     []float64 // the latent path, and then its running sums
	netInput []float64

	// shares, if not nil, get each component's part of the latest path's density.
	shares weights
}

func (s *scan) newSampler(p *proposal) *sampler {
	period := s.ring.period()
	return &sampler{
		scan: s, proposal: p, meter: s.queue.newMeter(period),
		buffer: s.ring.transform.NewBuffer(), path: make([]float64, 2*period), netInput: make([]float64, period),
	}
}

// Fill weights each ring's time averages by its likelihood ratio.
func (s *sampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	s.normals.Seed(rng)
	for i := 0; i < len(batch[0]) && ctx.Err() == nil; i++ {
		logWeight := s.replicate(ctx, rng)
		for c, average := range s.meter.averages {
			batch[c][i] = math.Log(average) + logWeight
		}
	}
}

// replicate draws a ring, leaves its averages in the meter, and returns the
// logarithm of its likelihood ratio.
func (s *sampler) replicate(ctx context.Context, rng *random.Stream) (logWeight float64) {
	path := s.path[:s.period]
	s.ring.transform.LoadNoise(s.buffer, s.ring.deviations, &s.normals)
	if s.ring.transform.TransformPeriod(ctx, path, s.buffer); ctx.Err() != nil {
		return 0
	}
	if component := s.components.Pick(rng.Float64()); component > 0 {
		o := s.octaves[component/s.bins.len()]
		s.condition(path, o, int(rng.Float64()*float64(s.count(o))), s.bins.draw(rng, component%s.bins.len()))
	}
	s.net.apply(s.netInput, path)
	s.meter.measure(s.netInput, s.buffer, rng)
	return -s.logDensity()
}

// logDensity is that of the mixture over that of the model, at the latent path.
func (s *sampler) logDensity() float64 {
	clear(s.shares)
	sum, offset, last := 0.0, 1-s.bins.low/s.bins.width, s.bins.len()-1
	s.windows.scan(s.path, s.buffer, s.thresholds, func(octave int, deviation float64, sums []float64) {
		ratios, scale, part := s.row(s.ratios, octave), 1/(deviation*s.bins.width), 0.0
		for _, x := range sums {
			bin := min(max(int(offset+scale*x), 0), last)
			if part += ratios[bin]; s.shares != nil {
				s.shares[octave*(last+1)+bin] += ratios[bin]
			}
		}
		sum += part
	})
	logRaised, logUntouched := math.Log(sum)+s.bins.logUnit, s.components.Log[0]
	logDensity := estimate.LogAdd(logRaised, logUntouched)
	if s.shares != nil {
		kernel.Affine(s.shares, s.shares.normalised(), math.Exp(logRaised-logDensity), 0)
		s.shares[0] = math.Exp(logUntouched - logDensity)
	}
	return logDensity
}
