package testkit

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/estimate"
)

// NewBatch returns room for so many replications of a plan.
func NewBatch(plan estimate.Plan, replications int) estimate.Batch {
	batch := make(estimate.Batch, 1+plan.ExtraColumns)
	for c := range batch {
		batch[c] = make([]float64, replications)
	}
	return batch
}

// StopsWhereverCancelled cancels a call at points all through its work, and fails
// unless it returns the context's error within a few more looks at the context.
func StopsWhereverCancelled(tb testing.TB, name string, call func(context.Context) error) {
	tb.Helper()
	const maxLateLooks = 20
	whole := NewFuse(tb, math.MaxInt)
	if err := call(whole); err != nil {
		tb.Fatal(err)
	}
	for looks := 0; looks < math.MaxInt-whole.Left; looks += 1 + looks/2 {
		fuse := NewFuse(tb, looks)
		if err := call(fuse); !errors.Is(err, context.Canceled) || fuse.Left < -maxLateLooks {
			tb.Errorf("%s, cancelled at look %d: %v after %d more", name, looks, err, -fuse.Left)
		}
	}
}
