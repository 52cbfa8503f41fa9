package testkit

import "gonum.org/v1/gonum/stat/distuv"

// Chain is a finite queue whose work in a slot is a Markov chain on 0, 1, 2, ….
// Its stationary law is an exact reference for the finite-buffer estimators.
type Chain struct {
	Moves           [][]float64 // the chance of each amount of work, by the last slot's
	Service, DropAt int         // in units of work
}

// GeometricMoves is the chain of the number of memoryless sources that are on.
func GeometricMoves(sources int, meanOn, meanOff float64) [][]float64 {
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

// PoissonMoves is independent Poisson work, cut off at maxWork.
func PoissonMoves(mean float64, maxWork int) [][]float64 {
	moves, masses := make([][]float64, maxWork+1), make([]float64, maxWork+1)
	for work := range moves {
		moves[work], masses[work] = masses, distuv.Poisson{Lambda: mean}.Prob(float64(work))
	}
	return moves
}

// Solve iterates the joint law of queue and work to its fixed point, and
// returns P(Q > level) by level, and the fraction of work lost.
func (c Chain) Solve() (tail []float64, loss float64) {
	const slots = 600 // many times what the tests' queues take to forget their start
	amounts := len(c.Moves)
	law, next := make([]float64, (c.DropAt+1)*amounts), make([]float64, (c.DropAt+1)*amounts)
	law[0] = 1
	for range slots {
		clear(next)
		lost, offered := 0.0, 0.0
		for state, mass := range law {
			for work, chance := range c.Moves[state%amounts] {
				length := max(0, state/amounts+work-c.Service)
				next[min(length, c.DropAt)*amounts+work] += mass * chance
				lost += mass * chance * float64(max(0, length-c.DropAt))
				offered += mass * chance * float64(work)
			}
		}
		law, next, loss = next, law, lost/offered
	}
	tail = make([]float64, c.DropAt)
	for state, mass := range law {
		for level := range state / amounts {
			tail[level] += mass
		}
	}
	return tail, loss
}
