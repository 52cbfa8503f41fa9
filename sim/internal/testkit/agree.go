package testkit

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
)

const (
	// standardErrors is how far a sound estimate may lie from the truth. Chance
	// exceeds it once in 16,000 comparisons.
	standardErrors = 4

	// maxRelativeError keeps a vague estimate from agreeing with anything.
	maxRelativeError = 0.1
)

// Agree fails unless an estimate is precise enough to be checked, and within
// four combined standard errors of the value e^logWant, whose own relative
// standard error is wantError.
func Agree(tb testing.TB, name string, got estimate.Value, logWant, wantError float64) {
	tb.Helper()
	switch limit := standardErrors * math.Hypot(got.RelativeError, wantError); {
	case !(got.RelativeError <= maxRelativeError):
		tb.Errorf("%s: a relative error of %.3g is too large to check the estimate", name, got.RelativeError)
	case !(math.Abs(got.Log-logWant) <= limit):
		tb.Errorf("%s: the logarithm is %.4f, not %.4f ± %.4f", name, got.Log, logWant, limit)
	}
}
