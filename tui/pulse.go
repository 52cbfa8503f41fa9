package tui

import (
	"context"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

// frameTime is the least time between frames that only show progress.
const frameTime = time.Second / 15

// frameMsg says that some work has news.
type frameMsg struct{}

// pulse wakes the workbench when work has news, and never otherwise.
type pulse struct{ routine, urgent chan struct{} }

func newPulse() pulse { return pulse{make(chan struct{}, 1), make(chan struct{}, 1)} }

// signal never blocks: news that is already waiting covers this too.
func signal(channel chan<- struct{}) {
	select {
	case channel <- struct{}{}:
	default:
	}
}

// listen waits for the next news, and holds routine news back for a frame.
func (p pulse) listen(ctx context.Context) tea.Cmd {
	due := time.Now().Add(frameTime)
	return func() tea.Msg {
		var frame <-chan time.Time
		for routine := p.routine; ; {
			select {
			case <-ctx.Done():
				return nil
			case <-p.urgent:
				return frameMsg{}
			case <-frame:
				return frameMsg{}
			case <-routine:
				routine, frame = nil, time.After(time.Until(due))
			}
		}
	}
}
