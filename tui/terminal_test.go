//go:build unix

package tui

import (
	"context"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/creack/pty"
)

// terminal is a pseudo-terminal that answers no query, with a command leading its session.
type terminal struct {
	*testing.T
	cmd   *exec.Cmd
	file  *os.File
	shown strings.Builder
}

func startOnTerminal(t *testing.T, name string, args ...string) *terminal {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = []string{asProgram + "=1", "TERM=xterm-256color", "LANG=C.UTF-8"}
	file, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 80})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { cancel(); _ = file.Close() })
	return &terminal{T: t, cmd: cmd, file: file}
}

// await reads on until the text comes, and returns what came before it.
func (s *terminal) await(text string) string {
	s.Helper()
	for s.shown.Reset(); !strings.HasSuffix(s.shown.String(), text); {
		if _, err := io.CopyN(&s.shown, s.file, 1); err != nil {
			s.Fatalf("%q never showed: %q", text, s.shown.String())
		}
	}
	return s.shown.String()
}

func (s *terminal) send(keys string) {
	s.Helper()
	if _, err := s.file.WriteString(keys); err != nil {
		s.Fatal(err)
	}
}

func (s *terminal) quit() {
	s.Helper()
	s.send("q")
	_, _ = io.Copy(io.Discard, s.file) // it ends in an error when the program does
	if err := s.cmd.Wait(); err != nil {
		s.Errorf("q did not end it: %v", err)
	}
}

const ctrlZ = "\x1a"

func TestProcessAsksTheTerminalNothingOnImport(t *testing.T) {
	s := startOnTerminal(t, os.Args[0])
	if before := s.await("TERM is xterm-256color"); strings.Contains(before, "\x1b") {
		t.Errorf("before main, the terminal was sent %q", before)
	}
	s.await("Scenario")
	s.quit()
}

func TestProcessOutlivesCtrlZWithNoShell(t *testing.T) {
	s := startOnTerminal(t, os.Args[0])
	s.await("Scenario")
	s.send(ctrlZ)
	s.await("no shell to return to")
	s.quit()
}

func TestProcessIsSuspendedByCtrlZUnderAShell(t *testing.T) {
	const leaveAlternateScreen = "\x1b[?1049l"
	s := startOnTerminal(t, "/bin/sh", "-mc", `"$0"; echo back in the shell; sleep 0.4; fg`, os.Args[0])
	s.await("Scenario")
	s.send(ctrlZ)
	if before := s.await("back in the shell"); !strings.Contains(before, leaveAlternateScreen) {
		t.Error("the shell got the terminal with the workbench still on it")
	}
	if resumed := s.await("quit"); strings.Contains(resumed, "cannot suspend") {
		t.Errorf("it resumed with %q", resumed)
	}
	s.quit()
}
