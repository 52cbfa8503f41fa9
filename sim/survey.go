package sim

import (
	"cmp"
	"context"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/survey"
)

// Survey is a look at traffic itself: one path against what its model predicts.
// In each list of curves but Aggregates, the first is the path's own.
type Survey struct {
	Aggregates   []Curve `json:"aggregates"`    // mean work per slot over blocks of growing size, by slot
	Correlation  []Curve `json:"correlation"`   // by lag in slots
	VarianceTime []Curve `json:"variance_time"` // variance of a block's mean, by block size in slots
	Marginal     []Curve `json:"marginal"`      // density of a slot's work

	Record
}

func newSurvey(c survey.Curves, s Scenario) Survey {
	return Survey{newCurves(c.Aggregates), newCurves(c.Correlation), newCurves(c.VarianceTime), newCurves(c.Marginal), newRecord(s)}
}

// SurveyModel draws a long path of the scenario's traffic and surveys it.
func SurveyModel(ctx context.Context, s Scenario) (Survey, error) {
	const slots = 1 << 16
	spec := s.spec()
	work, err := simulate.Sample(ctx, spec, simulate.Generation{Length: slots, Paths: 1})
	if err != nil {
		return Survey{}, err
	}
	// Moments about the true mean are unbiased, however long the memory.
	path := survey.Path{Name: "sample", Work: work, Mean: spec.MeanRate(), WorkUnit: spec.WorkUnit()}
	var curves survey.Curves
	err = estimate.Guard(func() (err error) {
		curves, err = path.Against(ctx, s.Model, spec.TotalTraffic())
		return err
	})
	return newSurvey(curves, s), err
}

// Survey sets the trace against the scenario's model. The variance-time plot
// also has the other Gaussian fits.
func (f Fit) Survey(ctx context.Context, s Scenario) (Survey, error) {
	one := s.spec().Alone()
	if err := cmp.Or(f.trace.needValues(), one.ValidateTraffic()); err != nil {
		return Survey{}, err
	}
	one.Sources, one.Growth = 1, 0
	path := survey.Path{Name: "trace", Work: f.fit.Values, Mean: f.Mean, OwnMean: true}
	var curves survey.Curves
	if err := estimate.Guard(func() (err error) {
		curves, err = path.Against(ctx, s.Model, one.TotalTraffic())
		return err
	}); err != nil {
		return Survey{}, err
	}
	for _, name := range []string{"fgn", "mfbm"} {
		if other, err := f.Model(name); err == nil && name != s.Model {
			curves.VarianceTime = append(curves.VarianceTime,
				path.VarianceTime(name+" fit", other.spec().TotalTraffic(), curves.VarianceTime[0].X))
		}
	}
	return newSurvey(curves, s), nil
}
