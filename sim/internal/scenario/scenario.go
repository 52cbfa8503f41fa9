// Package scenario says what a scenario means: the table of its parameters, the
// catalogue of its models, which values are valid, and the question that it puts
// to its model.
package scenario

import (
	"cmp"
	"math"
	"time"
)

// Scenario is one question: what this traffic does to this link, found by this method.
// It keeps each value as the user meant it, so every front end asks the same thing. It
// is comparable, and sim.Scenario is its flat, public form, which documents the fields.
type Scenario struct {
	Traffic
	Link
	Method
}

// Method is how an answer is found, and when the work stops.
type Method struct {
	Estimator, Subset string
	Bias, Precision   float64
	Replications      int64
	Time              time.Duration
	Confidence        float64
	Seed              int64
	Epsilon, Delta    float64
}

// EffectiveDelta is the envelope's δ, also where the scenario leaves it to ε.
func (m Method) EffectiveDelta() float64 { return cmp.Or(m.Delta, m.Epsilon) }

// TimeLimit is the time at which a run stops, however far it has got.
func (m Method) TimeLimit() time.Duration {
	switch {
	case m.Time > 0:
		return m.Time
	case m.Replications > 0:
		return math.MaxInt64
	}
	return time.Minute
}

// ToPrecision returns s set to stop at a precision, whatever its own goal is.
func (s Scenario) ToPrecision(precision float64) Scenario {
	s.Precision, s.Replications = precision, 0
	return s
}
