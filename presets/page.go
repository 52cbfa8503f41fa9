package presets

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// pageGrowths are the rates of growth that a web page lists, beside the one that was asked.
var pageGrowths = []float64{0, 0.25, 0.5, 1}

// SizePage presents the answer to [Opened.Sizing] as a document that can be saved as a web
// page. It asks the same question again at some rates of growth, and leaves out those that
// remain when ctx ends.
func (o Opened) SizePage(ctx context.Context, z sim.Sizing, workers int) (report.Document, error) {
	q := o.Sizing()
	background := report.Background{Reading: o.Copied, Target: q.Target, Command: o.SizeCommand()}
	if o.Fit != nil {
		background.Reading = &o.Fit.Reading
	}
	growths := append([]float64{q.Scenario.Growth}, pageGrowths...)
	slices.Sort(growths)
	for _, growth := range slices.Compact(growths) {
		if growth == q.Scenario.Growth {
			background.Grown = append(background.Grown, z)
			continue
		}
		grown, err := q.grownBy(ctx, growth, workers)
		if ctx.Err() != nil {
			continue
		}
		if err != nil {
			return report.Document{}, err
		}
		background.Grown = append(background.Grown, grown)
	}
	return report.SizePage(z, background), nil
}

// grownBy answers the question at another rate of growth, on the same link. Traffic that
// overloads that link gets a sizing with no value.
func (q Sizing) grownBy(ctx context.Context, growth float64, workers int) (z sim.Sizing, err error) {
	settings := map[string]string{"growth": strconv.FormatFloat(growth, 'g', -1, 64)}
	if q.Scenario.Load > 0 { // a load would make the link grow with the traffic
		service, _ := sim.FindParameter("service") // the table has it
		settings["service"] = service.Text(q.Scenario)
	}
	q.Scenario, err = q.Scenario.Assign(settings)
	if err != nil {
		return z, err
	}
	z, err = q.Run(ctx, false, sim.Options[sim.Sizing]{Workers: workers})
	if _, refused := errors.AsType[*sim.InputError](err); refused {
		z, err = sim.Sizing{Solve: q.Solve, Value: sim.Number(math.NaN()), Plan: sim.Number(math.NaN())}, nil
		z.Scenario = q.Scenario
	}
	return z, err
}
