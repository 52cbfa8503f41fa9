package onoff

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// tail is the mathematics of one kind of law, for a length A and whole k ≥ 0.
type tail interface {
	// logSurvival is log P(A > k).
	logSurvival(k float64) float64

	// meanExcess is E(A − k | A > k), and so the mean at 0.
	meanExcess(k float64) float64

	// quantile inverts logSurvival, and areaQuantile inverts logArea. They are
	// for k in the thousands and beyond, where a sum is its midpoint integral
	// to within a thousandth of a slot.
	quantile(logSurvival float64) float64
	areaQuantile(logArea float64) float64
}

func (l Law) tail() tail {
	switch l.kind {
	case pareto:
		return paretoTail{l.shape, l.size}
	case weibull:
		return weibullTail{l.shape, l.size}
	case zeta:
		return newZetaTail(l.shape)
	}
	return geometricTail(l.mean)
}

// logArea is log E(A − k)⁺, the sum of P(A > j) over j ≥ k. Over the mean, it
// is the probability that a residual length exceeds k.
func logArea(t tail, k float64) float64 { return t.logSurvival(k) + math.Log(t.meanExcess(k)) }

// geometricTail has P(A > k) = (1 − 1/mean)^k.
type geometricTail float64

func (mean geometricTail) logSurvival(k float64) float64 {
	if k == 0 {
		return 0
	}
	return k * math.Log1p(-1/float64(mean))
}

func (mean geometricTail) meanExcess(float64) float64 { return float64(mean) }

func (mean geometricTail) quantile(logSurvival float64) float64 {
	return logSurvival / mean.logSurvival(1)
}

func (mean geometricTail) areaQuantile(logArea float64) float64 {
	return mean.quantile(logArea - math.Log(float64(mean)))
}

// paretoTail has P(A > k) = (scale/(scale + k))^alpha.
type paretoTail struct{ alpha, scale float64 }

func (p paretoTail) logSurvival(k float64) float64 { return -p.alpha * math.Log1p(k/p.scale) }

func (p paretoTail) meanExcess(k float64) float64 { return scaledZeta(p.alpha, p.scale+k) }

func (p paretoTail) quantile(logSurvival float64) float64 {
	return p.scale * math.Expm1(-logSurvival/p.alpha)
}

func (p paretoTail) areaQuantile(logArea float64) float64 {
	return p.scale*math.Expm1((math.Log(p.scale/(p.alpha-1))-logArea)/(p.alpha-1)) + 0.5
}

// scaledZeta is x^s·ζ(s, x). For large x, where the factors leave the range of
// a float64, it takes the Euler–Maclaurin series.
func scaledZeta(s, x float64) float64 {
	const seriesFrom = 200 // x over s, from which three terms are right to about 1e-12
	switch {
	case x > seriesFrom*s:
		return x/(s-1) + 0.5 + s/(12*x)
	case x < 1:
		return 1 + math.Pow(x, s)*mathext.Zeta(s, x+1)
	}
	return math.Pow(x, s) * mathext.Zeta(s, x)
}

// weibullTail has P(A > k) = exp(−(rate·k)^shape).
type weibullTail struct{ shape, rate float64 }

func (w weibullTail) logSurvival(k float64) float64 { return -math.Pow(w.rate*k, w.shape) }

// meanExcess adds terms until they change slowly, and the rest by Euler–Maclaurin.
func (w weibullTail) meanExcess(k float64) float64 {
	const (
		maxExponent    = 600   // past this the incomplete gamma function underflows
		negligibleTerm = 1e-18 // beside the first, which is 1

		// From here on the terms are smooth enough for one correction of the integral.
		minSmoothSlot, maxSmoothHazard = 64, 0.01
	)
	start, order := -w.logSurvival(k), 1/w.shape
	if start > maxExponent { // take the asymptote
		return -1 / math.Expm1(-w.shape*(start+1-order)/k)
	}
	sum := 0.0
	for j := k; ; j++ {
		exponent := -w.logSurvival(j)
		term := math.Exp(start - exponent)
		if term < negligibleTerm {
			return sum
		}
		if hazard := w.shape * exponent / j; j >= minSmoothSlot && hazard < maxSmoothHazard {
			integral := math.Gamma(1+order) / w.rate * (mathext.GammaIncRegComp(order, exponent) * math.Exp(start))
			return sum + integral + term*(0.5+hazard/12)
		}
		sum += term
	}
}

func (w weibullTail) quantile(logSurvival float64) float64 {
	return math.Pow(-logSurvival, 1/w.shape) / w.rate
}

func (w weibullTail) areaQuantile(logArea float64) float64 {
	share := math.Exp(logArea) * w.rate / math.Gamma(1+1/w.shape)
	return w.quantile(-mathext.GammaIncRegCompInv(1/w.shape, min(share, 1))) + 0.5
}

// zetaTail has P(A = k) = k^−(1+rho)/total.
type zetaTail struct{ rho, logTotal float64 }

func newZetaTail(rho float64) zetaTail { return zetaTail{rho, math.Log(scaledZeta(1+rho, 1))} }

func (z zetaTail) logSurvival(k float64) float64 {
	return math.Log(scaledZeta(1+z.rho, k+1)) - (1+z.rho)*math.Log(k+1) - z.logTotal
}

func (z zetaTail) meanExcess(k float64) float64 {
	return (k+1)*scaledZeta(z.rho, k+1)/scaledZeta(1+z.rho, k+1) - k
}

func (z zetaTail) quantile(logSurvival float64) float64 {
	return math.Exp(-(logSurvival+z.logTotal+math.Log(z.rho))/z.rho) - 0.5
}

func (z zetaTail) areaQuantile(logArea float64) float64 {
	return math.Exp(-(logArea + z.logTotal + math.Log(z.rho*(z.rho-1))) / (z.rho - 1))
}
