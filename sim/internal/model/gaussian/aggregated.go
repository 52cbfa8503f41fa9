package gaussian

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Aggregated returns the same traffic seen in blocks of a positive number of slots, which
// is a Gaussian model again. Its paths are exact, and cost no more for longer blocks.
func (m *Model) Aggregated(slots int64) traffic.Source {
	n, fine := float64(slots), m.covariance
	ofBlock, c := fine.variance(n), *fine
	c.variance = func(t float64) float64 { return fine.variance(n*t) / ofBlock }
	c.increment = func(s, t, atT float64) float64 { return fine.increment(n*s, n*t, ofBlock*atT) / ofBlock }
	c.majorant = func(t float64) float64 { return fine.majorant(n*t) / ofBlock }
	c.autocovariance = func(stride, lag float64) float64 { return fine.autocovariance(n*stride, lag) / ofBlock }
	c.circulantMiddle = func(stride, lag float64) float64 { return fine.middle(n*stride, lag) / ofBlock }
	c.asymptote.factor = fine.asymptote.at(n) / ofBlock
	return &Model{mean: n * m.mean, sigma: m.sigma * math.Sqrt(ofBlock), covariance: &c}
}
