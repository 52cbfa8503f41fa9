//go:build unix

package tui

import (
	"errors"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// stopProcess stops the process group as Ctrl-Z would, and returns once it is continued.
//
// With no job-control shell above it, as under "tmux new burstlab", the group is
// orphaned: the kernel discards the signal, and nothing will ever continue it.
// Bubble Tea's own Suspend then waits for good.
func stopProcess() error {
	const signalDelay = 150 * time.Millisecond // far longer than a signal takes to arrive
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)
	if err := syscall.Kill(0, syscall.SIGTSTP); err != nil {
		return err
	}
	// The first wait also runs out while the process is stopped, so only a second one can tell.
	for range 2 {
		select {
		case <-continued:
			return nil
		case <-time.After(signalDelay):
		}
	}
	return errors.New("there is no shell to return to")
}
