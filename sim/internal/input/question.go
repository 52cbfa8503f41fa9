package input

import (
	"fmt"
	"slices"
	"strings"
)

// Question is what an input leaves open, with the answers that would settle it.
// An [*Error] wraps it: the command line prints the error, and the workbench lets
// the user pick one of the choices.
type Question struct {
	Problem string   // one clause, safe to print
	Choices []Choice // the likeliest first

	// Rows are the names of the file's columns and then its first rows, if it is known to
	// be a table. They are of one width, short and safe to print.
	Rows [][]string
}

// Choice is one answer to a [Question]: a flag and its value.
type Choice struct {
	Flag, Value string // such as "kind" and "packets"
	Meaning     string // such as "to add the rows up"; may be empty
}

func (q *Question) Error() string { return q.Problem }

// Option returns the choice of a value for a flag.
func Option(flag, value, meaning string) Choice {
	return Choice{Flag: flag, Value: value, Meaning: Printable(meaning)}
}

// String writes the choice as it is typed in a shell.
func (c Choice) String() string { return "--" + c.Flag + " " + ShellWord(c.Value) }

// Ask returns an error that states a problem and spells out each of a few choices.
func Ask(problem string, choices ...Choice) error {
	answers := make([]string, len(choices))
	for i, c := range choices {
		answers[i] = strings.TrimSpace(c.String() + " " + c.Meaning)
	}
	if last := len(answers) - 1; last > 0 {
		answers[last] = "or " + answers[last]
	}
	return AskWith(problem, "use "+strings.Join(answers, ", "), choices)
}

// AskWith is [Ask] for choices too many to spell out, which the remedy sums up.
func AskWith(problem, remedy string, choices []Choice) error {
	return Errorf("%w: %s", &Question{Problem: Printable(problem), Choices: choices}, remedy)
}

// MaxListed is how many columns or values a message names.
const MaxListed = 8

// List joins the first items for a message.
func List(items []string) string {
	if len(items) > MaxListed {
		return strings.Join(items[:MaxListed], ", ") + ", ..."
	}
	return strings.Join(items, ", ")
}

// ListQuoted is [List] for text from a file, which it shortens and quotes.
func ListQuoted(texts []string) string {
	items := Shorten(texts[:min(len(texts), MaxListed+1)])
	for i, item := range items {
		items[i] = `"` + item + `"`
	}
	return List(items)
}

// Shorten makes texts printable, and cuts the middle out of long ones. It cuts no more
// than leaves them different from each other.
func Shorten(texts []string) []string {
	const usualLength, maxLength = 40, 320
	countDistinct := func(texts []string) int { return len(slices.Compact(slices.Sorted(slices.Values(texts)))) }
	short := make([]string, len(texts))
	for length := usualLength; ; length += usualLength / 2 {
		for i, text := range texts {
			short[i] = cutMiddle(Printable(text), length)
		}
		if length >= maxLength || countDistinct(short) == countDistinct(texts) {
			return short
		}
	}
}

func cutMiddle(text string, length int) string {
	const dots = "..."
	runes := []rune(text)
	if len(runes) <= length {
		return text
	}
	tail := length / 2
	return string(runes[:length-tail-len(dots)]) + dots + string(runes[len(runes)-tail:])
}

// Notes are sentences on what was assumed of an input, or done about it.
type Notes []string

// Add appends a note, made safe to print.
func (n *Notes) Add(format string, args ...any) {
	*n = append(*n, Printable(fmt.Sprintf(format, args...)))
}

// Once is Add, unless the note is there already.
func (n *Notes) Once(format string, args ...any) {
	if note := Printable(fmt.Sprintf(format, args...)); !slices.Contains(*n, note) {
		*n = append(*n, note)
	}
}

// Count adds a note whose first verb takes a number of things, unless there are none.
func (n *Notes) Count(format string, count int64, noun string, args ...any) {
	if count > 0 {
		n.Add(format, append([]any{Count(count, noun)}, args...)...)
	}
}
