// Package report presents the results of package sim as text, JSON, CSV and
// figures, for the command line and the workbench alike.
package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Document is a result, ready to be written in any format. The functions of this
// package that return one attach the result, which [Document.JSON] needs.
type Document struct {
	Headline string     // the result in one line, with no full stop
	Meaning  string     // a sentence that says the headline in plain words; may be empty
	Advice   string     // a sentence that says what to do about the result; may be empty
	Facts    []Fact     // what else is known, the most useful first
	Table    [][]string // for people; a heading comes first and after any nil row, and a short row ends in a remark
	Notes    []string   // sentences that explain
	Warnings []string   // sentences that each give a reason to doubt the result

	// Views are the ways to draw the result. A saved figure is the first.
	Views []View

	warningCodes []string // for CSV
	findings     string   // for a figure's caption: the numbers that the headline lacks
	subject      *subject // for a figure's caption

	encode     func(*json.Encoder) error
	writePage  func(io.Writer) error   // nil unless it can be a web page
	sheet      func() []row            // for CSV; if nil, the points of the first view
	viewSheets map[string]func() []row // by name, for views that have a CSV of their own
}

// Fact is one labelled line of a document.
type Fact struct {
	Label string // a few words in lower case
	Value string // worded for people, with its unit
}

// View is one or more figures that belong together.
type View struct {
	Name    string   // as [Document.Showing] and the flag --view take it
	Figures []Figure // from the top down
}

var errNoResult = errors.New("the document holds no result: get one from a function such as report.Run")

// figures are those of the first view.
func (d Document) figures() []Figure {
	if len(d.Views) == 0 {
		return nil
	}
	return d.Views[0].Figures
}

func jsonOf[T any](value T) func(*json.Encoder) error {
	return func(e *json.Encoder) error { return e.Encode(value) }
}

// add appends a fact, unless its value is empty, as [optional] makes one that does not exist.
func (d *Document) add(label, value string) {
	if value != "" {
		d.Facts = append(d.Facts, Fact{label, value})
	}
}

// repeatCaveat warns of the scenario's caveat, for a result that has no warnings of its own to carry it.
func (d *Document) repeatCaveat(s sim.Scenario) {
	if s.Caveat != "" {
		d.Warnings, d.warningCodes = warn.List{warn.Caveat(Printable(s.Caveat))}.Split()
	}
}

// Showing returns the document with the named view first. An empty name leaves it as it is.
func (d Document) Showing(view string) (Document, error) {
	var names []string
	for i, v := range d.Views {
		names = append(names, v.Name)
		if v.Name == view {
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
	if d.encode == nil {
		return errNoResult
	}
	e := json.NewEncoder(w)
	e.SetIndent("", "  ")
	e.SetEscapeHTML(false)
	return d.encode(e)
}

// Text lays the document out for people.
func (d Document) Text() string {
	var text strings.Builder
	fmt.Fprintln(&text, d.Headline)
	for _, sentence := range []string{d.Meaning, d.Advice} {
		if sentence != "" {
			fmt.Fprintln(&text, sentence)
		}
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
			fmt.Fprintln(&text, strings.TrimRight("  "+line, " "))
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
