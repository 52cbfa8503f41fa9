package scenario

// The range that a sweep covers when the user names only the parameter. Each is
// chosen to show the parameter's effect, and to keep the points valid.

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
)

type sweepRange struct {
	from, to float64
	log      bool
}

// SuggestAxis returns a range around the parameter's value in s, or its choices,
// as a sweep's plan takes them.
func (p Parameter) SuggestAxis(s Scenario, points int) (string, error) {
	switch {
	case p.own != nil:
		axis, err := p.own.SuggestAxis(s.viewOf(p.class), points)
		return p.Key + strings.TrimPrefix(axis, p.own.Key), err
	case p.suggestions != nil:
		return p.Key + "=" + strings.Join(p.suggestions(s), ","), nil
	case p.choices != nil:
		return p.Key + "=" + strings.Join(p.choices(), ","), nil
	case p.number == nil:
		return "", input.Errorf("%s has no range to suggest: type one, as %s=a|b", p.Key, p.Key)
	}
	r, suffix := p.suggestRange(s)
	limits := p.Range(s)
	from, to := param.Exact(max(r.from, limits.Low))+suffix, param.Exact(min(r.to, limits.High))+suffix
	text := p.Key + "=" + from + ":" + to + ":" + strconv.Itoa(points)
	if r.log {
		text += ":log"
	}
	return text, nil
}

// suggestRange also returns the suffix of the range's measure.
func (p Parameter) suggestRange(s Scenario) (r sweepRange, suffix string) {
	if p.amount != nil {
		a, has := p.amount.read(s)
		if !has {
			a = p.amount.first(s)
		}
		return p.amount.sweep(s, a), a.In.suffix()
	}
	x := p.number.read(s)
	if p.number.sweep != nil {
		return p.number.sweep(s, x), ""
	}
	return halfToDouble(cmp.Or(x, p.number.first, 1)), ""
}

func halfToDouble(x float64) sweepRange {
	return sweepRange{numeric.Round(x/2, 3), numeric.Round(2*x, 3), true}
}

func sweepFixed(from, to float64) func(Scenario, float64) sweepRange {
	return func(Scenario, float64) sweepRange { return sweepRange{from: from, to: to} }
}

// sweepService runs from a quarter of the spare capacity to twice it.
func sweepService(s Scenario, service float64) sweepRange {
	mean := s.MeanRate() / s.TotalsFactor()
	spare := cmp.Or(math.Abs(service-mean), 1)
	return sweepRange{from: numeric.Round(mean+spare/4, 4), to: numeric.Round(mean+2*spare, 4)}
}

// sweepMean stops halfway to a load of 1.
func sweepMean(s Scenario, mean float64) sweepRange {
	return sweepRange{from: numeric.Round(mean/2, 3), to: numeric.Round((mean+s.TotalService()/float64(s.Sources))/2, 3)}
}

// sweepGrowth runs up to twice the traffic, but stops short of a load of 1 on a link that is fixed.
func sweepGrowth(s Scenario, growth float64) sweepRange {
	const shareOfSpare = 0.8
	to := max(1, 2*growth)
	if s.Load == 0 && s.ClassMean() > 0 && s.Stable() {
		to = min(to, growth+shareOfSpare*s.GrowthFactor()*(s.TotalService()-s.MeanRate())/s.ClassMean())
	}
	return sweepRange{from: min(growth, 0), to: numeric.Round(to, 2)}
}

// sweepLevel stays below the size of a finite buffer, which the queue cannot exceed.
func sweepLevel(s Scenario, a Amount) sweepRange {
	const nearlyFull = 0.95
	level := cmp.Or(a.Value, 5)
	from, to := level/5, 3*level
	if s.Finite() && !s.Loss {
		size := s.sameMeasure(s.DropAt, a)
		from, to = min(from, size/5), min(to, nearlyFull*size)
	}
	return sweepRange{from: numeric.Round(from, 3), to: numeric.Round(to, 3)}
}

// sweepDropAt stays above the level b.
func sweepDropAt(s Scenario, size Amount) sweepRange {
	const justAbove = 1.05
	r := halfToDouble(cmp.Or(size.Value, 1))
	r.from = max(r.from, numeric.Round(justAbove*s.sameMeasure(s.Level, size), 3))
	return r
}

// defaultSweepPoints is the length of the workbench's sweeps. A range of whole
// numbers spans that many, so that no point repeats.
const defaultSweepPoints = 15

func sweepSeed(_ Scenario, seed float64) sweepRange {
	return sweepRange{from: seed, to: seed + defaultSweepPoints - 1}
}

func sweepSources(_ Scenario, sources float64) sweepRange {
	return sweepRange{from: math.Ceil(sources / 4), to: max(2*sources, defaultSweepPoints)}
}

func sweepHorizon(_ Scenario, horizon float64) sweepRange {
	horizon = cmp.Or(horizon, firstHorizon)
	return sweepRange{math.Ceil(horizon / 20), 4 * horizon, true}
}
