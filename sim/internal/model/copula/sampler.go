package copula

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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

	buffer   []float64 // the transform's input, and then scratch
	path     []float64 // the latent path, and then running sums
	netInput []float64

	// Only a mixture with tilts needs the white noise under the path, and these.
	white, ones, windowSums, exponents []float64
	logTilts                           []float64 // each tilted component's part of the density

	// shares, if not nil, get each component's part of the latest path's density.
	shares weights
}

func (s *scan) newSampler(p *proposal) *sampler {
	period := s.ring.period()
	made := &sampler{
		scan: s, proposal: p, meter: s.queue.newMeter(period),
		buffer: s.ring.transform.NewBuffer(), path: make([]float64, 2*period), netInput: make([]float64, period),
	}
	if p.tilts != nil {
		made.white, made.ones, made.logTilts = make([]float64, period), slices.Repeat([]float64{1}, period), make([]float64, p.tilts.len())
		made.windowSums, made.exponents = make([]float64, 2*period), make([]float64, 2*period)
	}
	return made
}

// Fill weights each ring's time averages by its likelihood ratio.
func (s *sampler) Fill(ctx context.Context, rng *random.Stream, batch estimate.Batch) {
	s.normals.Seed(rng)
	for i := 0; i < len(batch[0]) && ctx.Err() == nil; i++ {
		logWeight, previous, logValue := s.replicate(ctx, rng), 0.0, math.Inf(-1)
		for c, average := range s.meter.averages {
			if average != previous {
				previous, logValue = average, math.Log(average)+logWeight
			}
			batch[c][i] = logValue
		}
	}
}

// replicate draws a ring, leaves its averages in the meter, and returns the
// logarithm of its likelihood ratio.
func (s *sampler) replicate(ctx context.Context, rng *random.Stream) (logWeight float64) {
	s.drawPath(ctx, rng)
	if ctx.Err() != nil {
		return 0
	}
	s.net.apply(s.netInput, s.path)
	s.meter.measure(s.netInput, s.buffer, rng)
	return -s.logDensity()
}

// drawPath draws the latent path from one of the mixture's components.
func (s *sampler) drawPath(ctx context.Context, rng *random.Stream) {
	path, component := s.path[:s.period], s.components.Pick(rng.Float64())
	if s.tilts == nil {
		s.ring.transform.LoadNoise(s.buffer, s.ring.deviations, &s.normals)
		s.ring.transform.TransformPeriod(ctx, path, s.buffer)
	} else {
		s.normals.Fill(s.white, s.ones)
		if component >= s.raisedLen() {
			octave, law := s.tilts.component(component - s.raisedLen())
			for _, part := range s.pick(rng, s.octaves[octave]).parts(s.white) {
				law.redraw(rng, part)
			}
		}
		s.ring.colour(ctx, path, s.white, s.buffer)
	}
	if component == 0 || component >= s.raisedLen() || ctx.Err() != nil {
		return
	}
	// The part of the path that is independent of the window's sum stays, so the
	// result has the law of the path given its new sum.
	w := s.pick(rng, s.octaves[component/s.bins.len()])
	parts := w.parts(path)
	rise := s.bins.draw(rng, component%s.bins.len()) - (floats.Sum(parts[0])+floats.Sum(parts[1]))/w.deviation
	s.covariance.add(path, w, rise/w.deviation)
	if s.tilts != nil {
		s.tilts.filter.add(s.white, w, rise/w.deviation)
	}
}

// logDensity is that of the mixture over that of the model, at the latent path.
func (s *sampler) logDensity() float64 {
	clear(s.shares)
	logRaised, logUntouched := s.logRaisedDensity(), s.components.Log[0]
	logDensity := estimate.LogAdd(logRaised, logUntouched)
	if s.tilts != nil {
		logDensity = estimate.LogAdd(logDensity, s.logTiltedDensity())
	}
	if s.shares != nil {
		kernel.Affine(s.shares, s.shares.normalised(), math.Exp(logRaised-logDensity), 0)
		s.shares[0] = math.Exp(logUntouched - logDensity)
		for i, logTilt := range s.logTilts {
			s.shares[s.raisedLen()+i] = math.Exp(logTilt - logDensity)
		}
	}
	return logDensity
}

// logRaisedDensity is the part of the components that raise a latent sum. Only
// the few windows above their octave's threshold add to it.
func (s *sampler) logRaisedDensity() float64 {
	sum, offset, last := 0.0, 1-s.bins.low/s.bins.width, s.bins.len()-1
	s.each(s.path, len(s.octaves), func(octave, width int, ends, starts []float64) {
		deviation := s.octaves[octave].deviations[width]
		ratios, scale, part := s.row(s.ratios, octave), 1/(deviation*s.bins.width), 0.0
		selected := kernel.SelectAbove(s.buffer, ends, starts, s.thresholds[octave]*deviation)
		for _, x := range selected {
			part += ratios[binAt(offset+scale*x, last)]
		}
		sum += part
		if s.shares == nil {
			return
		}
		for _, x := range selected {
			bin := binAt(offset+scale*x, last)
			s.row(s.shares, octave)[bin] += ratios[bin]
		}
	})
	return math.Log(sum) + s.bins.logUnit
}

func binAt(position float64, last int) int { return min(max(int(position), 0), last) }

// logTiltedDensity is the part of the components that tilt the white noise. Each
// has the mean over its windows of exp(θ·ΣG − width·ψ(θ)).
func (s *sampler) logTiltedDensity() float64 {
	t := s.tilts
	t.projection.apply(s.path[:s.period], s.white)
	s.each(s.path, t.endOctave, func(octave, width int, ends, starts []float64) {
		if octave < t.firstOctave {
			return
		}
		o, places := s.octaves[octave], len(starts)
		kernel.SelectAbove(s.windowSums[width*places:], ends, starts, math.Inf(-1))
		if width < len(o.deviations)-1 {
			return // the octave's sums are not yet complete
		}
		for j, law := range t.laws {
			for i := range o.deviations {
				kernel.Affine(s.exponents[i*places:][:places], s.windowSums[i*places:], law.theta, -float64(o.width(i))*law.logMGF)
			}
			sum, largest := kernel.SumExp(s.exponents[:s.count(o)])
			index := (octave-t.firstOctave)*len(t.laws) + j
			s.logTilts[index] = s.components.Log[s.raisedLen()+index] + largest + math.Log(sum/float64(s.count(o)))
		}
	})
	return floats.LogSumExp(s.logTilts)
}
