package tui

import (
	"context"
	"fmt"
	"io"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/tui/internal/paint"
	"github.com/burstlab/burstlab/tui/internal/task"
	"github.com/burstlab/burstlab/tui/internal/widget"
)

// Open opens a file for [Run] as the workbench's own key does: it shows its progress on
// a terminal, and asks there what a trace leaves open. The file may be read several times.
// If the user gives up, the error is [context.Canceled].
func Open(ctx context.Context, opener presets.Opener, path string, terminal io.Writer, opts Options) (presets.Opened, error) {
	work, stop := context.WithCancel(ctx)
	defer stop()
	s := &starter{
		runner: task.NewRunner(work, opts.Workers), painter: paint.New(lipgloss.NewRenderer(terminal), opts.ASCII),
		err: context.Canceled,
	}
	s.dialog = &openingDialog{
		runner: s.runner, path: path, opener: opener, cancel: s.modal.Close,
		done: func(opened presets.Opened, _ presets.Opener, err error) {
			s.opened, s.err = opened, err
			s.modal.Close()
		},
	}
	s.modal.Open(s.dialog)
	program := tea.NewProgram(s, tea.WithContext(ctx), tea.WithOutput(terminal), tea.WithAltScreen(), tea.WithoutSignalHandler())
	if _, err := program.Run(); err != nil && ctx.Err() == nil {
		return presets.Opened{}, fmt.Errorf("the workbench stopped: %w", err)
	}
	return s.opened, s.err
}

// starter shows one openingDialog, until it closes.
type starter struct {
	runner  task.Runner
	painter *paint.Painter
	modal   widget.Modal
	dialog  *openingDialog
	size    paint.Size

	opened presets.Opened
	err    error
}

// Init implements [tea.Model].
func (s *starter) Init() tea.Cmd { return func() tea.Msg { return task.UpdateMsg{} } }

// Update implements [tea.Model].
func (s *starter) Update(msg tea.Msg) (_ tea.Model, next tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		s.size = paint.Size{Width: msg.Width, Height: msg.Height}
	case task.UpdateMsg:
		next = s.runner.Listen()
	case tea.KeyMsg:
		switch {
		case msg.Type == tea.KeyCtrlC:
			s.modal.Close()
		case msg.Type == tea.KeyCtrlZ:
			next = suspend()
		case s.modal.Dialog() != nil:
			s.modal.Press(msg)
		}
	}
	if s.modal.Dialog() != nil {
		s.dialog.sync()
	}
	if s.modal.Dialog() == nil {
		return s, tea.Quit
	}
	return s, next
}

// View implements [tea.Model].
func (s *starter) View() string {
	const minWidth, minHeight = 20, 6 // for a header, a footer and a box
	p, room := s.painter, s.size.Rows(s.size.Height-2)
	if s.modal.Dialog() == nil || s.size.Width < minWidth || s.size.Height < minHeight {
		return ""
	}
	var hints []string
	for _, c := range s.dialog.Commands() {
		if help := c.Help(); help.Desc != "" {
			hints = append(hints, p.Hint(help.Key, help.Desc))
		}
	}
	body := strings.Join(p.Block(s.dialog.View(p, room), room), "\n")
	return p.In(paint.Strong, "burstlab") + "\n" + body + "\n" + p.Join(room.Width, "  ", hints...)
}
