package copula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/numeric"
)

// mixture is the shape of scan's change of measure. Its component 0 leaves the
// path alone. Each other picks a window of one octave evenly. It then draws the
// path given that the window's standardised sum lies in one bin, or else tilts
// the white noise within the window.
type scanMixture struct {
	windows
	bins  bins
	tilts *tilts // nil where raising the sums is enough

	// firstBins are each octave's lowest. An untouched ring has about one separate
	// window that high, so lower ones would add only work.
	firstBins  []int
	thresholds []float64 // where those start
}

func newMixture(w windows, b bins) *scanMixture {
	m := &scanMixture{windows: w, bins: b}
	for _, o := range w.octaves {
		usual := -distuv.UnitNormal.Quantile(min(float64(o.width(0))/float64(w.period), 0.5))
		first := max(b.index(usual), 1)
		m.firstBins, m.thresholds = append(m.firstBins, first), append(m.thresholds, b.start(first))
	}
	return m
}

// weights hold a number for each component: by octave, and within that by bin.
// Bin 0 of the first octave stands for component 0, and the tilts come last.
type weights []float64

func (m *scanMixture) newWeights() weights { return make(weights, m.raisedLen()+m.tilts.len()) }

// raisedLen is the number of components before the tilts.
func (m *scanMixture) raisedLen() int { return len(m.octaves) * m.bins.len() }

// row returns an octave's part of the weights.
func (m *scanMixture) row(w weights, octave int) []float64 {
	return w[octave*m.bins.len():][:m.bins.len()]
}

// add puts weight on a bin, or on component 0 if the bin is below the octave's first.
func (m *scanMixture) add(w weights, octave, bin int, weight float64) {
	if bin < m.firstBins[octave] {
		w[0] += weight
	} else {
		m.row(w, octave)[min(bin, m.bins.len()-1)] += weight
	}
}

// spread adds weight to an octave as a normal curve of heights.
func (m *scanMixture) spread(w weights, octave int, weight, centre, deviation float64) {
	deviation = max(deviation, m.bins.width)
	middle, reach := m.bins.index(centre), int(3*deviation/m.bins.width)
	scale := m.bins.width / deviation
	for j := -reach; j <= reach; j++ {
		m.add(w, octave, middle+j, weight*scale*normalDensity(float64(j)*scale))
	}
}

// even weights cover every way to overflow, and every lower level of the queue.
func (m *scanMixture) even() weights {
	const tiltWeight = 1.0 / 3 // beside 1 for the raised windows, so a quarter of the whole
	w := m.newWeights()
	for octave, first := range m.firstBins {
		for bin := first; bin < m.bins.len(); bin++ {
			m.add(w, octave, bin, 1)
		}
	}
	m.addToTilts(w.normalised(), tiltWeight)
	return w.normalised()
}

// addToTilts spreads a weight evenly over the tilts, if there are any.
func (m *scanMixture) addToTilts(w weights, weight float64) {
	floats.AddConst(weight/float64(m.tilts.len()), w[m.raisedLen():])
}

// biased returns the proposal with every height and every tilt multiplied by bias.
func (m scanMixture) biased(w weights, bias float64) *proposal {
	if bias == 1 {
		return m.newProposal(w)
	}
	m.tilts = m.tilts.scaled(bias)
	moved := m.newWeights()
	moved[0] = w[0]
	copy(moved[m.raisedLen():], w[m.raisedLen():])
	for octave, first := range m.firstBins {
		for bin := first; bin < m.bins.len(); bin++ {
			m.add(moved, octave, m.bins.index(bias*m.bins.middle(bin)), m.row(w, octave)[bin])
		}
	}
	return m.newProposal(moved)
}

// normalised scales the weights in place to a sum of 1, unless all are 0.
func (w weights) normalised() weights {
	if sum := floats.Sum(w); sum > 0 {
		floats.Scale(1/sum, w)
	}
	return w
}

// proposal is a mixture with its weights, ready to draw from.
type proposal struct {
	*scanMixture
	components numeric.Weights

	// ratios hold what one window in a bin adds to the density of the mixture
	// over that of the model, in the bins' unit.
	ratios weights
}

// newProposal takes weights that sum to 1, with some on component 0.
func (m *scanMixture) newProposal(w weights) *proposal {
	logs, ratios := slices.Clone(w), m.newWeights()
	for i, weight := range w {
		logs[i] = math.Log(weight)
		if bin := i % m.bins.len(); bin > 0 && i < m.raisedLen() {
			ratios[i] = math.Exp(logs[i]-m.bins.logMasses[bin]-m.bins.logUnit) / float64(m.count(m.octaves[i/m.bins.len()]))
		}
	}
	return &proposal{m, numeric.NewWeights(logs), ratios}
}
