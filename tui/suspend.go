package tui

import (
	"io"

	tea "github.com/charmbracelet/bubbletea"
)

// suspend hands the terminal back to the shell until the workbench is continued.
func suspend() tea.Cmd {
	return tea.Exec(suspension{}, func(err error) tea.Msg {
		if err != nil {
			return noticeMsg("Ctrl-Z cannot suspend: " + err.Error() + ". Press q to quit.")
		}
		return nil
	})
}

// suspension is a [tea.ExecCommand], so that Bubble Tea restores the terminal around it.
type suspension struct{}

func (suspension) Run() error          { return stopProcess() }
func (suspension) SetStdin(io.Reader)  {}
func (suspension) SetStdout(io.Writer) {}
func (suspension) SetStderr(io.Writer) {}
