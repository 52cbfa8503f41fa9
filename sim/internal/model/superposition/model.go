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

// twistable returns the classes in forward time, if all of them can be twisted.
func twistable(classes []Class) (s twistableSum, can bool) {
	for _, class := range classes {
		t, is := class.(traffic.Twistable)
		if !is || t.MaxTwistSlots() == 0 {
			return s, false
		}
		s.sum = append(s.sum, t)
	}
	return s, true
}

// reversed returns the classes from their latest slot to their earliest. The queue
// after a slot is the largest net input of the slots that lead up to it, so that is
// the order in which a first passage answers the question.
func reversed[S traffic.Source](classes sum[S]) sum[S] {
	classes = slices.Clone(classes)
	for i, class := range classes {
		if trace, is := traffic.Source(class).(traffic.Measured); is {
			classes[i] = trace.Reversed().(S) // the reverse of a trace has the same abilities
		}
	}
	return classes
}

// Theory implements traffic.Model.
func (m *Model) Theory(ctx context.Context, q traffic.Question) (theory traffic.Theory, err error) {
	exact, settled, err := m.exact(ctx, q)
	source, can := twistable(m.sum)
	switch {
	case err != nil:
	case settled && math.IsInf(exact.LogUpper, -1):
		theory = traffic.Theory{KStar: math.NaN(), LogAsymptote: exact.LogUpper, LogRefined: exact.LogUpper, Notes: exact.Notes}
	case can:
		theory, err = mixture.Theory(ctx, source, q)
	default:
		theory = normalTheory(m, q)
	}
	if settled {
		theory.Bounds = exact.Bounds
	}
	theory.Notes = append(theory.Notes, m.notes()...)
	return theory, err
}

// Prepare implements traffic.Model, for "mixture" and "crude".
func (m *Model) Prepare(ctx context.Context, estimator string, q traffic.Question) (plan traffic.Plan, err error) {
	source, can := twistable(m.sum)
	switch {
	case estimator == mixture.Name && can:
		plan, err = m.prepareMixture(ctx, source, q)
	case estimator == crude && q.DropAt == 0:
		plan, err = m.prepareCrude(ctx, q)
	default:
		err = input.Errorf("estimator %s does not apply to this sum of classes and this buffer: use auto", input.Quote(estimator))
	}
	plan.Notes = append(plan.Notes, m.notes()...)
	return plan, err
}

func (m *Model) prepareMixture(ctx context.Context, source twistableSum, q traffic.Question) (traffic.Plan, error) {
	if plan, settled, err := m.exact(ctx, q); settled || err != nil {
		return plan, err
	}
	plan, err := mixture.Prepare(ctx, twistableSum{reversed(source.sum)}, q)
	if err != nil || !m.hasTrace() {
		return plan, err
	}
	warnings, err := traceWarnings(ctx, source, q, plan)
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

func (m *Model) hasTrace() bool {
	return slices.ContainsFunc(m.sum, func(class Class) bool { _, is := class.(traffic.Measured); return is })
}

func (m *Model) notes() []string {
	if m.hasTrace() {
		return []string{TraceNote}
	}
	return nil
}
