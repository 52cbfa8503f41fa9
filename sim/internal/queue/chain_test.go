package queue_test

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// chain is a finite queue whose work in a slot is a Markov chain on 0, 1, 2, ….
type chain struct {
	moves           [][]float64 // the chance of each amount of work, by the last
	service, dropAt int
}

// geometricMoves is the chain of the number of memoryless sources that are on.
func geometricMoves(sources int, meanOn, meanOff float64) [][]float64 {
	binomial := func(n, k int, p float64) float64 { return distuv.Binomial{N: float64(n), P: p}.Prob(float64(k)) }
	moves := make([][]float64, sources+1)
	for on := range moves {
		moves[on] = make([]float64, sources+1)
		for stay := range on + 1 {
			for start := range sources - on + 1 {
				moves[on][stay+start] += binomial(on, stay, 1-1/meanOn) * binomial(sources-on, start, 1/meanOff)
			}
		}
	}
	return moves
}

// poissonMoves is independent Poisson work, cut off at most.
func poissonMoves(mean float64, most int) [][]float64 {
	moves, masses := make([][]float64, most+1), make([]float64, most+1)
	for work := range moves {
		moves[work], masses[work] = masses, distuv.Poisson{Lambda: mean}.Prob(float64(work))
	}
	return moves
}

// solve iterates the joint law of queue and work to its fixed point, and
// returns P(Q > level) by level, and the fraction of work lost.
func (c chain) solve() (tail []float64, loss float64) {
	const slots = 600
	amounts := len(c.moves)
	law, next := make([]float64, (c.dropAt+1)*amounts), make([]float64, (c.dropAt+1)*amounts)
	law[0] = 1
	for range slots {
		clear(next)
		lost, offered := 0.0, 0.0
		for state, mass := range law {
			for work, chance := range c.moves[state%amounts] {
				length := max(0, state/amounts+work-c.service)
				next[min(length, c.dropAt)*amounts+work] += mass * chance
				lost += mass * chance * float64(max(0, length-c.dropAt))
				offered += mass * chance * float64(work)
			}
		}
		law, next, loss = next, law, lost/offered
	}
	tail = make([]float64, c.dropAt)
	for state, mass := range law {
		for level := range state / amounts {
			tail[level] += mass
		}
	}
	return tail, loss
}

// gaussianTail is P(Q > level) for independent normal work, by iterating
// Lindley's integral equation on a fine grid.
func gaussianTail(drift, dropAt, level float64) float64 {
	const cells, slots = 200, 200
	width := dropAt / cells
	// at[0] and at[cells+1] are the atoms at the ends, and the rest the cells' middles.
	at := func(i int) float64 { return math.Min(math.Max((float64(i)-0.5)*width, 0), dropAt) }
	var moves [cells + 2][cells + 2]float64
	for from := range moves {
		below := 0.0
		for to := range cells + 1 {
			edge := distuv.UnitNormal.CDF(float64(to)*width - at(from) - drift)
			moves[from][to], below = edge-below, edge
		}
		moves[from][cells+1] = 1 - below
	}
	law := [cells + 2]float64{1}
	for range slots {
		var next [cells + 2]float64
		for from, mass := range law {
			for to, chance := range &moves[from] {
				next[to] += mass * chance
			}
		}
		law = next
	}
	tail := 0.0
	for i, mass := range law {
		if at(i) > level {
			tail += mass
		}
	}
	return tail
}
