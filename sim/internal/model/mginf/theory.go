package mginf

import (
	"context"
	"fmt"
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Theory gives the large-deviations picture of the overflow.
func (m *Model) Theory(ctx context.Context, q traffic.Question) (traffic.Theory, error) {
	if m.mapping != nil {
		return m.mappedTheory(q), ctx.Err()
	}
	p, err := m.newChernoffProfile(ctx, q)
	if err != nil {
		return traffic.Theory{}, err
	}
	rate := traffic.Figure{Key: "decay_rate", Label: "decay rate I", Value: p.likeliest.rate}
	return traffic.Theory{
		Bounds: m.bounds(q, p), KStar: p.kStar, LogAsymptote: -p.likeliest.rate, LogRefined: p.likeliest.logRefined(),
		Figures: append([]traffic.Figure{rate}, m.generatorFigures()...),
	}, nil
}

func (m *Model) generatorFigures() []traffic.Figure {
	return []traffic.Figure{
		{Key: "threshold", Label: "bulk threshold D", Value: m.threshold()},
		{Key: "draws_per_slot", Label: "draws per slot N", Value: m.DrawsPerSlot()},
		{Key: "draws_saved", Label: "draws saved (λ+1)/N", Value: (m.births() + 1) / m.DrawsPerSlot()},
	}
}

func (m *Model) bounds(q traffic.Question, p chernoffProfile) traffic.Bounds {
	lower := m.logLowerAt(q, p.kStar)
	const blockStep = 4 // any slot gives a bound, so a few are enough
	for i := 0; i < len(p.blocks); i += blockStep {
		lower = max(lower, m.logLowerAt(q, p.blocks[i].last))
	}
	upper := p.logAfter(0)
	return traffic.Bounds{LogLower: min(lower, upper), LogUpper: upper}
}

// logLowerAt bounds an overflow in slot k from below. The flows that span all
// k slots are a Poisson count, and the work of the others is independent of
// it: at least 0 for certain, and by Cantelli's inequality within a deviation
// of its mean at least half the time.
func (m *Model) logLowerAt(q traffic.Question, k float64) float64 {
	spanning := m.flows * m.correlation(k-1)
	needed := minOverflow(q, k)
	others := (m.flows-spanning)*k - math.Sqrt(max(0, m.Variance(k)-spanning*k*k))
	return max(logPoissonTail(math.Ceil(needed/k), spanning), logPoissonTail(math.Ceil((needed-others)/k), spanning)-math.Ln2)
}

// logPoissonTail is log P(N ≥ count), or where that underflows the log P(N = count) just below it.
func logPoissonTail(count, mean float64) float64 {
	if count <= 0 {
		return 0
	}
	if logMass := random.LogPoissonMass(count, mean); count > mean && !(logMass > -maxExponent) {
		if math.IsNaN(logMass) {
			return math.Inf(-1)
		}
		return logMass
	}
	return math.Log(mathext.GammaIncReg(count, mean))
}

// gaussianScan calls visit on a geometric grid of slots with the number of
// deviations by which their work must exceed its mean to overflow.
func (m *Model) gaussianScan(q traffic.Question, visit func(k, z float64)) {
	horizon := float64(q.Horizon)
	if q.Horizon == traffic.Steady {
		horizon = lastSlot
	}
	const stepDivisor = 16
	for k := 0.0; k < horizon; {
		k = min(horizon, k+max(1, math.Floor(k/stepDivisor)))
		visit(k, (q.Buffer+(q.Service-m.Mean())*k)/math.Sqrt(m.Variance(k)))
	}
}

// mappedTheory has no cumulant to work from. Its lower bound is the chance
// that the flows which span k slots overflow the queue by themselves.
func (m *Model) mappedTheory(q traffic.Question) traffic.Theory {
	theory := traffic.Theory{
		Bounds: traffic.Bounds{LogLower: math.Inf(-1)}, KStar: 1, LogRefined: math.NaN(), Figures: m.generatorFigures(),
		Notes: []string{"With a mapped marginal, k* and the asymptote are Gaussian approximations, and can be far too optimistic."},
	}
	least, work := math.Inf(1), m.mapping.work
	m.gaussianScan(q, func(k, z float64) {
		if z < least {
			theory.KStar, least = k, z
		}
		if i := sort.Search(len(work), func(i int) bool { return work[i] > q.Service+q.Buffer/k }); i < len(work) {
			theory.LogLower = max(theory.LogLower, logPoissonTail(float64(minMapped+i), m.flows*m.correlation(k-1)))
		}
	})
	theory.LogAsymptote = max(estimate.LogNormalTail(least), theory.LogLower)
	const nearlyAll = 0.98
	if share := math.Sqrt(m.Variance(1)) / m.mapping.sigma; share < nearlyAll {
		theory.Notes = append(theory.Notes,
			fmt.Sprintf("The traffic shows %.2g%% of sigma: the rest lies in values too rare ever to be drawn.", 100*share))
	}
	return theory
}
