package sim

import (
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Metric is something that a sweep can plot.
type Metric struct {
	Key, Label string
	Log        bool // it suits a logarithmic axis

	value func(Point) float64
}

// Of returns the metric's value at a point, or its decimal logarithm if Log is
// set. It is NaN or infinite where there is none.
func (m Metric) Of(p Point) float64 { return m.value(p) }

var metrics = []Metric{
	{"p", "P(Q > b)", true, func(p Point) float64 { return p.P.Log10() }},
	{"variance", "normalised variance", true, func(p Point) float64 { return math.Log10(float64(p.NormalisedVariance)) }},
	{"gain", "gain over crude", true, func(p Point) float64 { return p.Gain.Log10() }},
	{"optimality", "log E[P²]/log P", false, func(p Point) float64 { return float64(p.Optimality) }},
	{"error", "relative error", true, func(p Point) float64 { return math.Log10(float64(p.RelativeStdError)) }},
}

// Metrics lists what the series can plot: the metrics of every sweep, then the
// details of its model and estimators.
func (s Series) Metrics() []Metric {
	list := slices.Clone(metrics)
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
	const decadesApart = 100
	value := func(p Point) float64 {
		found, _ := findDetail(slices.Concat(p.Details, p.TheoryDetails), d.Key)
		return float64(found.Value)
	}
	least, most := math.Inf(1), 0.0
	for _, p := range s.Points {
		if x := value(p); Number(x).Exists() {
			least, most = min(least, x), max(most, x)
		}
	}
	if least > 0 && most > decadesApart*least {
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
	keys = append(keys, measuredDetails...)
	if slices.Contains(keys, s.Metric) || !slices.ContainsFunc(s.Points, func(p Point) bool { return p.Error == "" }) {
		return nil
	}
	return input.Errorf("metric %s is not one that this sweep has: use %s", input.Quote(s.Metric), oneOf(keys))
}
