package sim

// The sweep metric "service". It sizes the link at every point, so that against the
// number of sources it shows the multiplexing gain.

import (
	"cmp"
	"context"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/sweep"
)

// The details of each point, in work per slot for one of the scenario's own sources.
// The service is what is left after the mean of any other classes.
var (
	serviceDetail     = Detail{Key: "service", Label: "service for each source"}
	serviceLowDetail  = Detail{Key: "service_low", Label: "its interval's low end"}
	serviceHighDetail = Detail{Key: "service_high", Label: "its interval's high end"}
	meanDetail        = Detail{Key: "mean_rate", Label: "mean rate"}
	peakDetail        = Detail{Key: "peak_rate", Label: "peak rate"}
)

// sizes reports whether the plan's metric is "service".
func (plan SweepPlan) sizes() bool { return param.NormaliseKey(plan.Metric) == serviceDetail.Key }

func (plan SweepPlan) grid(s scenario.Scenario) (sweep.Grid, error) {
	if !plan.sizes() {
		return sweep.New(s, plan.Vary, plan.By)
	}
	if s.ServiceVaries() {
		return sweep.Grid{}, input.Errorf("metric service finds the service, which capacity takes from a trace: leave one of them out")
	}
	if s.MeanRate() > 0 {
		// The search only starts here. A load keeps every point stable, however many its sources.
		const startLoad = 0.7
		s.Service, s.Load = 0, startLoad
	}
	grid, err := sweep.New(s, plan.Vary, plan.By)
	if err == nil && (grid.Varies("service") || grid.Varies("load")) {
		err = input.Errorf("metric service finds the service at each point, so that cannot be varied: " +
			"vary another parameter, such as sources")
	}
	_, badTarget := ParseTarget(plan.Target)
	return grid, cmp.Or(err, badTarget)
}

// Guides lists what to draw beside the series' own metric, on its axis. For the metric
// "service" those are one source's mean and peak rate, and for any other there are none.
func (s Series) Guides() []Metric {
	if !s.sizes() {
		return nil
	}
	return []Metric{sizingMetric(meanDetail), sizingMetric(peakDetail)}
}

func sizingMetric(d Detail) Metric {
	return Metric{Key: d.Key, Label: d.Label, value: func(p Point) float64 {
		found, _ := findDetail(p.Details, d.Key)
		return float64(found.Value)
	}}
}

// sizeRoughly leaves the point unfinished. The service is far less uncertain than the P that it gives.
func (w *sweeper) sizeRoughly(ctx context.Context, p *Point) error {
	const precision, limit = 0.3, time.Second
	s := flatten(p.Scenario.spec().ToPrecision(max(p.Scenario.Precision, precision)))
	s.Time = limit
	z, err := w.sizeService(ctx, s)
	if err == nil {
		p.Details = perSourceDetails(z)
	}
	return err
}

func (w *sweeper) size(ctx context.Context, p *Point) error {
	z, err := w.sizeService(ctx, p.Scenario)
	if err != nil {
		return err
	}
	p.Details, p.Seconds, p.Stopped = perSourceDetails(z), z.Seconds, z.Stopped
	p.Warnings, p.WarningCodes, p.Notes = z.Warnings, z.WarningCodes, z.Notes
	if z.Value.Exists() {
		p.P, p.Log10P = z.Target, Number(z.Target.Log10())
		p.Scenario = flatten(p.Scenario.spec().WithService(z.Solved.Service))
	}
	return nil
}

func (w *sweeper) sizeService(ctx context.Context, s Scenario) (Sizing, error) {
	target, _ := ParseTarget(w.Target) // newSeries has checked it
	s.HurstError = 0                   // a point has no room for the answers at other values of H
	return Size(ctx, s, target, "service", Options[Sizing]{Workers: w.opts.Workers, Pause: w.opts.Pause})
}

func perSourceDetails(z Sizing) []Detail {
	s := z.Scenario.spec()
	others := s.MeanRate() - s.ClassMean()
	forEach := func(d Detail, service Number) Detail {
		d.Value = (service*Number(s.TotalsFactor()) - Number(others)) / Number(s.Sources)
		return d
	}
	mean, peak := meanDetail, peakDetail
	mean.Value, peak.Value = Number(s.SourceMean()), Number(s.SourcePeak())
	return []Detail{forEach(serviceDetail, z.Value), forEach(serviceLowDetail, z.CI[0]), forEach(serviceHighDetail, z.CI[1]), mean, peak}
}
