//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// shownCommand matches an indented command line of a page, with the lines that continue it.
var shownCommand = regexp.MustCompile(`(?m)^    ((?:parallel )?burstlab(?: (?:.*[\\|]\n)*.*)?)$`)

// The commands of a page run in order in one folder, pasted into a shell as they stand.
// The README and the walk-throughs always run, and the other pages if BURSTLAB_ALL_PAGES is set.
func TestProcessRunsTheCommandsOfTheManual(t *testing.T) {
	if testing.Short() {
		t.Skip("the examples take seconds")
	}
	pages := []string{"../../README.md", "../../docs/traces.md", "../../docs/shared-links.md", "../../docs/workbench.md"}
	if os.Getenv("BURSTLAB_ALL_PAGES") != "" {
		manual, _ := filepath.Glob("../../docs/*.md")
		methods, _ := filepath.Glob("../../docs/methods/*.md")
		pages = append(append(pages[:1], manual...), methods...)
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	bin := t.TempDir()
	if err := os.Symlink(self, filepath.Join(bin, "burstlab")); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	shown := 0
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		commands := shownCommand.FindAllStringSubmatch(string(text), -1)
		shown += len(commands)
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Chdir(t.TempDir())
			for _, command := range commands {
				paste(t, command[1])
			}
		})
	}
	if shown < len(pages) {
		t.Errorf("found only %d commands", shown)
	}
}

// paste runs a command line. If that opens the workbench, it waits for the first screen and quits.
func paste(t *testing.T, line string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", "-c", line)
	cmd.Env = append(os.Environ(), asProgram+"=1")
	output, err := cmd.CombinedOutput()
	if err == nil {
		return
	}
	if !strings.Contains(string(output), "needs a terminal") {
		t.Fatalf("%s: %v\n%s", line, err, output)
	}
	words, _, _ := strings.Cut(line, "#")
	workbench := start(t, strings.Fields(words)[1:]...)
	workbench.await("Estimate")
	_, _ = workbench.terminal.WriteString("q")
	if status := workbench.finish(); status != 0 {
		t.Errorf("%s: the workbench ended with status %d", line, status)
	}
}
