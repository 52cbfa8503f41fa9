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

	// meanFieldSteps is the number of times that G is expanded anew.
	meanFieldSteps = 3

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
	about, gains := d.expand(filter, 0, 0), t.filter.doubleSums(1<<len(w.octaves))
	aim := func(s span) (g projection, mean float64) {
		return d.project(about, gains[int(s.slots)]/s.slots), d.drain + d.level/s.slots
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
	// The tilt raises a slot's neighbours too, which changes what the slot adds.
	// Expanding about the tilted noise's mean makes the two consistent.
	for range meanFieldSteps {
		slots := d.spans[best].slots
		about = d.expand(filter, g.noiseMean(g.thetaFor(mean)), gains[int(slots)]/slots)
		g, _ = aim(d.spans[best])
	}
	t.projection = g
	theta, height := g.thetaFor(mean), max(d.spans.height(), 1)
	for step := -tiltsBelow; step <= tiltsAbove; step++ {
		// A mean near the peak rate would take a θ without limit.
		stepped := g.thetaFor(mean * math.Exp(float64(step)*tiltSpacing/height))
		t.laws = append(t.laws, g.tilted(min(stepped, maxThetaRatio*theta)))
	}
	return t
}

// expansion is Hoeffding's projection of the work, about white noise of some mean.
type expansion struct {
	noiseMean       float64
	meanWork, slope float64   // of a slot there, and its derivative by the latent mean
	curvature       []float64 // the part of G that is not linear, by cell
}

// expand takes the noise's mean, and the filter's gain from that to the latent mean.
func (d design) expand(filter []float64, noiseMean, gain float64) expansion {
	const step = 0.05 // of the numerical derivative
	centre, meanWork := gain*noiseMean, d.marginal.blurred(1)
	e := expansion{noiseMean: noiseMean, meanWork: meanWork(centre), slope: (meanWork(centre+step) - meanWork(centre-step)) / (2 * step)}
	e.curvature = make([]float64, int((min(max(d.spans.height(), 0)+headroom, maxScore)-minScore)*cellsPerUnit))
	for lag, coefficient := range filter[:projectedLags] {
		expected, sides := d.marginal.blurred(math.Sqrt(max(0, 1-coefficient*coefficient))), float64(min(lag+1, 2))
		for cell := range e.curvature {
			rise := coefficient * (cellMiddle(cell) - noiseMean)
			e.curvature[cell] += sides * (expected(centre+rise) - e.meanWork - e.slope*rise)
		}
	}
	return e
}

// project tabulates G, given the filter's gain over a window. It stops rising
// where one slot overflows the queue alone. Such a spike needs no further help,
// and under a heavy tail the tilted density would not be finite otherwise.
func (d design) project(e expansion, gain float64) projection {
	g := make(projection, len(e.curvature))
	for cell := range g {
		g[cell][0] = min(e.meanWork+e.curvature[cell]+gain*e.slope*(cellMiddle(cell)-e.noiseMean), d.level+2*math.Abs(d.drain))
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
