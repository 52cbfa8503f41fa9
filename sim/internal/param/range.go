package param

import (
	"fmt"
	"math"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Work stays within these sizes so that its squares, over the longest horizon, fit a float64.
const (
	MinWork = 1e-30
	MaxWork = 1e30
)

// Range is the values that a number may take.
type Range struct {
	Low, High float64
	Open      bool   // the ends are excluded
	Whole     bool   // fractions are excluded
	Example   string // a value to suggest in a refusal
}

// Check refuses a value outside the range. The name says whose value it is.
func (r Range) Check(name string, x float64) error {
	inside := x >= r.Low && x <= r.High && (!r.Open || (x != r.Low && x != r.High))
	switch {
	case !inside:
		return input.Errorf("%s %s is out of range: give %s", name, Exact(x), r)
	case r.Whole && x != math.Trunc(x):
		return input.Errorf("%s %s has a fraction: give %s", name, Exact(x), r)
	}
	return nil
}

func (r Range) String() string {
	kind, limits := "a number", fmt.Sprintf("from %s to %s", Exact(r.Low), Exact(r.High))
	if r.Whole {
		kind = "a whole number"
	}
	if r.Open {
		limits = fmt.Sprintf("above %s and below %s", Exact(r.Low), Exact(r.High))
	}
	return fmt.Sprintf("%s %s, such as %s", kind, limits, r.Example)
}
