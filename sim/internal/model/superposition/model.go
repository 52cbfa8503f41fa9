// Package superposition is independent classes of traffic on one first-come,
// first-served link. It gives any sum of twistable classes the theory and the
// estimator of package mixture, and any other sum crude simulation.
// docs/shared-links.md has the mathematics.
package superposition

import (
	"context"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// TraceNote goes with every answer that rests on copies of a trace.
const TraceNote = "Copies of a trace combine its bursts, and cannot show a burst that the trace lacks."

// Class is one kind of traffic. Every [traffic.Model] is one.
type Class interface {
	traffic.Source

	// NonNegative reports whether no slot ever brings negative work.
	NonNegative() bool
}

// Model is a sum of classes. Those that have a sum in their own family are folded into it.
type Model struct{ sum[Class] }

var (
	_ traffic.Model     = (*Model)(nil)
	_ traffic.Irregular = (*Model)(nil)
)

// New returns the sum of one or more classes. Where that lies within one family, as
// a sum of Gaussian classes does, it is that family's model, with its estimators.
func New(classes ...Class) traffic.Model {
	m := &Model{fold(classes)}
	if whole, is := m.sum[0].(traffic.Model); is && len(m.sum) == 1 {
		return whole
	}
	return m
}

// fold replaces classes that have a sum in their own family by that sum.
func fold(classes []Class) (folded []Class) {
next:
	for _, class := range classes {
		model, isModel := class.(traffic.Model)
		for i, earlier := range folded {
			if summable, is := earlier.(traffic.Summable); is && isModel {
				if both, closed := summable.Plus(model); closed {
					folded[i] = both
					continue next
				}
			}
		}
		folded = append(folded, class)
	}
	return folded
}

// NonNegative implements traffic.Model.
func (m *Model) NonNegative() bool {
	return !slices.ContainsFunc(m.sum, func(class Class) bool { return !class.NonNegative() })
}

// Forwards returns some classes as one source for package mixture. If one of them cannot be
// twisted, nor can the sum. The parts of a twisted path keep the classes' numbers.
func Forwards(classes ...Class) traffic.Twistable {
	var s twistableSum
	for _, class := range classes {
		s.sum = append(s.sum, mixture.AsTwistable(class))
	}
	return s
}

// Backwards is Forwards from the latest slot to the earliest, with the classes folded. The
// queue after a slot is the largest net input of the slots that lead up to it, so that is
// the order in which a first passage answers the question.
func Backwards(classes ...Class) traffic.Twistable {
	var s twistableSum
	for _, class := range fold(classes) {
		if trace, is := class.(traffic.Measured); is {
			s.sum = append(s.sum, trace.Reversed())
		} else {
			s.sum = append(s.sum, mixture.AsTwistable(class))
		}
	}
	return s
}

// Theory implements traffic.Model.
func (m *Model) Theory(ctx context.Context, q traffic.Question) (theory traffic.Theory, err error) {
	exact, settled, err := m.exact(ctx, q)
	switch {
	case err != nil:
	case settled && math.IsInf(exact.LogUpper, -1):
		theory = traffic.Theory{KStar: math.NaN(), LogAsymptote: exact.LogUpper, LogRefined: exact.LogUpper, Notes: exact.Notes}
	default:
		theory, err = mixture.Theory(ctx, Forwards(m.sum...), q)
		theory.Bounds = m.withUnionBound(ctx, q, theory.Bounds)
	}
	if settled {
		theory.Bounds = exact.Bounds
	}
	theory.Notes = append(theory.Notes, Notes(m.sum...)...)
	return theory, err
}

// Prepare implements traffic.Model, for "mixture" and "crude".
func (m *Model) Prepare(ctx context.Context, estimator string, q traffic.Question) (plan traffic.Plan, err error) {
	source := Backwards(m.sum...)
	switch can := source.MaxTwistSlots() > 0; {
	case estimator == mixture.Name && can:
		plan, err = m.prepareMixture(ctx, source, q)
	case estimator == mixture.Crude && q.DropAt == 0:
		q.Bias = 0
		plan, err = mixture.Prepare(ctx, source, q)
	default:
		err = input.Errorf("estimator %s does not apply to this sum of classes and this buffer: use auto", input.Quote(estimator))
	}
	plan.Notes = append(plan.Notes, Notes(m.sum...)...)
	return plan, err
}

func (m *Model) prepareMixture(ctx context.Context, source traffic.Twistable, q traffic.Question) (traffic.Plan, error) {
	if plan, settled, err := m.exact(ctx, q); settled || err != nil {
		return plan, err
	}
	plan, err := mixture.Prepare(ctx, source, q)
	if err != nil {
		return plan, err
	}
	plan.Bounds = m.withUnionBound(ctx, q, plan.Bounds)
	if !HasTrace(m.sum) {
		return plan, nil
	}
	warnings, err := m.traceWarnings(ctx, source, q, plan)
	plan.Warnings = plan.Warnings.With(warnings...)
	return plan, err
}

// exact is the answer of a trace that has the link to itself, if a replay settles it.
func (m *Model) exact(ctx context.Context, q traffic.Question) (plan traffic.Plan, settled bool, err error) {
	if trace, is := m.sum[0].(traffic.Measured); is && len(m.sum) == 1 {
		return trace.Exact(ctx, q)
	}
	return plan, false, nil
}

// HasTrace reports whether any of some classes is copies of a trace.
func HasTrace(classes []Class) bool {
	return slices.ContainsFunc(classes, func(class Class) bool { _, is := class.(traffic.Measured); return is })
}

// Notes go with every answer that rests on some classes.
func Notes(classes ...Class) []string {
	if HasTrace(classes) {
		return []string{TraceNote}
	}
	return nil
}
