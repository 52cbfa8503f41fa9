package queue

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// maxTabulatedCount is the most memoryless periods whose ends come from a table.
	maxTabulatedCount = 64

	// The costs, in draws, of passing over a group and of a binomial variate.
	groupDraws, binomialDraws = 0.6, 10
)

// Lifetime is the law of a period, as its chances of ending at each age.
type Lifetime struct {
	whole, residual []hazard // by age; nil for a memoryless law
	chance          float64
	ends            []random.Lookup // of a memoryless law, by the number in progress
}

// hazard is a chance of ending, and -log(1 - chance).
type hazard struct{ chance, intensity float64 }

// NewLifetime tabulates P(length = age+1 | length > age) for paths of a given
// length: of a whole period, and of what is left of one at a stationary start.
func NewLifetime(ctx context.Context, length int64, whole, residual func(age int64) float64) (*Lifetime, error) {
	tabulate := func(chance float64) hazard {
		if !(chance < 1) { // NaN at an age that no period reaches
			chance = 1
		}
		return hazard{max(chance, 0), -math.Log1p(-max(chance, 0))}
	}
	l := &Lifetime{whole: make([]hazard, length), residual: make([]hazard, length)}
	for age := range length {
		if age%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		l.whole[age], l.residual[age] = tabulate(whole(age)), tabulate(residual(age))
	}
	return l, nil
}

// NewMemoryless returns the law of at most count periods at a time that end
// with the same chance at every age.
func NewMemoryless(chance float64, count int64) *Lifetime {
	l := &Lifetime{chance: chance}
	for n := int64(0); n <= min(count, maxTabulatedCount) && chance < 1; n++ {
		masses := make([]float64, n+1)
		for k := range masses {
			masses[k] = distuv.Binomial{N: float64(n), P: chance}.Prob(float64(k))
		}
		l.ends = append(l.ends, random.NewLookup(0, masses))
	}
	return l
}

// DrawsPerSlot is the cost of a slot, halfway along a path, when so many
// periods begin in each.
func (l *Lifetime) DrawsPerSlot(beginning float64) float64 {
	if l.whole == nil {
		if beginning/l.chance < float64(len(l.ends)) {
			return 2
		}
		return binomialDraws
	}
	draws := float64(binomialDraws)
	for _, h := range l.whole[:len(l.whole)/2] {
		draws += groupDraws*min(1, beginning) + binomialDraws*min(1, beginning*h.chance)
		beginning *= 1 - h.chance
	}
	return draws
}

// Ages is the periods in progress, known only by how long they have lasted.
// Their ends are drawn slot by slot, so a copy keeps every age and goes its
// own way. Clones that inherited the ends would merely repeat their parent.
type Ages struct {
	law                    *Lifetime
	now                    int64
	count, residualPeriods int64 // all the periods, and those from before the start
	groups                 []ageGroup
}

type ageGroup struct{ born, count int64 }

// NewAges returns an empty set of periods of one law.
func NewAges(law *Lifetime) Ages { return Ages{law: law} }

// Count is the number of periods in progress.
func (a *Ages) Count() int64 { return a.count }

// Reset starts again with periods that are under way in steady state.
func (a *Ages) Reset(count int64) {
	a.now, a.count, a.residualPeriods, a.groups = 0, count, count, a.groups[:0]
}

// Copy takes the periods of another set.
func (a *Ages) Copy(from *Ages) {
	a.now, a.count, a.residualPeriods = from.now, from.count, from.residualPeriods
	if a.law.whole != nil {
		a.groups = append(a.groups[:0], from.groups...)
	}
}

// Begin adds periods whose first slot is the coming one.
func (a *Ages) Begin(count int64) {
	a.count += count
	if a.law.whole != nil && count > 0 {
		a.groups = append(a.groups, ageGroup{a.now, count})
	}
}

// Pass lets a slot go by, and returns the number of periods that end with it.
func (a *Ages) Pass(rng *random.Stream) (ended int64) {
	switch law := a.law; {
	case a.count < int64(len(law.ends)):
		ended = law.ends[a.count].At(rng.Uint64())
	case law.whole == nil:
		ended = rng.Binomial(a.count, law.chance)
	default:
		ended = a.passGroups(rng)
	}
	a.count -= ended
	return ended
}

// passGroups runs one exponential clock through all the periods, so that a
// group in which none ends, as most old ones, takes no random number.
func (a *Ages) passGroups(rng *random.Stream) int64 {
	ended := rng.Binomial(a.residualPeriods, a.law.residual[a.now].chance)
	a.residualPeriods -= ended
	clock, kept := rng.Exponential(), 0
	for _, g := range a.groups {
		h := a.law.whole[a.now-g.born]
		if exposure := float64(g.count) * h.intensity; exposure <= clock {
			clock -= exposure
		} else {
			survivors := int64(clock / h.intensity)
			ends := 1 + rng.Binomial(g.count-survivors-1, h.chance)
			g.count, ended, clock = g.count-ends, ended+ends, rng.Exponential()
		}
		a.groups[kept] = g
		if g.count > 0 {
			kept++
		}
	}
	a.groups = a.groups[:kept]
	a.now++
	return ended
}
