package copula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// hermiteTerms is the length of the expansion, which a spiky marginal needs.
	hermiteTerms = 200

	// The expansion stops once it lacks no more than this share of the variance.
	hermiteTolerance = 1e-7

	// negligibleMass is the share of the variance below which a node is left out.
	negligibleMass = 1e-18
)

// distortion is the correlation g(ρ) = Σ c_j²ρ^j of h(Y) and h(Z), where Y and Z
// are standard normal with correlation ρ, and c_j are h's normalised Hermite
// coefficients (Mehler's formula).
type distortion struct {
	shares []float64 // c_j², from j = 1

	// rest is the share of the terms left out. They count as one term of twice
	// the highest degree, which makes g(1) exactly 1.
	rest float64
}

// newDistortion expands a centred marginal.
func newDistortion(h marginal) distortion {
	_, variance := h.moments()
	end := len(h)
	for end > 1 && nodeMasses[end-1]*h[end-1]*h[end-1] < negligibleMass*variance {
		end--
	}
	// Each node holds its mass times h times the orthonormal polynomial of the degree.
	previous, current := make([]float64, end), make([]float64, end)
	floats.Scale(1/math.Sqrt(variance), floats.MulTo(current, h[:end], nodeMasses[:end]))
	g := distortion{rest: 1}
	for degree := 1.0; degree <= hermiteTerms && g.rest > hermiteTolerance; degree++ {
		coefficient, back, scale := 0.0, math.Sqrt(degree-1), 1/math.Sqrt(degree)
		for node := range current {
			previous[node] = (score(node)*current[node] - back*previous[node]) * scale
			coefficient += previous[node]
		}
		previous, current = current, previous
		share := min(coefficient*coefficient, g.rest)
		g.shares, g.rest = append(g.shares, share), g.rest-share
	}
	return g
}

// linearShare is c_1², the squared correlation of h(Z) with Z.
func (g distortion) linearShare() float64 { return g.shares[0] }

// at returns g(ρ) and its derivative.
func (g distortion) at(rho float64) (correlation, slope float64) {
	higher, higherSlope := g.nonlinear(rho)
	return g.shares[0]*rho + higher, g.shares[0] + higherSlope
}

// nonlinear returns g(ρ) − c_1²ρ and its derivative.
func (g distortion) nonlinear(rho float64) (correlation, slope float64) {
	var sum, sumSlope float64
	for _, share := range slices.Backward(g.shares[1:]) {
		sum, sumSlope = sum*rho+share, sumSlope*rho+sum
	}
	const degree = 2 * hermiteTerms
	rest := g.rest * math.Pow(rho, degree-1)
	return rho*rho*sum + rest*rho, rho*(2*sum+rho*sumSlope) + degree*rest
}

// inverse returns the ρ with g(ρ) = correlation. Since g is convex on [0, 1],
// Newton's method converges from above. A negative correlation that the
// marginal cannot have gets the ρ that comes closest.
func (g distortion) inverse(correlation float64) float64 {
	const maxSteps, tolerance = 60, 1e-10
	rho := min(max(correlation/g.linearShare(), -1), 1)
	for range maxSteps {
		value, slope := g.at(rho)
		step := (value - correlation) / slope
		if slope <= 0 || rho-step < -1 || math.Abs(step) <= tolerance*math.Abs(rho) {
			break
		}
		rho -= step
	}
	return rho
}
