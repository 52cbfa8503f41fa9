package copula

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// A span matters if its probability is within exp(−spanRange) of the likeliest one's.
	spanRange = 5

	// minUnexplained is the part of a span's squared height, left over by the
	// latent sum, from which tilts are worth their cost. Raising the sum alone
	// multiplies the variance by about the exponential of that part.
	minUnexplained = 2.5

	// A slot's projection is constant over cells of the white noise, so many to a
	// unit, from minScore up.
	cellsPerUnit = 16

	// projectedLags is how far to each side the projection's curvature is summed.
	projectedLags = 8

	// The tilts' means are tiltSpacing deviations of a window's sum apart. Those
	// below theory's are more, since it leaves out how the slots reinforce each other.
	tiltSpacing            = 1.2
	tiltsBelow, tiltsAbove = 2, 1
)

// tilts are scan's remedy for an overflow made of several separate spikes, which
// no sum of the latent path reveals. That path is a filter of white noise W. The
// work of a window is roughly Σ G(W_t), where G(w) is the work that W_t = w is
// expected to add in all slots (Hoeffding's projection). So the noise within the
// window is drawn from the densities φ(w)·exp(θ·G(w) − ψ(θ)), for a few θ.
type tilts struct {
	filter                 response
	projection             []kernel.Segment // G by cell
	laws                   []*tiltedLaw
	firstOctave, endOctave int
}

// newTilts returns nil if the latent sums explain the overflows well enough.
func (d design) newTilts(ctx context.Context, r *ring, w windows) *tilts {
	t, likeliest := &tilts{firstOctave: len(w.octaves)}, d.spans[d.spans.likeliest()]
	aim := span{height: math.Inf(1)} // the likeliest of the spans that need a tilt
	for _, s := range d.spans {
		octave := math.Ilogb(s.slots)
		if octave >= len(w.octaves) || s.height < 1 || s.logP() < likeliest.logP()-spanRange {
			continue
		}
		t.firstOctave, t.endOctave = min(t.firstOctave, octave), octave+1
		if explained := d.explained(w.octaves[octave]); s.height*s.height*(1-explained*explained) > minUnexplained && s.height < aim.height {
			aim = s
		}
	}
	if aim.slots == 0 {
		return nil
	}
	filter := r.filter(ctx)
	t.filter = newResponse(filter)
	t.projection = d.project(filter, t.filter.doubleSums(int(aim.slots) + 1)[int(aim.slots)]/aim.slots, aim)
	for step := -tiltsBelow; step <= tiltsAbove; step++ {
		mean := (d.drain + d.level/aim.slots) * math.Exp(float64(step)*tiltSpacing/aim.height)
		below := func(theta float64) bool { return t.tiltedMean(theta) < mean }
		theta, _ := numeric.BisectLog(below, 1e-9/d.deviation(1), 1e3/d.deviation(1), numeric.Relative(0.01))
		t.laws = append(t.laws, t.newLaw(theta))
	}
	return t
}

// project tabulates G, given the filter's gain over the span aimed at. It stops
// rising where one slot overflows the queue alone. Such a spike needs no further
// help, and under a heavy tail the tilted density would not be finite otherwise.
func (d design) project(filter []float64, gain float64, aim span) []kernel.Segment {
	slope := math.Sqrt(d.distortion.linearShare() * d.variance)
	projection := make([]kernel.Segment, int((min(aim.height+headroom, maxScore)-minScore)*cellsPerUnit))
	for lag, coefficient := range filter[:projectedLags] {
		expected, sides := d.marginal.givenCommon(coefficient), float64(min(lag+1, 2))
		for cell := range projection {
			w := cellStart(cell) + 0.5/cellsPerUnit
			projection[cell][0] += sides * (expected(w) - slope*coefficient*w)
		}
	}
	for cell := range projection {
		projection[cell][0] = min(projection[cell][0]+slope*gain*(cellStart(cell)+0.5/cellsPerUnit), d.level+2*math.Abs(d.drain))
	}
	return projection
}

