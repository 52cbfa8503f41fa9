// Package tui is burstlab's workbench: a form of knobs, and screens that follow
// them. It holds no mathematics.
//
// Bubble Tea asks the terminal for its colours as it is initialised, and waits
// five seconds if no answer comes. To spare every program that imports this
// package that wait, TERM reads "dumb" from before Bubble Tea's initialisation
// until this package's own. An unrelated package that is initialised in between
// sees that value; any that imports this one, such as main, sees the true one.
package tui

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/quietstart"
	"github.com/burstlab/burstlab/tui/internal/task"
)

func init() { quietstart.Undo() }

// Options say how the workbench runs.
type Options struct {
	Workers int  // goroutines that simulate, from 1; 0 is one for each processor
	ASCII   bool // draw with ASCII characters only

	// Buffer has no effect.
	//
	// Deprecated: a scenario remembers a buffer that was given as a time.
	Buffer string
}

// Ending is how the workbench was left.
type Ending struct {
	Summary     string // the last result, and the command that repeats it
	Interrupted bool   // by Ctrl-C or by the end of the context, and not by q
}

// Run shows the workbench on a terminal until the user leaves it or ctx ends.
func Run(ctx context.Context, opened presets.Opened, terminal io.Writer, opts Options) (Ending, error) {
	work, stop := context.WithCancel(ctx)
	defer stop()
	painter := paint.New(lipgloss.NewRenderer(terminal), opts.ASCII)
	painter.Braille = painter.Braille && hasBraille(os.Getenv("TERM"))
	m := newModel(task.NewRunner(work, opts.Workers), painter, clipboardOf(terminal), opened)
	// Signals are the caller's, which ends ctx.
	program := tea.NewProgram(m, tea.WithContext(ctx), tea.WithOutput(terminal), tea.WithAltScreen(), tea.WithoutSignalHandler())
	if _, err := program.Run(); err != nil && ctx.Err() == nil {
		return Ending{}, fmt.Errorf("the workbench stopped: %w", err)
	}
	return Ending{m.summary(), m.interrupted || ctx.Err() != nil}, nil
}

// hasBraille is false for the Linux console and hardware terminals, whose fonts lack the dots.
func hasBraille(term string) bool {
	return !strings.HasPrefix(term, "linux") && !strings.HasPrefix(term, "vt")
}
