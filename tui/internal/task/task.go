// Package task keeps background work in step with its inputs. A task restarts
// when they change, and leaves its latest value for the next frame to collect.
package task

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/burstlab/burstlab/sim"
)

// Status is how far a task has got. The value for the old inputs stays until
// the new ones have any, so that nothing flickers.
type Status[T any] struct {
	Value T
	Err   error // why the work failed, if it did
	Done  bool  // the work has ended, well or not
	Has   bool  // there is a value, though it may be stale
	Stale bool  // the present inputs have given no value yet
}

// Fresh reports whether there is a value for the present inputs.
func (s Status[T]) Fresh() bool { return s.Has && !s.Stale }

// Task computes a T from inputs that are identified by a K. Its zero value is idle.
type Task[K comparable, T any] struct {
	Status[T]

	// Key identifies the inputs of the work last started. Setting it declares that
	// the same work serves other inputs too.
	Key K

	latest *atomic.Pointer[Status[T]]
	pause  *sim.Pause
	cancel context.CancelFunc
}

// Work computes a T, and reports its progress through the options.
type Work[T any] func(context.Context, sim.Options[T]) (T, error)

// Sync starts the work unless it has started for this key, and collects its
// latest value. It reports whether the work has just succeeded.
func (t *Task[K, T]) Sync(r Runner, key K, work Work[T]) (succeeded bool) {
	if t.latest == nil || key != t.Key {
		t.start(r, key, work)
	}
	status := t.latest.Swap(nil)
	if status == nil {
		return false
	}
	t.Status = *status
	return t.Done && t.Err == nil
}

func (t *Task[K, T]) start(r Runner, key K, work Work[T]) {
	t.Stop()
	ctx, cancel := context.WithCancel(r.ctx)
	// Each start has its own mailbox, so cancelled work cannot overwrite its successor's.
	latest, channel := new(atomic.Pointer[Status[T]]), r.urgent
	t.Key, t.latest, t.pause, t.cancel = key, latest, new(sim.Pause), cancel
	opts := sim.Options[T]{Workers: r.workers, Pause: t.pause, Progress: func(partial T) {
		latest.Store(&Status[T]{Value: partial, Has: true})
		signal(channel)
		channel = r.progress
	}}
	go func() {
		defer cancel()
		last := Status[T]{Done: true}
		last.Err = Guard(func() (err error) {
			last.Value, err = work(ctx, opts)
			return err
		})
		last.Has = last.Err == nil
		if ctx.Err() == nil {
			latest.Store(&last)
			signal(r.urgent)
		}
	}()
}

// Stop cancels the work. Its value stays as a stale one, and the next Sync starts afresh.
func (t *Task[K, T]) Stop() {
	if t.cancel != nil {
		t.cancel()
	}
	t.latest, t.Stale, t.Done, t.Err = nil, true, false, nil
}

// Reset cancels the work and forgets its value.
func (t *Task[K, T]) Reset() {
	t.Stop()
	*t = Task[K, T]{}
}

// SetPaused suspends the work, or lets it go on.
func (t *Task[K, T]) SetPaused(paused bool) {
	if t.pause != nil {
		t.pause.Set(paused)
	}
}

// Running reports whether the work has started and not ended.
func (t *Task[K, T]) Running() bool { return t.latest != nil && !t.Done }

// Guard turns a panic into an error, since one in a goroutine of ours would
// leave the terminal broken.
func Guard(f func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal fault: %v", fault)
		}
	}()
	return f()
}
