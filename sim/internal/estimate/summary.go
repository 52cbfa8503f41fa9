package estimate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Value is an estimated mean and its confidence interval, in logarithms.
type Value struct {
	Log, LogLow, LogHigh float64 // with no hit: -Inf, -Inf, and +Inf unless there is an upper limit
	RelativeError        float64 // standard error over the mean; +Inf where unknown
	HalfWidth            float64 // of the interval, over the mean; +Inf where unknown
	Hits                 int64   // replications whose value was not 0
}

// Unseen is the value of a run that has no replications yet: somewhere from 0 to 1.
func Unseen() Value {
	return Value{Log: math.Inf(-1), LogLow: math.Inf(-1), RelativeError: math.Inf(1), HalfWidth: math.Inf(1)}
}

// Exactly is a value that is known without error.
func Exactly(log float64) Value { return Value{Log: log, LogLow: log, LogHigh: log, Hits: 1} }

// Seen reports whether there is an estimate, rather than only an upper limit.
func (v Value) Seen() bool { return v.Hits > 0 }

// Distance is the gap between two independent estimates in standard errors, or
// NaN unless both were seen.
func Distance(a, b Value) float64 {
	const rounding = 1e-9 // keeps two exact values that agree at a distance of 0
	if !a.Seen() || !b.Seen() {
		return math.NaN()
	}
	larger := max(a.Log, b.Log)
	x, y := math.Exp(a.Log-larger), math.Exp(b.Log-larger)
	return math.Abs(x-y) / (math.Hypot(x*a.RelativeError, y*b.RelativeError) + rounding)
}

// Z95 is the number of standard errors in the half-width of a 95% interval.
const Z95 = 1.96

// Summary describes the replications so far.
type Summary struct {
	Value
	Replications  int64
	EffectiveSize float64 // (Σw)²/Σw² of column 0
	LargestShare  float64 // max w/Σw of column 0
	Columns       []Value // each column's own mean, before Plan.Powers
}

// RelativeVariance is the variance of one replication over the squared mean.
func (s Summary) RelativeVariance() float64 {
	return s.RelativeError * s.RelativeError * float64(s.Replications)
}

// interval computes confidence intervals at one level, for one goroutine at a time.
type interval struct {
	confidence, z float64

	// The latest quantile, which all the columns of a summary share.
	latestCount    int64
	latestQuantile float64
}

func newInterval(confidence float64) *interval {
	return &interval{confidence: confidence, z: -distuv.UnitNormal.Quantile((1 - confidence) / 2)}
}

// quantile is Student's for a mean of n values. It runs after every batch, so
// from 30 on it takes Fisher's expansion (Abramowitz and Stegun 26.7.5).
func (in *interval) quantile(n int64) float64 {
	nu, z := float64(n-1), in.z
	if n >= 30 {
		return z + z*(z*z+1)/(4*nu) + z*((5*z*z+16)*z*z+3)/(96*nu*nu)
	}
	if n != in.latestCount {
		in.latestCount, in.latestQuantile = n, -distuv.StudentsT{Sigma: 1, Nu: nu}.Quantile((1-in.confidence)/2)
	}
	return in.latestQuantile
}

func (in *interval) around(logMean, relativeVariance float64, n, hits int64) Value {
	inf := math.Inf(1)
	v := Value{Log: logMean, LogLow: -inf, LogHigh: inf, RelativeError: inf, HalfWidth: inf, Hits: hits}
	if hits == 0 || n < 2 {
		return v
	}
	v.RelativeError = math.Sqrt(max(relativeVariance, 0) / float64(n))
	v.HalfWidth = in.quantile(n) * v.RelativeError
	v.LogLow = logMean + math.Log1p(-min(v.HalfWidth, 1))
	v.LogHigh = logMean + math.Log1p(v.HalfWidth)
	return v
}

// binomial is Wilson's interval, which keeps its width when no replication
// hits or every one does.
func (in *interval) binomial(count, hits int64) Value {
	n, zz := float64(count), in.z*in.z
	p := float64(hits) / n
	centre := (p + zz/(2*n)) / (1 + zz/n)
	half := in.z * math.Sqrt(p*(1-p)/n+zz/(4*n*n)) / (1 + zz/n)
	v := Value{
		Log: math.Log(p), LogLow: math.Log(max(centre-half, 0)), LogHigh: math.Log(min(centre+half, 1)),
		RelativeError: math.Sqrt((1 - p) / (p * n)), HalfWidth: half / p, Hits: hits,
	}
	if hits == 0 {
		v.LogLow = math.Inf(-1)
	}
	return v
}

func (in *interval) column(t *tally, c int) Value {
	return in.around(t.logMean(c), t.relativeCovariance(c, c), t.count, t.columns[c].hits)
}

// estimate is the plan's main value, with its remainder.
func (in *interval) estimate(t *tally, plan Plan) Value {
	v := in.sampled(t, plan)
	if plan.Remainder == nil || math.IsInf(v.RelativeError, 1) {
		return v
	}
	share, standardError := plan.Remainder(func(c int) Value { return in.column(t, c) })
	if share == 0 {
		return v
	}
	relativeError := math.Hypot(v.RelativeError, standardError/(1+share))
	return in.around(v.Log+math.Log1p(share), relativeError*relativeError*float64(t.count), t.count, v.Hits)
}

// sampled is the part of the main value that the replications see. A product of
// powers of means gets its variance from the delta method.
func (in *interval) sampled(t *tally, plan Plan) Value {
	if plan.Counting && len(plan.Powers) == 0 && t.count > 0 {
		return in.binomial(t.count, t.columns[0].hits)
	}
	if len(plan.Powers) == 0 {
		return in.column(t, 0)
	}
	var logMean, variance float64
	for c, power := range plan.Powers {
		if t.columns[c].hits == 0 {
			return in.column(t, 0)
		}
		logMean += power * t.logMean(c)
		variance += power * power * t.relativeCovariance(c, c)
		for d := range c {
			variance += 2 * power * plan.Powers[d] * t.relativeCovariance(c, d)
		}
	}
	return in.around(logMean, variance, t.count, t.columns[0].hits)
}

func (in *interval) summarise(t *tally, plan Plan) Summary {
	s := Summary{Value: in.estimate(t, plan), Replications: t.count, Columns: make([]Value, len(t.columns))}
	for c := range s.Columns {
		s.Columns[c] = in.column(t, c)
	}
	if m := t.columns[0]; m.hits > 0 {
		s.EffectiveSize, s.LargestShare = m.sum*m.sum/m.squares, 1/m.sum
	} else if plan.Counting && t.count > 0 {
		s.Value = in.binomial(t.count, 0)
	}
	return s
}
