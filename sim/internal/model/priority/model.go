// Package priority is traffic that is served behind other classes, or on a link whose
// capacity follows a trace. Work is fluid and priority is strict, so the own classes
// get the service that those ahead leave. Package mixture estimates their delay, their
// backlog and their loss. docs/methods/priority.md has the mathematics.
package priority

import (
	"context"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/empirical"
	"github.com/burstlab/burstlab/sim/internal/model/superposition"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	noBoundsNote       = "The bounds are proved for a first-come link of constant speed, so there are none here."
	noDistributionNote = "The distribution of a finite buffer needs a first-come link of constant speed, so there is none here."
	negativeWorkNote   = "Slots often bring negative work here, which no real class does. A mean of twice sigma or more avoids that."
)

// Level is the classes that share one priority. Among them service is first come, first served.
type Level struct {
	Name    string // for pictures
	Classes []superposition.Class
}

// Link is all that bears on the own level. It has levels ahead, a capacity, or both.
type Link struct {
	Own   Level
	Ahead []Level // highest first

	// Capacity, if set, is the service of each slot, and replaces that of a question.
	Capacity *empirical.Series
}

// Model answers questions about the own level of a link. As a source it is that level's traffic.
type Model struct {
	traffic.Model
	link Link

	// ahead is every class that is served before the own ones. A capacity that varies is
	// the first: the link runs at its peak, and that class brings what each slot falls short by.
	ahead []superposition.Class
}

var _ traffic.Model = (*Model)(nil)

// New returns the model of a link whose classes ahead bring less than its service on average.
func New(link Link) *Model {
	m := &Model{Model: superposition.New(link.Own.Classes...), link: link}
	if link.Capacity != nil {
		m.ahead = append(m.ahead, empirical.New(link.Capacity.Shortfall(), 1))
	}
	for _, level := range link.Ahead {
		m.ahead = append(m.ahead, level.Classes...)
	}
	return m
}

// atPeak returns the question at the link's peak capacity, if that varies.
func (m *Model) atPeak(q traffic.Question) traffic.Question {
	if m.link.Capacity != nil {
		q.Service = m.link.Capacity.Peak()
	}
	return q
}

func (m *Model) classes() []superposition.Class { return slices.Concat(m.link.Own.Classes, m.ahead) }

// sides returns the traffic in one direction of time.
func (m *Model) sides(sum func(...superposition.Class) traffic.Twistable) mixture.Priority {
	return mixture.Priority{Own: sum(m.link.Own.Classes...), Ahead: sum(m.ahead...), All: sum(m.classes()...)}
}

// Theory implements traffic.Model.
func (m *Model) Theory(ctx context.Context, q traffic.Question) (traffic.Theory, error) {
	s, err := m.chooseStride(ctx, q, 0)
	if err != nil {
		return traffic.Theory{}, err
	}
	theory, err := s.sides(superposition.Backwards).Theory(ctx, s.question)
	theory.KStar *= float64(s.stride)
	theory.Notes = append(theory.Notes, m.notes(theory.Bounds)...)
	return theory, err
}

// Prepare implements traffic.Model, for "mixture" and "crude", with any buffer.
func (m *Model) Prepare(ctx context.Context, estimator string, q traffic.Question) (traffic.Plan, error) {
	s, err := m.chooseStride(ctx, q, min(strideShare*q.Precision, maxStrideBias))
	sides := s.sides(superposition.Backwards)
	switch {
	case err != nil:
		return traffic.Plan{}, err
	case estimator == mixture.Crude:
		s.question.Bias = 0
	case estimator != mixture.Name || sides.All.MaxTwistSlots() == 0:
		return traffic.Plan{}, input.Errorf("estimator %s does not apply behind other traffic: use auto", input.Quote(estimator))
	}
	plan, likeliest, err := sides.Prepare(ctx, s.question)
	if err != nil {
		return plan, err
	}
	plan.Stride, plan.Horizon, plan.KStar = s.stride, s.stride*plan.Horizon, float64(s.stride)*plan.KStar
	if s.bias > q.Precision {
		plan.Warnings = plan.Warnings.With(warn.CoarseStride(s.stride, s.bias))
	}
	plan.Notes = append(plan.Notes, m.notes(plan.Bounds)...)
	if q.DropAt > 0 && !q.Loss {
		plan.Notes = append(plan.Notes, noDistributionNote)
	}
	warnings, err := m.traceWarnings(ctx, sides, likeliest, plan.Exact)
	plan.Warnings = plan.Warnings.With(warnings...)
	return plan, err
}

func (m *Model) notes(bounds traffic.Bounds) (notes []string) {
	if bounds == mixture.NoLimits().Bounds {
		notes = append(notes, noBoundsNote)
	}
	if !traffic.HasLoss(m.Model) || len(m.link.Ahead) > 0 && !traffic.HasLoss(superposition.New(m.ahead...)) {
		notes = append(notes, negativeWorkNote)
	}
	return append(notes, superposition.Notes(m.classes()...)...)
}

// traceWarnings judges whether the traces are long enough. They are not if two bursts of
// each, or two spells of low capacity, bring most of the likeliest overflow's excess work.
func (m *Model) traceWarnings(ctx context.Context, sides mixture.Priority, likeliest mixture.SplitTwist, exact bool) (warn.List, error) {
	switch {
	case !superposition.HasTrace(m.classes()):
		return nil, nil
	case exact:
		return warn.List{warn.TraceExhausted()}, nil
	case likeliest.Own.Theta == 0:
		return nil, nil
	}
	ownBursts, ownExcess, err := burstsOf(ctx, m.link.Own.Classes, sides.Own, likeliest.Own)
	if err != nil {
		return nil, err
	}
	aheadBursts, aheadExcess, err := burstsOf(ctx, m.ahead, sides.Ahead, likeliest.Ahead)
	if ownBursts+aheadBursts > traffic.MaxBurstShare*(ownExcess+aheadExcess) {
		return warn.List{warn.FewTraceBursts()}, err
	}
	return nil, err
}

// burstsOf returns the excess work that a twist brings from the largest bursts of some
// classes' traces, and from their whole sum.
func burstsOf(ctx context.Context, classes []superposition.Class, sum traffic.Twistable, t traffic.Twist) (bursts, all float64, err error) {
	c, err := sum.Cumulant(ctx, t)
	if err != nil {
		return 0, 0, err
	}
	bursts, err = superposition.BurstExcess(ctx, classes, t)
	return bursts, c.Excess, err
}
