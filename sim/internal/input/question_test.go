package input

import (
	"slices"
	"testing"
)

func TestNotes(t *testing.T) {
	var notes Notes
	for _, name := range []string{"a", "b", "a"} {
		notes.Once("Read %s.", name)
	}
	notes.Count("Skipped %s from line %d.", 0, "row", 5)
	notes.Count("Skipped %s from line %d.", 2, "row", 7)
	if want := (Notes{"Read a.", "Read b.", "Skipped 2 rows from line 7."}); !slices.Equal(notes, want) {
		t.Errorf("got %q, want %q", notes, want)
	}
}
