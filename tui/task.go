package tui

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/burstlab/burstlab/sim"
)

// news is the latest word from a task's goroutine.
type news[T any] struct {
	value T
	err   error
	done  bool
}

// task keeps one piece of background work in step with its inputs, K. The value
// for the old inputs stays until the new ones have any, so nothing flickers.
type task[K comparable, T any] struct {
	news[T]
	has   bool // there is a value, though it may be stale
	stale bool // the value is for earlier inputs

	key    K
	inbox  *atomic.Pointer[news[T]]
	pause  *sim.Pause
	cancel context.CancelFunc
}

// work computes a T, and reports its progress through the options.
type work[T any] func(context.Context, sim.Options[T]) (T, error)

// follow starts the work unless it is already that of this key, and takes any news.
// It reports whether the work has just ended well.
func (t *task[K, T]) follow(b *bench, key K, do work[T]) (finished bool) {
	if t.inbox == nil || key != t.key {
		t.start(b, key, do)
	}
	latest := t.inbox.Swap(nil)
	if latest != nil {
		t.news, t.has, t.stale = *latest, latest.err == nil, false
	}
	return latest != nil && latest.done && latest.err == nil
}

func (t *task[K, T]) start(b *bench, key K, do work[T]) {
	t.stop()
	ctx, cancel := context.WithCancel(b.ctx)
	inbox := new(atomic.Pointer[news[T]])
	t.key, t.inbox, t.pause, t.cancel = key, inbox, new(sim.Pause), cancel
	t.stale, t.done, t.err = true, false, nil
	// The first news is urgent, so that a key shows its effect at once.
	channel, beat := b.pulse.urgent, b.pulse
	opts := sim.Options[T]{Workers: b.workers, Pause: t.pause, Progress: func(partial T) {
		inbox.Store(&news[T]{value: partial})
		signal(channel)
		channel = beat.routine
	}}
	go func() {
		defer cancel()
		last := news[T]{done: true}
		last.err = guard(func() (err error) {
			last.value, err = do(ctx, opts)
			return err
		})
		if ctx.Err() == nil {
			inbox.Store(&last)
			signal(beat.urgent)
		}
	}()
}

func (t *task[K, T]) stop() {
	if t.cancel != nil {
		t.cancel()
	}
}

func (t *task[K, T]) hold(held bool) {
	if t.pause != nil {
		t.pause.Set(held)
	}
}

func (t *task[K, T]) running() bool { return t.inbox != nil && !t.done }

func (t *task[K, T]) fresh() bool { return t.has && !t.stale }

// guard turns a panic into an error, since one in a goroutine of ours would
// leave the terminal broken.
func guard(f func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal fault: %v", fault)
		}
	}()
	return f()
}
