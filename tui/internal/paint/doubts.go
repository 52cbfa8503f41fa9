package paint

import (
	"fmt"
	"regexp"
	"strings"
)

// MaxDoubtLines is the room that warnings may take beside an answer.
const MaxDoubtLines = 2

// Doubts lays out a result's warnings, which come gravest first, in at most [MaxDoubtLines].
// If some of their words do not fit, the last line names the key that shows them.
func (p *Painter) Doubts(width int, warnings ...string) []string {
	if all := p.Warnings(width, warnings...); len(all) <= MaxDoubtLines {
		return all
	}
	hint := p.Hint("w", "more")
	if len(warnings) > 1 {
		hint = p.Hint("w", fmt.Sprintf("all %d", len(warnings)))
	}
	var lines []string
	for _, text := range abridgements(p.Reword(warnings[0])) {
		lines = p.Wrap(Warning, "! "+text, width)
		if len(lines) < MaxDoubtLines {
			lines = append(lines, "")
		}
		if len(lines) == MaxDoubtLines && p.Width(lines[MaxDoubtLines-1]+" "+hint) <= width {
			break
		}
	}
	last := p.Fit(lines[MaxDoubtLines-1], width-p.Width(" "+hint)) + " " + hint
	return append(lines[:MaxDoubtLines-1], last)
}

var clauseEnd = regexp.MustCompile(`[,:;] `)

// abridgements returns a sentence and ever shorter starts of it. Those that end with a clause
// come first, as long as they keep its gist. The others end with a word.
func abridgements(sentence string) []string {
	const minGist = 48 // in bytes
	starts := []string{sentence}
	ends := clauseEnd.FindAllStringIndex(sentence, -1)
	for i := len(ends) - 1; i >= 0 && ends[i][0] >= minGist; i-- {
		starts = append(starts, sentence[:ends[i][0]]+"…")
	}
	words := strings.Fields(sentence)
	for count := len(words) - 1; count > 0; count-- {
		starts = append(starts, strings.TrimRight(strings.Join(words[:count], " "), ",:;")+"…")
	}
	return starts
}
