package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// checkEvident refuses rows that a declared or a named key parts into several series.
// --kind packets asks for rows to be added up, so under it a named key gets a note.
func (k *keys) checkEvident(s *Series, opts Options) error {
	evident := k.matching(func(c *key) bool { return c.declared && len(c.groups) > 1 || c.named && c.recurs() })
	if len(evident) > 0 && opts.Kind == kindPackets && !slices.ContainsFunc(evident, func(c *key) bool { return c.declared }) {
		k.mention(s, evident[0])
		return nil
	}
	return k.refuse(evident)
}

// checkUntimed notes a column of a few labels, where no times can show what it means.
func (k *keys) checkUntimed(s *Series) {
	few := k.matching(func(c *key) bool {
		return (c.column.kind == textCell || c.column.hasWord(labelWords)) && c.recurs() && len(c.groups) <= maxListed
	})
	if len(few) > 0 {
		k.mention(s, few[0])
	}
}

// checkTimed refuses rows whose times show several series.
func (k *keys) checkTimed(s *Series, sp spacing, rows int) error {
	const fewRepeats = 0.05 // as a change of summer time, or a poller's retries, may cause
	concurrent := k.matching((*key).isConcurrent)
	sharing := k.matching(func(c *key) bool { return c.sharesTimes(int(sp.repeated * float64(rows))) })
	switch {
	case len(concurrent) > 0 && (!sp.even || sp.repeated > fewRepeats):
		return k.refuse(concurrent[:1])
	case len(sharing) > 0:
		return k.refuse(sharing[:1])
	case len(concurrent) > 0 && concurrent[0].column.kind == textCell:
		// Series that take turns evenly cannot be told from one series with labels that
		// recur, such as the types of video's frames.
		k.mention(s, concurrent[0])
	case sp.regular && sp.steady && sp.repeated >= manyRepeats:
		// Each time has as many rows, and no one column accounts for them all.
		partial := k.matching(func(c *key) bool { return c.recurs() && !c.overflow && c.isAtEveryTime(sp, rows) })
		return k.refuse(partial[:min(1, len(partial))])
	}
	return nil
}

// matching returns the candidates that are wanted, those of text first.
func (k *keys) matching(wanted func(*key) bool) []*key {
	found := slices.DeleteFunc(slices.Clone(k.candidates), func(c *key) bool { return !wanted(c) })
	slices.SortStableFunc(found, func(a, b *key) int { return cmp.Compare(a.column.kind, b.column.kind) })
	return found
}

// recurs reports whether two values or more recur, and values are on most rows.
// Remarks on a few rows are no series.
func (k *key) recurs() bool {
	var recurring int
	var labelled, all int64
	signed := k.byValue["+"] != nil // then a "-" is an event, and not a missing value
	for _, g := range k.groups {
		all += g.rows
		if g.rows > 1 && (!isMissing(g.value) || signed && g.value == "-") {
			recurring, labelled = recurring+1, labelled+g.rows
		}
	}
	return recurring > 1 && 2*labelled > all
}

// isConcurrent reports whether the two largest groups are each evenly spaced, by the
// same step, and between them have more rows than their span has steps.
func (k *key) isConcurrent() bool {
	const minOverlap = 1.2
	a, b, ok := k.largestEvenPair()
	if !ok {
		return false
	}
	steps := float64(max(a.last, b.last)-min(a.first, b.first))/a.step + 1
	return isNear(a.step, b.step) && float64(a.rows+b.rows) > minOverlap*steps
}

// sharesTimes reports whether the file's repeated times, of which there are so many,
// come from a second series that is shorter or slower than the first.
func (k *key) sharesTimes(repeats int) bool {
	a, b, ok := k.largestEvenPair()
	return ok && a.repeats+b.repeats == 0 && isMost(repeats, int(b.rows)) && b.first < a.last && a.first < b.last
}

// largestEvenPair returns the two groups with the most rows, if each is evenly spaced.
func (k *key) largestEvenPair() (a, b *group, ok bool) {
	if k.overflow || len(k.groups) < 2 {
		return nil, nil, false
	}
	largest := slices.SortedFunc(slices.Values(k.groups), func(a, b *group) int { return cmp.Compare(b.rows, a.rows) })
	isEven := func(g *group) bool { return g.even > 0 && isMost(int(g.even), int(g.rows-2)) }
	return largest[0], largest[1], isEven(largest[0]) && isEven(largest[1])
}

// isAtEveryTime reports whether two groups or more have a row at most of the times.
func (k *key) isAtEveryTime(sp spacing, rows int) bool {
	times, found := int(float64(rows)*(1-sp.repeated)), 0
	for _, g := range k.groups {
		if isMost(int(g.rows-g.repeats), times) {
			found++
		}
	}
	return found > 1
}

func (k *keys) exampleOf(c *key) string {
	return "--where " + c.column.condition(k.example[slices.Index(k.candidates, c)])
}

func (k *keys) mention(s *Series, c *key) {
	s.note("Took all rows as one trace, whatever column %s has (%s); %s keeps one value's.", c.column.label(), listValues(c.values()), k.exampleOf(c))
}

// refuse returns nil if there are no keys.
func (k *keys) refuse(found []*key) error {
	const maxNamed = 4
	if len(found) == 0 {
		return nil
	}
	var columns, examples []string
	for _, c := range found[:min(maxNamed, len(found))] {
		columns = append(columns, fmt.Sprintf("column %s (%s)", c.column.label(), listValues(c.values())))
		examples = append(examples, k.exampleOf(c))
	}
	last := found[len(columns)-1].column
	return input.Errorf("the file holds several series, by %s: keep one, as with %s, or add up a column's with --where %s",
		strings.Join(columns, " and "), strings.Join(examples, " "), last.condition(anyValue))
}
