package task

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/burstlab/burstlab/presets"
)

// FrameTime is the shortest time between two frames that only show progress.
const FrameTime = time.Second / 15

// UpdateMsg says that some task has a new value.
type UpdateMsg struct{}

// Runner gives tasks their context and workers, and wakes Bubble Tea when one
// of them has a new value. An idle workbench is never woken.
type Runner struct {
	// Inputs are the files that its tasks have opened, and any that were opened before under its context.
	Inputs *presets.Inputs

	ctx     context.Context
	workers int

	// A task's first and last values are urgent, so that a key shows its effect
	// at once. Those between are progress, which waits for the next frame.
	urgent, progress chan struct{}
}

// NewRunner returns a runner whose tasks end with ctx. Each uses this many
// workers, or one for each processor if that is 0.
func NewRunner(ctx context.Context, workers int) Runner {
	ctx, inputs := presets.WithInputs(ctx)
	return Runner{inputs, ctx, workers, make(chan struct{}, 1), make(chan struct{}, 1)}
}

// signal never blocks, since a signal that is already waiting covers this one too.
func signal(channel chan<- struct{}) {
	select {
	case channel <- struct{}{}:
	default:
	}
}

// Listen returns a command that waits for the next [UpdateMsg].
func (r Runner) Listen() tea.Cmd {
	due := time.Now().Add(FrameTime)
	return func() tea.Msg {
		var frame <-chan time.Time
		for progress := r.progress; ; {
			select {
			case <-r.ctx.Done():
				return nil
			case <-r.urgent:
				return UpdateMsg{}
			case <-frame:
				return UpdateMsg{}
			case <-progress:
				progress, frame = nil, time.After(time.Until(due))
			}
		}
	}
}

// Workers is the number of processors that work may use, or 0 for all.
func (r Runner) Workers() int { return r.workers }
