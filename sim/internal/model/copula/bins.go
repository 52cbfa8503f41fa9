package copula

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// Heights below minHeight are common enough without help.
	minHeight = 0.5

	// A bin is at most maxBinWidth wide, and the normal density falls over one by
	// about exp(binFall) at the height that theory expects.
	maxBinWidth, binFall = 0.25, 1.5

	// headroom is how far the bins reach above that height.
	headroom = 3

	// maxLogRatio is the range of log φ over the bins, to either side of the
	// expected height, within which their likelihood ratios are plain numbers.
	maxLogRatio = 600
)

// bins divide the heights that a window's standardised sum can be raised to. Bin
// j ≥ 1 starts at low + (j − 1)·width, and the last has no end. Bin 0 is all below.
type bins struct {
	low, width float64
	logMasses  []float64 // under the normal law
	logUnit    float64   // likelihood ratios are held in this unit
}

// newBins covers the heights up to top, about an expected one.
func newBins(expected, top float64) bins {
	expected = max(expected, minHeight)
	b := bins{
		low:   math.Sqrt(max(expected*expected-2*maxLogRatio, minHeight*minHeight)),
		width: min(maxBinWidth, binFall/expected), logUnit: expected * expected / 2,
	}
	top = min(max(top, expected)+headroom, math.Sqrt(expected*expected+2*maxLogRatio))
	b.logMasses = make([]float64, 2+int((top-b.low)/b.width))
	for j := 1; j < len(b.logMasses); j++ {
		from, to := estimate.LogNormalTail(b.start(j)), estimate.LogNormalTail(b.start(j+1))
		b.logMasses[j] = from + math.Log(-math.Expm1(to-from))
	}
	return b
}

func (b bins) len() int { return len(b.logMasses) }

func (b bins) start(j int) float64 {
	if j >= b.len() {
		return math.Inf(1)
	}
	return b.low + float64(j-1)*b.width
}

func (b bins) middle(j int) float64 { return b.start(j) + b.width/2 }

func (b bins) index(height float64) int {
	return int(min(max((height-b.low)/b.width+1, 0), float64(b.len()-1)))
}

// draw returns a normal variate given that it lies in a bin.
func (b bins) draw(rng *random.Stream, j int) float64 {
	return normalBetween(rng, b.start(j), b.start(j+1))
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
