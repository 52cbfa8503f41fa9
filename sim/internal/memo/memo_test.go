package memo

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"testing"
)

func TestTheOldestValueIsForgottenFirst(t *testing.T) {
	c := New[int, int](2)
	var computed []int
	for _, key := range []int{1, 2, 1, 3, 2, 1} {
		if got := c.Value(key, func() int { computed = append(computed, key); return -key }); got != -key {
			t.Errorf("key %d has the value %d", key, got)
		}
	}
	if want := []int{1, 2, 3, 1}; !slices.Equal(computed, want) {
		t.Errorf("computed %v, want %v", computed, want)
	}
}

func TestAFailureIsNotRemembered(t *testing.T) {
	c := New[int, int](2)
	if _, err := c.Get(1, func() (int, error) { return 5, context.Canceled }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if got := c.Value(1, func() int { return 7 }); got != 7 {
		t.Errorf("got %d, from the computation that failed", got)
	}
}

func TestTheCapacityHoldsUnderConcurrentUse(t *testing.T) {
	const capacity = 4
	c := New[float64, int](capacity)
	var users sync.WaitGroup
	for range 4 {
		users.Go(func() {
			for i := range 100 {
				c.Value(float64(i), func() int { return i })
				c.Value(math.NaN(), func() int { return i })
			}
		})
	}
	users.Wait()
	if len(c.values) != capacity {
		t.Errorf("the cache has %d values", len(c.values))
	}
}
