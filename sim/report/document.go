// Package report presents the results of package sim as text, JSON, CSV and
// figures, for the command line and the workbench alike.
package report

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Document is a result, ready to be written in any format.
type Document struct {
	Headline string
	Meaning  string // what the headline says, in plain words; may be empty
	Facts    []Fact
	Table    [][]string // for people; the first row is the heading
	Notes    []string
	Warnings []string

	// Views are the ways to draw the result. A saved figure is the first.
	Views []View

	encode func(*json.Encoder) error
	sheet  func() []row // for CSV; if nil, the points of the first view
}

// Fact is one labelled line of a document.
type Fact struct{ Label, Value string }

// View is one or more figures that belong together.
type View struct {
	Name    string
	Figures []Figure
}

func jsonOf[T any](value T) func(*json.Encoder) error {
	return func(e *json.Encoder) error { return e.Encode(value) }
}

// add appends a fact, unless its value does not exist.
func (d *Document) add(label, value string) {
	if value != "" && !strings.HasPrefix(value, none) {
		d.Facts = append(d.Facts, Fact{label, value})
	}
}

// Showing returns the document with the named view first. An empty name leaves it as it is.
func (d Document) Showing(view string) (Document, error) {
	var names []string
	for i, v := range d.Views {
		if names = append(names, v.Name); v.Name == view {
			d.Views = slices.Concat(d.Views[i:], d.Views[:i])
			return d, nil
		}
	}
	if view == "" {
		return d, nil
	}
	return d, input.Errorf("view %s is not one that this result has: use %s", input.Quote(view), strings.Join(names, ", "))
}

// JSON writes the result with its scenario, seed and version.
func (d Document) JSON(w io.Writer) error {
	e := json.NewEncoder(w)
	e.SetIndent("", "  ")
	e.SetEscapeHTML(false)
	return d.encode(e)
}

// Text lays the document out for people.
func (d Document) Text() string {
	var text strings.Builder
	fmt.Fprintln(&text, d.Headline)
	if d.Meaning != "" {
		fmt.Fprintln(&text, d.Meaning)
	}
	facts := make([][]string, len(d.Facts))
	for i, f := range d.Facts {
		facts[i] = []string{f.Label, f.Value}
	}
	for i, block := range [][][]string{facts, d.Table} {
		if i > 0 && len(block) > 0 {
			text.WriteByte('\n')
		}
		for _, line := range Align(block) {
			fmt.Fprintln(&text, "  "+line)
		}
	}
	if len(d.Notes)+len(d.Warnings) > 0 {
		text.WriteByte('\n')
	}
	for _, note := range d.Notes {
		fmt.Fprintln(&text, "Note:", note)
	}
	for _, warning := range d.Warnings {
		fmt.Fprintln(&text, "Warning:", warning)
	}
	return text.String()
}
