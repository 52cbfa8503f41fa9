package file

import (
	"fmt"
	"strings"
	"testing"
)

// Each of these once took many seconds to refuse, or to open.
func TestVastScenariosAreRefusedBeforeDecoding(t *testing.T) {
	var lines, members []string
	for i := range 80_000 {
		lines, members = append(lines, fmt.Sprintf("k%d=1", i)), append(members, fmt.Sprintf("k%d=1", i))
	}
	for name, c := range map[string]struct{ text, words string }{
		"keys":           {strings.Join(lines, "\n"), "over 2000 keys"},
		"after a repair": {"hurst = 0,7\n" + strings.Join(lines, "\n"), "over 2000 keys"},
		"inline keys":    {"t = {" + strings.Join(members, ",") + "}", "over 2000 keys"},
		"dotted keys":    {strings.Repeat("a.", 80_000) + "a = 1", "over 2000 keys"},
		"steps":          {strings.Repeat("[[step]]\ntext = \"x\"\n", 201), "at most 200"},
		"empty steps":    {"step = [" + strings.Repeat("{},", 80_000) + "]", "at most 200"},
	} {
		if _, _, err := DecodeTOML([]byte(c.text)); err == nil || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%s: got %v, want %q", name, err, c.words)
		}
	}
	if _, steps, err := DecodeTOML([]byte(strings.Repeat("[[step]]\ntext = \"x\"\n", 200))); err != nil || len(steps) != 200 {
		t.Errorf("%d steps, error %v", len(steps), err)
	}
}
