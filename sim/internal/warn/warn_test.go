package warn

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
)

func matches(t *testing.T, pattern string, paths ...string) (found []string) {
	t.Helper()
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(string(text), -1) {
			found = append(found, regexp.MustCompile(`\w+`).FindAllString(match[1], -1)...)
		}
	}
	slices.Sort(found)
	return found
}

// Programs rely on the codes, so one that changes must change in the manual too.
func TestTheManualListsEveryCodeOnce(t *testing.T) {
	sources, _ := filepath.Glob("*.go") // the pattern is well formed
	declared, listed := matches(t, `\sCode = "(\w+)"`, sources...), matches(t, "(?m)^\\| (`[^|]*`) \\|", "../../../docs/warnings.md")
	if len(declared) == 0 || !slices.Equal(declared, listed) {
		t.Errorf("the package has\n%v\nand the manual\n%v", declared, listed)
	}
}

func TestAddingToAListLeavesItsSharersAlone(t *testing.T) {
	shared := append(make(List, 0, 4), Unchecked())
	first, second := shared.With(NoReplications(), Unchecked()), shared.With(Rounding())
	if _, codes := first.Split(); !slices.Equal(codes, []string{"no_replications", "unchecked"}) ||
		!second.Has(CodeRounding) || shared.Has(CodeRounding) {
		t.Errorf("got %v and %v", first, second)
	}
}

func TestTheGravestWarningComesFirst(t *testing.T) {
	raised := List{HurstByScale(0.6, 0.9, 10), TimeRanOut(0.01), Spike(7, 0.5), Rounding(), Truncated(100), BelowBound(-1, UseAuto)}
	want := []string{"outside_bounds", "truncated_horizon", "spike", "rounding", "time_ran_out", "hurst_changes_with_scale"}
	texts, codes := raised.Split()
	if !slices.Equal(codes, want) || texts[0] != raised[5].Text {
		t.Errorf("got %q, starting with %q", codes, texts[0])
	}
}
