package copula

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// A span matters if its probability is within exp(−spanRange) of the likeliest one's.
	spanRange = 5

	// minUnexplained is the part of a span's squared height, left over by the
	// latent sum, from which tilts are worth their cost. Raising the sum alone
	// multiplies the variance by about the exponential of that part.
	minUnexplained = 2.5

	// projectedLags is how far to each side the projection's curvature is summed.
	projectedLags = 8

	// The tilts' means are tiltSpacing deviations of a window's sum apart. Those
	// below theory's are more, since it leaves out how the slots reinforce each other.
	tiltSpacing            = 1.2
	tiltsBelow, tiltsAbove = 2, 1
	maxThetaRatio          = 1.5
)

// tilts are scan's remedy for an overflow made of several separate spikes, which
// no sum of the latent path reveals. That path is a filter of white noise W. The
// work of a window is roughly Σ G(W_t), where G(w) is the work that W_t = w is
// expected to add in all slots (Hoeffding's projection). So the noise within the
// window is drawn from the densities φ(w)·exp(θ·G(w) − ψ(θ)), for a few θ.
type tilts struct {
	filter                 response
	projection             projection
	laws                   []*tiltedLaw
	firstOctave, endOctave int
}

// needsTilts reports whether the latent sums leave much of a span that matters unexplained.
func (d design) needsTilts(w windows) bool {
	best := d.spans[d.spans.likeliest()].logP()
	return slices.ContainsFunc(d.spans, func(s span) bool {
		octave := math.Ilogb(s.slots)
		if octave >= len(w.octaves) || s.height < 1 || s.logP() < best-spanRange {
			return false
		}
		explained := d.explained(w.octaves[octave])
		return s.height*s.height*(1-explained*explained) > minUnexplained
	})
}

// newTilts aims at the span whose overflow is likeliest by Chernoff's bound on ΣG,
// and covers the octaves of those within spanRange of it.
func (d design) newTilts(ctx context.Context, r *ring, w windows) *tilts {
	filter := r.filter(ctx)
	t := &tilts{filter: newResponse(filter), firstOctave: len(w.octaves)}
	curvature, gains := d.curvature(filter), t.filter.doubleSums(1<<len(w.octaves))
	aim := func(s span) (g projection, mean float64) {
		return d.project(curvature, gains[int(s.slots)]/s.slots), d.drain + d.level/s.slots
	}
	var rates []float64
	for _, s := range d.spans {
		if s.slots < float64(len(gains)) {
			g, mean := aim(s)
			theta := g.thetaFor(mean)
			rates = append(rates, s.slots*(theta*mean-floats.LogSumExp(g.logTiltedMasses(theta))))
		}
	}
	best := floats.MinIdx(rates)
	for i, rate := range rates {
		if rate <= rates[best]+spanRange {
			// Below a peak rate the odds end abruptly, somewhere after the span before.
			t.firstOctave = min(t.firstOctave, math.Ilogb(d.spans[max(i-1, 0)].slots))
			t.endOctave = math.Ilogb(d.spans[i].slots) + 1
		}
	}
	g, mean := aim(d.spans[best])
	t.projection = g
	theta, height := g.thetaFor(mean), max(d.spans.height(), 1)
	for step := -tiltsBelow; step <= tiltsAbove; step++ {
		// A mean near the peak rate would take a θ without limit.
		stepped := g.thetaFor(mean * math.Exp(float64(step)*tiltSpacing/height))
		t.laws = append(t.laws, g.tilted(min(stepped, maxThetaRatio*theta)))
	}
	return t
}

// curvature is the part of G that is not linear, by cell.
func (d design) curvature(filter []float64) []float64 {
	curvature := make([]float64, int((min(max(d.spans.height(), 0)+headroom, maxScore)-minScore)*cellsPerUnit))
	for lag, coefficient := range filter[:projectedLags] {
		expected, sides := d.marginal.givenCommon(coefficient), float64(min(lag+1, 2))
		for cell := range curvature {
			curvature[cell] += sides * (expected(cellMiddle(cell)) - d.slope()*coefficient*cellMiddle(cell))
		}
	}
	return curvature
}

// slope is that of the work's regression on its latent score.
func (s *source) slope() float64 { return math.Sqrt(s.distortion.linearShare() * s.variance) }

// project tabulates G, given the filter's gain over a window. It stops rising
// where one slot overflows the queue alone. Such a spike needs no further help,
// and under a heavy tail the tilted density would not be finite otherwise.
func (d design) project(curvature []float64, gain float64) projection {
	g, slope := make(projection, len(curvature)), gain*d.slope()
	for cell := range g {
		g[cell][0] = min(curvature[cell]+slope*cellMiddle(cell), d.level+2*math.Abs(d.drain))
	}
	return g
}

// len is the number of components, which is 0 for nil.
func (t *tilts) len() int {
	if t == nil {
		return 0
	}
	return (t.endOctave - t.firstOctave) * len(t.laws)
}

func (t *tilts) component(index int) (octave int, law *tiltedLaw) {
	return t.firstOctave + index/len(t.laws), t.laws[index%len(t.laws)]
}

// scaled returns the tilts with every θ multiplied by a factor, or nil for nil.
func (t *tilts) scaled(factor float64) *tilts {
	if t == nil {
		return nil
	}
	scaled := *t
	scaled.laws = nil
	for _, law := range t.laws {
		scaled.laws = append(scaled.laws, t.projection.tilted(factor*law.theta))
	}
	return &scaled
}
