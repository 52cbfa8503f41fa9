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
	x := p.number.read(s)
	r := halfToDouble(cmp.Or(x, p.number.first, 1))
	if p.number.sweep != nil {
		r = p.number.sweep(s, x)
	}
	limits := p.Range(s)
	text := p.Key + "=" + param.Exact(max(r.from, limits.Low)) + ":" + param.Exact(min(r.to, limits.High)) + ":" + strconv.Itoa(points)
	if r.log {
		text += ":log"
	}
	return text, nil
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

// sweepBuffer stays below the size of a finite buffer, which the queue cannot exceed.
func sweepBuffer(s Scenario, level float64) sweepRange {
	const nearlyFull = 0.95
	level = cmp.Or(level, 5)
	from, to := level/5, 3*level
	if s.DropAt > 0 && !s.Loss {
		from, to = min(from, s.DropAt/5), min(to, nearlyFull*s.DropAt)
	}
	return sweepRange{from: numeric.Round(from, 3), to: numeric.Round(to, 3)}
}

// sweepDropAt stays above the level b.
func sweepDropAt(s Scenario, size float64) sweepRange {
	const justAbove = 1.05
	r := halfToDouble(cmp.Or(size, firstDropAt(s), 1))
	r.from = max(r.from, numeric.Round(justAbove*s.Buffer, 3))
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
