//go:build unix

package main

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
)

// program is burstlab on a pseudo-terminal that answers no query.
type program struct {
	*testing.T
	cmd      *exec.Cmd
	terminal *os.File
	shown    strings.Builder
}

func start(t *testing.T, args ...string) *program {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), self, args...)
	cmd.Env = []string{asProgram + "=1", "TERM=xterm-256color", "LANG=C.UTF-8"}
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 80})
	if err != nil {
		t.Fatal(err)
	}
	watchdog := time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() })
	t.Cleanup(func() { watchdog.Stop(); _ = terminal.Close() })
	return &program{T: t, cmd: cmd, terminal: terminal}
}

func (s *program) await(text string) {
	s.Helper()
	for !strings.Contains(s.shown.String(), text) {
		if _, err := io.CopyN(&s.shown, s.terminal, 1); err != nil {
			s.Fatalf("%q never showed: %q", text, s.shown.String())
		}
	}
}

// finish returns the exit status, and checks that the terminal was asked nothing.
func (s *program) finish() int {
	s.Helper()
	_, _ = io.Copy(&s.shown, s.terminal) // it ends in an error when the program does
	_ = s.cmd.Wait()
	for _, query := range []string{"\x1b]11;?", "\x1b[6n"} {
		if strings.Contains(s.shown.String(), query) {
			s.Errorf("the terminal was sent the query %q", query)
		}
	}
	return s.cmd.ProcessState.ExitCode()
}

func TestProcessOfASubcommandAsksTheTerminalNothing(t *testing.T) {
	s := start(t, "theory")
	s.await("lower bound")
	if s.finish() != 0 {
		t.Error("it failed")
	}
}

func TestProcessOfTheWorkbenchRestoresTheTerminalHoweverItEnds(t *testing.T) {
	const leaveAlternateScreen, showCursor, colour = "\x1b[?1049l", "\x1b[?25h", "38;5;"
	for keys, want := range map[string]int{"q": 0, "\x03": exitInterrupted, "": exitInterrupted} {
		s := start(t)
		s.await("done")
		_, err := s.terminal.WriteString(keys)
		if keys == "" {
			err = s.cmd.Process.Signal(syscall.SIGTERM)
		}
		status := s.finish()
		before, after, _ := strings.Cut(s.shown.String(), leaveAlternateScreen)
		if err != nil || status != want || !strings.Contains(before, colour) || !strings.Contains(after, showCursor) ||
			!strings.Contains(after, "burstlab run --model fgn") {
			t.Errorf("after %q: status %d (%v), leaving %q", keys, status, err, after)
		}
	}
}

func TestProcessKeepsAnIgnoredSignalIgnored(t *testing.T) {
	for trap, want := range map[string]int{"trap '' HUP INT": 0, ":": exitInterrupted} {
		// The program cannot end before its output is read, which is far more than a pipe holds.
		cmd := exec.CommandContext(t.Context(), "sh", "-c", trap+`; exec "$0" generate --length 4096 --paths 100 --format f64`, os.Args[0])
		cmd.Env = []string{asProgram + "=1"}
		output, err := cmd.StdoutPipe()
		err = errors.Join(err, cmd.Start())
		if err != nil {
			t.Fatal(err)
		}
		_, err = io.CopyN(io.Discard, output, 1)
		err = errors.Join(err, cmd.Process.Signal(syscall.SIGHUP))
		if want == 0 {
			err = errors.Join(err, cmd.Process.Signal(syscall.SIGINT))
		} else if signal.Ignored(syscall.SIGHUP) {
			err = errors.Join(err, cmd.Process.Signal(syscall.SIGTERM)) // the tests themselves run under nohup
		}
		time.Sleep(100 * time.Millisecond) // for the signal to arrive
		_, _ = io.Copy(io.Discard, output)
		_ = cmd.Wait()
		if err != nil || cmd.ProcessState.ExitCode() != want {
			t.Errorf("after %s: %v (%v), want status %d", trap, cmd.ProcessState, err, want)
		}
	}
}
