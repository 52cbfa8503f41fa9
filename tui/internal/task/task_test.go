package task

import (
	"context"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

// await syncs the task, as often as the runner wakes, until a condition holds.
func await(r Runner, t *Task[int, string], key int, work Work[string], holds func() bool) {
	for t.Sync(r, key, work); !holds(); t.Sync(r, key, work) {
		r.Listen()()
	}
}

func TestTheOldValueStaysUntilTheNewKeyHasOne(t *testing.T) {
	r, cancelled, release := NewRunner(t.Context(), 1), make(chan struct{}), make(chan struct{})
	first := func(ctx context.Context, opts sim.Options[string]) (string, error) {
		opts.Progress("first, partly")
		<-ctx.Done()
		opts.Progress("first, too late")
		close(cancelled)
		return "first", nil
	}
	second := func(context.Context, sim.Options[string]) (string, error) {
		<-release
		return "second", nil
	}
	var task Task[int, string]
	await(r, &task, 1, first, func() bool { return task.Has })
	task.Sync(r, 2, second)
	<-cancelled
	task.Sync(r, 2, second)
	if task.Status != (Status[string]{Value: "first, partly", Has: true, Stale: true}) || !task.Running() {
		t.Errorf("while the second key has no value: %+v", task.Status)
	}
	close(release)
	await(r, &task, 2, second, func() bool { return task.Done })
	if task.Value != "second" || !task.Fresh() || task.Running() || task.Sync(r, 2, second) {
		t.Errorf("at the end, which is reported only once: %+v", task.Status)
	}
}

func TestAPanicBecomesAnError(t *testing.T) {
	var task Task[int, string]
	work := func(context.Context, sim.Options[string]) (string, error) { panic("out of range") }
	await(NewRunner(t.Context(), 1), &task, 1, work, func() bool { return task.Done })
	if task.Has || task.Err == nil || !strings.Contains(task.Err.Error(), "out of range") {
		t.Errorf("got %+v", task.Status)
	}
}