func cellStart(cell int) float64 { return minScore + float64(cell)/cellsPerUnit }

// logCellMasses are the cells' probabilities under the normal law.
var logCellMasses = func() []float64 {
	logs := make([]float64, (maxScore-minScore)*cellsPerUnit)
	for cell := range logs {
		near := min(math.Abs(cellStart(cell)), math.Abs(cellStart(cell+1)))
		logs[cell] = math.Log(normalTail(near) - normalTail(near+1.0/cellsPerUnit))
	}
	return logs
}()

// logTiltedMasses returns the cells' masses times exp(θ·G). The last cell has no end.
func (t *tilts) logTiltedMasses(theta float64) []float64 {
	logs := append([]float64{}, logCellMasses[:len(t.projection)-1]...)
	logs = append(logs, estimate.LogNormalTail(cellStart(len(logs))))
	for cell := range logs {
		logs[cell] += theta * t.projection[cell][0]
	}
	return logs
}

func (t *tilts) tiltedMean(theta float64) (mean float64) {
	logs := t.logTiltedMasses(theta)
	logMGF := floats.LogSumExp(logs)
	for cell, logMass := range logs {
		mean += math.Exp(logMass-logMGF) * t.projection[cell][0]
	}
	return mean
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
		scaled.laws = append(scaled.laws, t.newLaw(factor*law.theta))
	}
	return &scaled
}

// project sets dst[i] to G(white[i]).
func (t *tilts) project(dst, white []float64) {
	kernel.Interpolate(dst, white, t.projection, cellsPerUnit, -minScore*cellsPerUnit)
}

// tiltedLaw turns normal variates into tilted ones, by the coupling that changes
// fewest: a variate stays with the ratio of the densities, if that is below 1,
// and is otherwise drawn from the tilted density's excess over the normal.
type tiltedLaw struct {
	theta, logMGF float64
	ratios        []float64 // by cell
	excess        numeric.Weights
}

func (t *tilts) newLaw(theta float64) *tiltedLaw {
	logs := t.logTiltedMasses(theta)
	law := &tiltedLaw{theta: theta, logMGF: floats.LogSumExp(logs), ratios: make([]float64, len(logs))}
	for cell := range logs {
		law.ratios[cell] = math.Exp(theta*t.projection[cell][0] - law.logMGF)
		// The least excess keeps the weights proper when there is no tilt.
		logs[cell] += math.Log(max(1-1/law.ratios[cell], math.SmallestNonzeroFloat64))
	}
	law.excess = numeric.NewWeights(logs)
	return law
}

func (l *tiltedLaw) redraw(rng *random.Stream, white []float64) {
	last := len(l.ratios) - 1
	for i, w := range white {
		if rng.Float64() < l.ratios[min(max(int((w-minScore)*cellsPerUnit), 0), last)] {
			continue
		}
		cell := l.excess.Pick(rng.Float64())
		from, to := cellStart(cell), cellStart(cell+1)
		if cell == last {
			to = math.Inf(1)
		}
		white[i] = normalBetween(rng, from, to)
	}
}

// normalBetween draws a standard normal variate given that it lies between two
// numbers. From minHeight up that is Marsaglia's rejection from the Rayleigh
// law. Below, the interval must be short, and the proposal is uniform.
func normalBetween(rng *random.Stream, from, to float64) float64 {
	if from < minHeight {
		near := min(max(from, 0), to)
		for {
			if x := from + (to-from)*rng.Float64(); rng.Float64() < math.Exp((near-x)*(near+x)/2) {
				return x
			}
		}
	}
	reach := math.Expm1((from - to) * (from + to) / 2)
	for {
		if x := math.Sqrt(from*from - 2*math.Log1p(rng.Float64()*reach)); rng.Float64()*x < from {
			return x
		}
	}
}
