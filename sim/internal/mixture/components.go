package mixture

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// components are the twists of a mixture, ready to draw from. Twist j has the
// weight w_j, and the likelihood ratio L_j = exp(θ_j·(A(k_j) − mean·k_j) − Λ_j)
// to the source's own law.
type components struct {
	twists  []traffic.Twist // in order of their slots
	weights numeric.Weights
	offsets []float64 // log w_j·L_j is θ_j·A(k_j) plus this
	parts   []traffic.Part

	// Under priority the fields above describe the own classes. Those ahead have
	// their own twists, and paths that begin with so many slots to come.
	ahead       *components
	futureSlots int64
}

// newComponents prepares paths of a length. It normalises the weights in place.
func (p problem) newComponents(ctx context.Context, twists []traffic.Twist, logWeights []float64, length int64) (*components, error) {
	twisted, err := p.source.Twisted(ctx, twists, length)
	if err != nil {
		return nil, err
	}
	c := &components{twists: twists, weights: numeric.NewWeights(logWeights), parts: twisted.Parts}
	for j, t := range twists {
		c.offsets = append(c.offsets, c.weights.Log[j]-twisted.LogMoments[j]-t.Theta*p.mean*(float64(t.Slots)-t.Omitted))
	}
	return c, nil
}

// twistsOf turns saddles into twists. A twist keeps its neighbour's θ where that
// aims nearly as well, since some sources prepare all the twists of one θ at once.
func (p problem) twistsOf(ctx context.Context, saddles []saddle) ([]traffic.Twist, error) {
	const maxShift = 0.15 // of the aim, in twisted standard deviations
	twists := make([]traffic.Twist, len(saddles))
	for j := len(saddles) - 1; j >= 0; j-- {
		theta, err := p.biasedTheta(ctx, saddles[j])
		if err != nil {
			return nil, err
		}
		if j+1 < len(twists) && theta > 0 {
			later := twists[j+1].Theta
			if later <= theta && (theta-later)*math.Sqrt(saddles[j].Variance) < maxShift && later > theta*(1-maxShift) {
				theta = later
			}
		}
		twists[j] = traffic.Twist{Slots: saddles[j].Slots, Theta: theta, Aim: p.Bias * saddles[j].Aim}
	}
	return twists, nil
}

// drawsPerSlot is the cost of one slot of every part, with the sums over it.
func (c *components) drawsPerSlot() float64 {
	draws := 1.0
	for _, part := range c.parts {
		draws += part.DrawsPerSlot
	}
	if c.ahead != nil {
		draws += c.ahead.drawsPerSlot()
	}
	return draws
}

// bytes is the memory of so many draws of every part.
func (c *components) bytes(draws int, length int64) int64 {
	const bytesPerSlot = 2 * 8 // a running sum on either side
	total := bytesPerSlot * length
	for _, part := range c.parts {
		total += part.Bytes
	}
	if c.ahead != nil {
		total += c.ahead.bytes(1, length+c.futureSlots)
	}
	return int64(draws) * total
}

// newTerms returns scratch space for likelihood.
func (c *components) newTerms() []float64 { return make([]float64, kernel.Padded(len(c.twists))) }

// likelihood returns Σ w_j·L_j over the twists [from, to), as sum·exp(largest),
// for the path that two halves make up.
func (c *components) likelihood(a, b *half, from, to int, scratch []float64) (sum, largest float64) {
	return sumExp(c.logTerms(a, b, from, to, scratch))
}

// logTerms returns the logarithms of a likelihood's terms, in scratch.
func (c *components) logTerms(a, b *half, from, to int, scratch []float64) []float64 {
	terms, offsets := scratch[:to-from], c.offsets[from:to]
	for j, t := range c.twists[from:to] {
		terms[j] = t.Theta*(a.work[t.Slots]+b.work[t.Slots]) + offsets[j]
	}
	a.correct(terms[:to-from], from)
	b.correct(terms[:to-from], from)
	return terms
}

// sumExp returns Σ exp(terms[j]) as sum·exp(largest). It pads the terms within their capacity.
func sumExp(terms []float64) (sum, largest float64) {
	const lostInRounding = 100
	for len(terms) < kernel.Padded(len(terms)) {
		terms = append(terms, terms[0]-lostInRounding)
	}
	return kernel.SumExp(terms)
}

// logSum adds up terms that may be far too small for a float64. Its zero value is 0.
type logSum struct{ sum, logUnit float64 }

// add adds factor·exp(log).
func (s *logSum) add(factor, log float64) {
	switch {
	case s.sum == 0:
		*s = logSum{factor, log}
	case log > s.logUnit:
		*s = logSum{s.sum*math.Exp(s.logUnit-log) + factor, log}
	default:
		s.sum += factor * math.Exp(log-s.logUnit)
	}
}

// logOver is the logarithm of the sum over a divisor.
func (s logSum) logOver(divisor float64) float64 {
	if s.sum == 0 {
		return math.Inf(-1)
	}
	return s.logUnit + math.Log(s.sum/divisor)
}
