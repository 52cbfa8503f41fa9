package simulate

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Theory asks the scenario's model. For a finite buffer it asks about the
// unbounded queue, which is never shorter, so that only the upper bound carries
// over.
func Theory(ctx context.Context, s scenario.Scenario) (theory traffic.Theory, err error) {
	if s.Finite() && !s.Stable() {
		return traffic.Theory{
			Bounds: traffic.Bounds{LogLower: math.Inf(-1)}, KStar: math.NaN(), LogAsymptote: math.NaN(), LogRefined: math.NaN(),
			Notes: []string{"Theory says nothing about a finite buffer at a load of 1 or more."},
		}, nil
	}
	err = estimate.Guard(func() error {
		m := s.Queue()
		q, err := unboundedQuestion(ctx, s, m)
		if err != nil {
			return err
		}
		theory, err = m.Theory(ctx, q)
		if err != nil {
			return err
		}
		return restateHorizon(ctx, s, m, q, theory.Figures)
	})
	switch {
	case s.Loss:
		theory.Notes = append(theory.Notes,
			"These are for P(Q > b) in an unbounded buffer, not for the fraction lost, which is usually far smaller.")
	case s.Finite():
		theory.LogLower = math.Inf(-1)
		theory.Notes = append(theory.Notes, "These are for an unbounded buffer, whose queue is never shorter than the finite one.")
	}
	return theory, err
}

// restateHorizon replaces the figure k0 if the scenario asks for another relative bias.
func restateHorizon(ctx context.Context, s scenario.Scenario, m traffic.Model, q traffic.Question, figures []traffic.Figure) (err error) {
	rule, has := m.(traffic.HorizonRule)
	if !has || s.RelativeBias == s.Defaults().RelativeBias {
		return nil
	}
	for i := range figures {
		if figures[i].Key == "k0" {
			figures[i].Label = "horizon k0, " + param.Percent(s.RelativeBias) + " bias"
			figures[i].Value, err = rule.HorizonFor(ctx, q, s.RelativeBias)
		}
	}
	return err
}
