package memo

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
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

func TestInternedValuesAreEqualByTheirText(t *testing.T) {
	reads := 0
	words := func(text string) ([]string, error) {
		reads++
		return strings.Fields(text), nil
	}
	first := Intern("a b", words)
	runtime.GC()
	if again := Intern("a b", words); again != first || reads != 1 || len(again.Value()) != 2 {
		t.Errorf("the same text gave %v after %d reads", again.Value(), reads)
	}
	if Intern("a c", words) == first || !Intern("", words).Empty() {
		t.Error("other texts gave the same value")
	}
	if refused := Intern("a b", strconv.Atoi); refused.Err() == nil || refused.String() != "a b" {
		t.Errorf("text that is no number gave %v, and the error %v", refused.Value(), refused.Err())
	}
}
