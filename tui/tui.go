// Package tui is the workbench.
package tui

import (
	"context"
	"errors"
	"io"

	"github.com/burstlab/burstlab/presets"
)

// Options say how the workbench runs.
type Options struct {
	Workers int
	ASCII   bool
}

// Ending is how the workbench was left.
type Ending struct {
	Summary     string
	Interrupted bool
}

// Run shows the workbench.
func Run(context.Context, presets.Opened, io.Writer, Options) (Ending, error) {
	return Ending{}, errors.New("the workbench is not built yet")
}
