// Package testkit holds what the tests of several packages share.
package testkit

import (
	"context"
	_ "embed"
	"encoding/json"
	"testing"
)

//go:embed reference.json
var referenceFile []byte

// Reference is an overflow probability from an independent implementation.
type Reference struct {
	Name, Family string
	Args         string // the scenario, as flags
	Method       string // "exact" if there is no error
	P            float64

	RelativeStdError float64 `json:"relative_std_error"`
	KStar            float64 `json:"k_star"`
	DecayRate        float64 `json:"decay_rate"`
}

// References returns the cases of a family, or all of them for "".
func References(tb testing.TB, family string) (cases []Reference) {
	tb.Helper()
	var all []Reference
	if err := json.Unmarshal(referenceFile, &all); err != nil {
		tb.Fatal(err)
	}
	for _, c := range all {
		if family == "" || c.Family == family {
			cases = append(cases, c)
		}
	}
	return cases
}

// Fuse is a context that ends after it has been looked at a number of times, so
// that a test can cancel work at any stage without a clock.
type Fuse struct {
	context.Context
	Left int // below 0, minus the looks since it ended
}

// NewFuse returns a context that survives so many looks.
func NewFuse(tb testing.TB, looks int) *Fuse { return &Fuse{tb.Context(), looks} }

// Err implements [context.Context].
func (f *Fuse) Err() error {
	f.Left--
	if f.Left < 0 {
		return context.Canceled
	}
	return nil
}
