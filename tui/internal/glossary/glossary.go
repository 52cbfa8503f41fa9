// Package glossary explains the terms that the workbench shows. It is also the
// source of docs/glossary.md.
package glossary

//go:generate go test -run TestTheManualHasTheSameGlossary -update

import (
	"regexp"
	"slices"
	"strings"
)

// Term is an entry of the glossary.
type Term struct {
	Name      string
	Spellings []string // other words by which a screen may show it
	Meaning   string   // whole sentences that fit in four lines of 76 cells
}

// String gives the term and its meaning.
func (t Term) String() string { return t.Name + ": " + t.Meaning }

// Find returns the term with a name.
func Find(name string) (Term, bool) {
	for _, topic := range topics {
		if at := slices.IndexFunc(topic.terms, func(t Term) bool { return t.Name == name }); at >= 0 {
			return topic.terms[at], true
		}
	}
	return Term{}, false
}

// Keywords lists the term's spellings, for a search.
func (t Term) Keywords() string { return strings.Join(t.Spellings, " ") }

// appearsIn reports whether the text has one of the term's spellings as a whole
// word or its plural, in any case.
func (t Term) appearsIn(text string, spell func(string) string) bool {
	spellings := append([]string{t.Name}, t.Spellings...)
	for i, s := range spellings {
		spellings[i] = regexp.QuoteMeta(spell(s))
	}
	return regexp.MustCompile(`(?i)(^|[^\pL])(` + strings.Join(spellings, "|") + `)s?($|[^\pL])`).MatchString(text)
}

// Sorted returns every term, and first the found ones that appear in the text.
// spell gives a word as the text would have it, such as in ASCII.
func Sorted(text string, spell func(string) string) (terms []Term, found int) {
	for _, topic := range topics {
		for _, t := range topic.terms {
			if t.appearsIn(text, spell) {
				terms = slices.Insert(terms, found, t)
				found++
			} else {
				terms = append(terms, t)
			}
		}
	}
	return terms, found
}
