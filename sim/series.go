package sim

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// Point is one run of a sweep.
type Point struct {
	Index int    `json:"index"` // from 0, over all shards
	X     Number `json:"x"`     // the varied value, or its position from 1 if it is not a number
	Label string `json:"label"` // the varied value, for people
	Curve string `json:"curve"` // the value of the second parameter, if any

	// Error says why the point is invalid. It then has no estimate.
	Error string `json:"error,omitempty"`

	Asymptote     Magnitude `json:"asymptote"`      // as in [Theory]; none for the fraction lost
	TheoryDetails []Detail  `json:"theory_details"` // the Details of [Theory]

	Result
}

// Finished reports whether the point needs no more work.
func (p Point) Finished() bool {
	return p.Error != "" || (p.Stopped != "" && p.Stopped != StoppedByInterrupt)
}

// Series is the outcome of a sweep.
type Series struct {
	SweepPlan
	XLabel string  `json:"x_label"`      // the varied parameter's label
	LogX   bool    `json:"log_x"`        // its values are spaced logarithmically
	Shard  Shard   `json:"shard"`        // the share of the points that this series has
	Total  int     `json:"total_points"` // over all shards, from 1 to 10,000
	Points []Point `json:"points"`       // curve by curve

	Interrupted bool `json:"interrupted"` // so some of the shard's points are missing

	Record
}

// Finished counts the points that need no more work.
func (s Series) Finished() (count int) {
	for _, p := range s.Points {
		if p.Finished() {
			count++
		}
	}
	return count
}

// Best returns the finished point whose estimator has the least variance, among
// those without a warning: a bad bias can show a small variance and be wrong.
func (s Series) Best() (Point, bool) {
	best, least := Point{}, Number(math.Inf(1))
	for _, p := range s.Points {
		if p.Finished() && len(p.Warnings) == 0 && p.NormalisedVariance < least {
			best, least = p, p.NormalisedVariance
		}
	}
	return best, least.Exists()
}

// Metric is something that a sweep can plot.
type Metric struct {
	Key, Label string // for [SweepPlan.Metric], and for people
	Log        bool   // it suits a logarithmic axis

	value func(Point) float64
}

// Of returns the metric's value at a point, or its decimal logarithm if Log is
// set. It is NaN or infinite where there is none.
func (m Metric) Of(p Point) float64 { return m.value(p) }

var metrics = []Metric{
	{"p", "P(Q > b)", true, func(p Point) float64 { return p.P.Log10() }},
	{"variance", "normalised variance", true, func(p Point) float64 { return math.Log10(float64(p.NormalisedVariance)) }},
	{"gain", "gain over crude, in replications", true, func(p Point) float64 { return p.Gain.Log10() }},
	{"optimality", "log E[P²]/log P", false, func(p Point) float64 { return float64(p.Optimality) }},
	{"error", "relative error", true, func(p Point) float64 { return math.Log10(float64(p.RelativeStdError)) }},
}

// Metrics lists what the series can plot: the metrics of every sweep, then the
// details of its model and estimators. A sweep of the metric "service" has only that.
func (s Series) Metrics() []Metric {
	if s.sizes() {
		return []Metric{sizingMetric(serviceDetail)}
	}
	list := slices.Clone(metrics)
	if s.Scenario.Loss {
		list[0].Label = "fraction lost"
	}
	for _, p := range s.Points {
		for _, d := range slices.Concat(p.Details, p.TheoryDetails) {
			if !slices.ContainsFunc(list, func(m Metric) bool { return m.Key == d.Key }) {
				list = append(list, s.detailMetric(d))
			}
		}
	}
	return list
}

// detailMetric takes a logarithmic axis if the detail's values span decades.
func (s Series) detailMetric(d Detail) Metric {
	const minLogRatio = 100
	value := func(p Point) float64 {
		found, _ := findDetail(slices.Concat(p.Details, p.TheoryDetails), d.Key)
		return float64(found.Value)
	}
	smallest, largest := math.Inf(1), 0.0
	for _, p := range s.Points {
		if x := value(p); Number(x).Exists() {
			smallest, largest = min(smallest, x), max(largest, x)
		}
	}
	if smallest > 0 && largest > minLogRatio*smallest {
		return Metric{d.Key, d.Label, true, func(p Point) float64 { return math.Log10(value(p)) }}
	}
	return Metric{d.Key, d.Label, false, value}
}

// Plotted returns the series' own metric, or P while no point has that one.
func (s Series) Plotted() Metric {
	list := s.Metrics()
	return list[max(0, slices.IndexFunc(list, func(m Metric) bool { return m.Key == s.Metric }))]
}

// measuredDetails are known only once a point has run.
var measuredDetails = []string{"speed_up", "stride_correction"}

// checkMetric refuses a metric that no point can have, before any is simulated.
func (s Series) checkMetric() error {
	var keys []string
	for _, m := range s.Metrics() {
		keys = append(keys, m.Key)
	}
	keys = append(append(keys, measuredDetails...), serviceDetail.Key)
	if slices.Contains(keys, s.Metric) || !slices.ContainsFunc(s.Points, func(p Point) bool { return p.Error == "" }) {
		return nil
	}
	return input.Errorf("metric %s is not one that this sweep has: use %s", input.Quote(s.Metric), param.OneOf(keys))
}
