package gaussian

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Theory gives k*, the bounds p_k* ≤ P ≤ Σ p_k, and the large-buffer asymptote.
func (m *Model) Theory(ctx context.Context, q traffic.Question) (traffic.Theory, error) {
	b, err := m.barrierOf(q)
	if err != nil {
		return traffic.Theory{}, err
	}
	return traffic.Theory{
		Bounds:       b.bounds(b.newProfile(windowBlocks)),
		KStar:        b.kStar,
		LogAsymptote: b.logAsymptote(),
		LogRefined:   math.NaN(),
		Figures:      []traffic.Figure{m.twistedMean(b, q.Bias)},
	}, ctx.Err()
}

func (b *barrier) bounds(p profile) traffic.Bounds {
	lower := b.logLower()
	return traffic.Bounds{LogLower: lower, LogUpper: max(lower, p.logUpper())}
}

// twistedMean is Huang's m*: arrivals less service in a slot, under the uniform twist.
func (m *Model) twistedMean(b *barrier, bias float64) traffic.Figure {
	return traffic.Figure{Key: "twisted_mean", Label: "twisted mean m*", Value: m.sigma * (bias*b.uniformShift() - b.drain)}
}
