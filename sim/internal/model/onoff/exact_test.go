package onoff

import (
	"math"
	"testing"
)

// exactSource is one source as a Markov chain on its state and the slots left
// of its period, made from the survival function alone. It shares no recursion
// with the code under test.
type exactSource struct {
	masses [states][]float64 // P(length = k), with the last cell for all the longer ones
	start  [states][]float64 // P(in this state, with k slots left), likewise
}

func newExactSource(m *Model, horizon int) exactSource {
	var e exactSource
	for s, law := range m.laws {
		survival := func(k int) float64 { return math.Exp(law.tail().logSurvival(float64(k))) }
		e.masses[s], e.start[s] = make([]float64, horizon+1), make([]float64, horizon+1)
		for k := 1; k < horizon; k++ {
			e.masses[s][k], e.start[s][k] = survival(k-1)-survival(k), survival(k-1)/m.cycle()
		}
		e.masses[s][horizon] = survival(horizon - 1)
		e.start[s][horizon] = math.Exp(logArea(law.tail(), float64(horizon-1))) / m.cycle()
	}
	return e
}

// chance is the probability of one pattern: bit k is set if on in slot k+1.
func (e exactSource) chance(pattern, horizon int) float64 {
	chance, lengths := 1.0, e.start
	for from, to := 0, 1; from < horizon; from, to, lengths = to, to+1, e.masses {
		for to < horizon && pattern>>to&1 == pattern>>from&1 {
			to++
		}
		own, sum := lengths[stateOff-pattern>>from&1][to-from:], 0.0
		if to < horizon {
			own = own[:1]
		}
		for _, mass := range own {
			sum += mass
		}
		chance *= sum
	}
	return chance
}

// exactOverflow adds up every set of patterns that overflows, for a few sources
// and slots. Service and buffer are totals in tenths, so that no level is rounded.
func exactOverflow(m *Model, service, buffer, horizon int) float64 {
	e := newExactSource(m, horizon)
	type counts [12]int8
	sums := map[counts]float64{{}: 1}
	for range m.sources {
		larger := map[counts]float64{}
		for pattern := range 1 << horizon {
			chance := e.chance(pattern, horizon)
			for c, weight := range sums {
				for k := range horizon {
					c[k] += int8(pattern >> k & 1)
				}
				larger[c] += weight * chance
			}
		}
		sums = larger
	}
	total := 0.0
	for c, weight := range sums {
		for k, excess := 0, 0; k < horizon; k++ {
			excess += 10*int(c[k]) - service
			if excess > buffer {
				total += weight
				break
			}
		}
	}
	return total
}

// exactWork returns P(A(k) = a) for one source, by k and a.
func exactWork(m *Model, horizon int) [][]float64 {
	e := newExactSource(m, horizon)
	table := func() [][]float64 {
		t := make([][]float64, horizon+1)
		for k := range t {
			t[k] = make([]float64, k+1)
		}
		return t
	}
	// begun[s][k][a] is the probability that a period begins after slot k, with a sent.
	work, begun := table(), [states][][]float64{table(), table()}
	spread := func(s int, lengths []float64, now, sent int, chance float64) {
		lasts := 0.0
		for length := horizon; length >= 1 && chance > 0; length-- {
			lasts += lengths[length]
			if now+length <= horizon {
				a := sent + length*(stateOff-s)
				work[now+length][a] += chance * lasts
				begun[other(s)][now+length][a] += chance * lengths[length]
			}
		}
	}
	for s := range states {
		spread(s, e.start[s], 0, 0, 1)
	}
	for now := 1; now < horizon; now++ {
		for s := range states {
			for sent, chance := range begun[s][now] {
				spread(s, e.masses[s], now, sent, chance)
			}
		}
	}
	return work
}

// exactRate is sup θx − log E e^(θA) over the θ that a twist can have.
func exactRate(masses []float64, x float64) float64 {
	moments := func(theta float64) (logMoment, mean float64) {
		top := math.Inf(-1)
		for a, mass := range masses {
			top = max(top, math.Log(mass)+theta*float64(a))
		}
		sum := 0.0
		for a, mass := range masses {
			term := math.Exp(math.Log(mass) + theta*float64(a) - top)
			sum, mean = sum+term, mean+term*float64(a)
		}
		return top + math.Log(sum), mean / sum
	}
	theta := solveIncreasing(1e-12, maxTheta, 1e-6, func(theta float64) float64 {
		_, mean := moments(theta)
		return mean - x
	})
	logMoment, _ := moments(theta)
	return theta*x - logMoment
}

// exactLikeliest tries every slot that can overflow.
func exactLikeliest(tb testing.TB, s scenario) (kStar int64, least float64) {
	tb.Helper()
	m, q := s.pose(tb)
	p, err := m.newProblem(q)
	if err != nil {
		tb.Fatal(err)
	}
	least = math.Inf(1)
	for k, masses := range exactWork(m, int(s.horizon)) {
		if k := int64(k); k > 0 && p.canOverflow(k) {
			if rate := exactRate(masses, p.level(k)); rate < least {
				kStar, least = k, rate
			}
		}
	}
	return kStar, least
}
