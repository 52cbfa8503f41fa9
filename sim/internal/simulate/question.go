package simulate

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// unboundedQuestion puts the scenario to its model in totals, as if its buffer dropped nothing.
// It is the one place where a horizon becomes a number of slots.
func unboundedQuestion(ctx context.Context, s scenario.Scenario, m traffic.Model) (traffic.Question, error) {
	q := traffic.Question{
		Service: s.TotalService(), Buffer: s.TotalBuffer(), Horizon: traffic.Steady, Bias: s.Bias,
		Precision: s.Precision, Seed: uint64(s.Seed),
	}
	if s.AsksDelay {
		q.AsksDelay, q.Delay = true, s.Slots(s.Level)
	}
	switch {
	case s.Steady():
		return q, nil
	case s.Horizon.Scale == 0:
		q.Horizon = s.Horizon.Slots
		return q, nil
	}
	theory, err := m.Theory(ctx, q)
	if err != nil {
		return q, err
	}
	slots := math.Round(s.Horizon.Scale * theory.KStar)
	if !(slots <= scenario.MaxHorizon) {
		return q, input.Errorf("horizon %sk* needs a likeliest time k* within reach, and this queue has none: give a number of slots",
			param.Short(s.Horizon.Scale))
	}
	q.Horizon = max(1, int64(slots))
	return q, nil
}

// Horizon returns the slots since the scenario's queue was empty, or +Inf for the long run.
func Horizon(ctx context.Context, s scenario.Scenario) (float64, error) {
	q, err := unboundedQuestion(ctx, s, s.Queue())
	if q.Horizon == traffic.Steady {
		return math.Inf(1), err
	}
	return float64(q.Horizon), err
}

// bufferless stands in for a buffer of size 0, in deviations of a slot's work. A
// question takes a size of 0 to mean no limit, and this much saves no loss to speak of.
const bufferless = 1e-6

// prepare sets up the scenario's estimator, and says which one auto means.
func prepare(ctx context.Context, s scenario.Scenario) (plan traffic.Plan, estimator string, err error) {
	m := s.Queue()
	q, err := unboundedQuestion(ctx, s, m)
	if err != nil {
		return plan, "", err
	}
	if s.Finite() {
		q.DropAt, q.Loss = s.Capacity(), s.Loss
	}
	if q.Loss {
		q.DropAt = max(q.DropAt, bufferless*math.Sqrt(m.Variance(1)), param.MinWork)
		q.Buffer = q.DropAt
	}
	if !s.Finite() || !s.FirstCome() { // package queue runs only first-come queues forward
		estimator = s.Estimator
		if estimator == scenario.Auto {
			estimator = s.Estimators()[0]
		}
		plan, err = m.Prepare(ctx, estimator, q)
		return plan, estimator, err
	}
	plan, estimator, err = prepareFinite(ctx, s, m, q)
	if !s.Loss && !traffic.HasLoss(m) {
		plan.Notes = append(plan.Notes,
			"The fraction of work lost is left out, as slots often bring negative work; a mean of twice sigma or more has one.")
	}
	return plan, estimator, err
}

func prepareFinite(ctx context.Context, s scenario.Scenario, m traffic.Model,
	q traffic.Question) (plan traffic.Plan, estimator string, err error) {
	if own := s.FiniteEstimator(); own != "" && (s.Estimator == own || s.Estimator == scenario.Auto) {
		// A question beyond the model's own estimator may still be within a forward run's reach.
		plan, err = m.Prepare(ctx, own, q)
		if s.Estimator == own || !IsRefusal(err) {
			return plan, own, err
		}
	}
	return queue.PrepareForward(ctx, m, q, s.Estimator, s.Subset)
}
