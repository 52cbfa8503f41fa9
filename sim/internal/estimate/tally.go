package estimate

import (
	"math"
	"slices"
)

// moments sums one column's values in units of the largest seen so far.
type moments struct {
	logUnit      float64
	sum, squares float64
	hits         int64
}

// tally accumulates replications: the moments of each column, and the sums of
// products between the columns that the estimate combines.
type tally struct {
	count    int64
	columns  []moments
	combined int
	products []float64 // combined × combined, filled below the diagonal
}

func newTally(plan Plan) *tally {
	combined := len(plan.Powers)
	t := &tally{columns: make([]moments, 1+plan.ExtraColumns), combined: combined, products: make([]float64, combined*combined)}
	for c := range t.columns {
		t.columns[c].logUnit = math.Inf(-1)
	}
	return t
}

// load makes t the tally of one batch, which it overwrites. It reports
// whether every value was a finite number.
func (t *tally) load(batch Batch) bool {
	t.count = int64(len(batch[0]))
	for c, logs := range batch {
		m := moments{logUnit: slices.Max(logs)}
		if math.IsNaN(m.logUnit) || math.IsInf(m.logUnit, 1) {
			return false
		}
		for i, logValue := range logs {
			logs[i] = 0
			if !math.IsInf(logValue, -1) {
				logs[i] = math.Exp(logValue - m.logUnit)
				m.sum += logs[i]
				m.squares += logs[i] * logs[i]
				m.hits++
			}
		}
		t.columns[c] = m
	}
	for c := range t.combined {
		for d := range c {
			product := 0.0
			for i, value := range batch[c] {
				product += value * batch[d][i]
			}
			t.products[c*t.combined+d] = product
		}
	}
	return true
}

// factors converts the sums of a and b to the larger of their units.
func factors(a, b moments) (forA, forB float64) {
	switch {
	case b.hits == 0:
		return 1, 0
	case a.logUnit >= b.logUnit:
		return 1, math.Exp(b.logUnit - a.logUnit)
	}
	return math.Exp(a.logUnit - b.logUnit), 1
}

func (t *tally) merge(other *tally) {
	t.count += other.count
	for c := range t.combined {
		mineC, theirsC := factors(t.columns[c], other.columns[c])
		for d := range c {
			mineD, theirsD := factors(t.columns[d], other.columns[d])
			at := c*t.combined + d
			t.products[at] = t.products[at]*mineC*mineD + other.products[at]*theirsC*theirsD
		}
	}
	for c, b := range other.columns {
		a := t.columns[c]
		forA, forB := factors(a, b)
		t.columns[c] = moments{
			logUnit: max(a.logUnit, b.logUnit),
			sum:     a.sum*forA + b.sum*forB,
			squares: a.squares*forA*forA + b.squares*forB*forB,
			hits:    a.hits + b.hits,
		}
	}
}

// logMean is the logarithm of column c's mean.
func (t *tally) logMean(c int) float64 {
	m := t.columns[c]
	if m.hits == 0 {
		return math.Inf(-1)
	}
	return m.logUnit + math.Log(m.sum/float64(t.count))
}

// relativeCovariance is the sample covariance of columns c and d ≤ c over the
// product of their means.
func (t *tally) relativeCovariance(c, d int) float64 {
	product := t.columns[c].squares
	if c != d {
		product = t.products[c*t.combined+d]
	}
	n := float64(t.count)
	return (n*product/(t.columns[c].sum*t.columns[d].sum) - 1) * n / (n - 1)
}
