package param

import (
	"slices"
	"testing"
)

func TestWordsSurviveJoiningAndSplitting(t *testing.T) {
	words := []string{"plain", "two words", "", `C:\traces\a.txt`, `it's "quoted"`, "tab\there"}
	if got, closed := SplitWords(JoinWords(words)); !closed || !slices.Equal(got, words) {
		t.Errorf("%q is split into %q", JoinWords(words), got)
	}
	if _, closed := SplitWords(`a "b`); closed {
		t.Error("an open quote goes unnoticed")
	}
}
