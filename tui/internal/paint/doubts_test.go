package paint

import (
	"io"
	"strings"
	"testing"

	"github.com/charmbracelet/lipgloss"
)

const (
	brief   = "Time ran out."
	lengthy = "A few weights carry the estimate (effective size 3, largest 61%), so it may be far off: set the bias back to 1."
)

func TestDoubtsKeepToTwoLines(t *testing.T) {
	p := New(lipgloss.NewRenderer(io.Discard), false)
	for _, c := range []struct {
		width    int
		warnings []string
		want     string
	}{
		{50, nil, ""},
		{50, []string{brief, brief}, "! Time ran out. ! Time ran out."},
		{50, []string{brief, lengthy}, "! Time ran out. w all 2"},
		{60, []string{lengthy}, "! " + lengthy},
		{50, []string{lengthy}, "! A few weights carry the estimate (effective size 3, largest 61%), so it may be far off… w more"},
		{22, []string{lengthy, brief, brief}, "! A few weights carry the estimate… w all 3"},
	} {
		if got := strings.Join(strings.Fields(strings.Join(p.Doubts(c.width, c.warnings...), " ")), " "); got != c.want {
			t.Errorf("in %d columns: got %q, want %q", c.width, got, c.want)
		}
	}
	for width := range 130 {
		lines := p.Doubts(width, lengthy, brief, lengthy)
		if len(lines) != MaxDoubtLines || (width > 10 && max(p.Width(lines[0]), p.Width(lines[1])) > width) {
			t.Errorf("in %d columns: %q", width, lines)
		}
	}
}
