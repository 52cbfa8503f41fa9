package trace

// A key is a column whose values tell several series in one file apart. A format may
// declare it, its name or its values may show it, or the times of its rows may. Rows of
// several series are never added or averaged unasked.

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

var (
	// eventName matches what happens to a packet, or its direction, in a simulator's or a device's log.
	eventName = regexp.MustCompile(`(?i)^([-+rdst]|enq|deq|(en|de)queued?|drop(ped)?|sen[dt]|recv|received?|[rt]x|in|out|` +
		`(in|out)bound|(in|e)gress|(up|down)link|arriv(e|al)|depart(ure)?)$`)
	interfaceName = regexp.MustCompile(`^(lo0?|(eth|en|wlan|wan|lan|bond|br|docker|tun|tap|ppp|vlan|igb|em)\d+|` +
		`(en[ops]|wl[ps]|veth)\w+|(Gi|Te|Fa|Gigabit|[gx]e-)\S*\d/\d\S*)$`)
)

// keys are the columns that may be keys, those of text first.
type keys []*key

// key follows the values of one such column.
type key struct {
	column          *table.Column
	declared, named bool

	groups  []*group // in the order that their values first occur
	values  []string // of those
	byValue map[string]*group
	latest  *group
	changes int // how often the value differed from that of the row before
}

// newKeys passes over the columns that have a role. A list's rows have many labels,
// such as a protocol, and one clock, so only an evident key counts there.
func (r *reading) newKeys(isList bool, used ...*table.Column) (found keys) {
	t, where := r.table, r.where
	for _, c := range t.All(func(c *table.Column) bool { return !slices.Contains(used, c) && where.on(c) == nil }) {
		holdsEvents := c.Kind == cell.Text && !slices.ContainsFunc(c.Cells, func(text string) bool { return !eventName.MatchString(text) })
		named := c.Role == table.Unknown && (c.NamesKey() || interfaceName.MatchString(c.Example()) || holdsEvents)
		isLabel := c.Kind < cell.Number || c.Kind == cell.Number && !strings.ContainsAny(c.Example(), ".,")
		mayBeKey := isLabel && !c.NamesTime() && !c.Has(heading.Protocol) && c.Distinct() <= len(c.Cells)/2
		if c.Role >= table.Key || named || mayBeKey && !isList && !t.Events && !where.adds() {
			found = append(found, &key{column: c, declared: c.Role >= table.Key, named: named, byValue: map[string]*group{}})
		}
	}
	slices.SortStableFunc(found, func(a, b *key) int { return cmp.Compare(a.column.Kind, b.column.Kind) })
	return found
}

func (ks keys) matching(wanted func(*key) bool) keys {
	return slices.DeleteFunc(slices.Clone(ks), func(k *key) bool { return !wanted(k) })
}

// checkEvident asks about rows that a declared or a named key parts into several series.
// --kind packets asks for rows to be added up, so under it a named key gets a note.
func (ks keys) checkEvident(notes *input.Notes, opts Options) error {
	evident := ks.matching(func(k *key) bool { return k.declared && len(k.groups) > 1 || k.named && k.recur() })
	if opts.Kind == kindPackets && !slices.ContainsFunc(evident, func(k *key) bool { return k.declared }) {
		slices.Concat(evident, ks.matching((*key).followInTurn)).mention(notes)
		return nil
	}
	return evident.ask()
}

// checkUntimed notes a column of a few labels, where no times can show what it means.
func (ks keys) checkUntimed(notes *input.Notes) {
	ks.matching(func(k *key) bool {
		isLabel := k.column.Kind == cell.Text || k.column.Has(heading.Label)
		return isLabel && k.recur() && len(k.groups) <= input.MaxListed
	}).mention(notes)
}

// checkTimed asks about rows whose times show several series.
func (ks keys) checkTimed(notes *input.Notes, sp slots.Spacing, rows int) error {
	const fewRepeats = 0.05 // as a change of summer time, or a poller's retries, may cause
	repeats := int(sp.Repeated * float64(rows))
	concurrent := ks.matching((*key).areConcurrent)
	sharing := ks.matching(func(k *key) bool { return k.shareTimes(repeats) })
	switch {
	case len(concurrent) > 0 && (!sp.Even || sp.Repeated > fewRepeats):
		return concurrent[:1].ask()
	case len(sharing) > 0:
		return sharing[:1].ask()
	case len(concurrent) > 0 && concurrent[0].column.Kind == cell.Text:
		// Series that take turns evenly cannot be told from one series with labels that
		// recur, such as the types of video's frames.
		concurrent.mention(notes)
	case sp.Regular && sp.Steady && sp.Repeated >= manyRepeats:
		// Each time has as many rows, and no one column accounts for them all.
		partial := ks.matching(func(k *key) bool { return k.areAtEveryTime(rows - repeats) })
		return partial[:min(1, len(partial))].ask()
	}
	return nil
}

// mention notes the first of the keys, if there is one.
func (ks keys) mention(notes *input.Notes) {
	if len(ks) > 0 {
		c, values := ks[0].column, ks[0].values
		notes.Add("Took all rows as one trace, whatever column %s has (%s); %s keeps one value's.",
			c.Label(), input.ListQuoted(values), whereChoice(c, ks[0].busiest()))
	}
}

// ask returns nil if there are no keys. Its choices are the values of the first.
func (ks keys) ask() error {
	const maxNamed = 4
	if len(ks) == 0 {
		return nil
	}
	var columns, examples []string
	for _, k := range ks[:min(maxNamed, len(ks))] {
		columns = append(columns, fmt.Sprintf("column %s (%s)", k.column.Label(), input.ListQuoted(k.values)))
		examples = append(examples, whereChoice(k.column, k.busiest()).String())
	}
	var choices []input.Choice
	for _, value := range slices.Concat(ks[0].values, []string{anyValue}) {
		choices = append(choices, whereChoice(ks[0].column, value))
	}
	choices[len(choices)-1].Meaning = "to add them all up"
	remedy := fmt.Sprintf("keep one, as with %s, or add up a column's with %s",
		strings.Join(examples, " "), whereChoice(ks[len(columns)-1].column, anyValue))
	return input.AskWith("the file holds several series, by "+strings.Join(columns, " and "), remedy, choices)
}

// maxGroups is how many values of a column are followed. The times cannot show one
// with more to be a key.
const maxGroups = 1024

// group sums up the rows that share a value.
type group struct {
	value         string
	rows, repeats int // the repeats have the time of the group's row before
	even          int // how many intervals were about as long as the one before

	first, last, previous int64   // times, in nanoseconds
	interval, step        float64 // the latest interval, and the latest that was even
	peak                  float64 // the most work in a row
}

func (k *key) observe(cells []string, row slots.Record) {
	if k.overflow() {
		return
	}
	value := k.column.Whole(cells)
	if k.latest == nil || k.latest.value != value {
		k.latest, k.changes = k.byValue[value], k.changes+1
	}
	if k.latest == nil {
		k.latest = &group{value: strings.Clone(value), first: row.Time, last: row.Time}
		k.groups, k.values, k.byValue[k.latest.value] = append(k.groups, k.latest), append(k.values, k.latest.value), k.latest
	}
	g := k.latest
	if row.Value > g.peak {
		g.peak = row.Value
	}
	switch interval := math.Abs(float64(row.Time - g.previous)); {
	case g.rows == 0:
	case interval == 0:
		g.repeats++
	default:
		if slots.IsNear(interval, g.interval) {
			g.even, g.step = g.even+1, interval
		}
		g.interval = interval
	}
	g.rows, g.previous, g.first, g.last = g.rows+1, row.Time, min(g.first, row.Time), max(g.last, row.Time)
}

func (k *key) overflow() bool { return len(k.groups) > maxGroups }

// busiest returns the value in the row with the most work.
func (k *key) busiest() string {
	return slices.MaxFunc(k.groups, func(a, b *group) int { return cmp.Compare(a.peak, b.peak) }).value
}

// recur reports whether two values or more recur, and values are on most rows.
// Remarks on a few rows are no series.
func (k *key) recur() bool {
	var recurring, labelled, rows int
	signed := k.byValue["+"] != nil // then a "-" is an event, and not a missing value
	for _, g := range k.groups {
		rows += g.rows
		if g.rows > 1 && (!cell.IsMissing(g.value) || signed && g.value == "-") {
			recurring, labelled = recurring+1, labelled+g.rows
		}
	}
	return recurring > 1 && 2*labelled > rows
}

// followInTurn reports whether each value has one block of rows, and the times start again for the second.
func (k *key) followInTurn() bool {
	return k.recur() && k.changes == len(k.groups) && k.groups[1].first < k.groups[0].last
}

// areConcurrent reports whether the two largest groups are each evenly spaced, by the
// same step, and between them have more rows than their span has steps.
func (k *key) areConcurrent() bool {
	const minOverlap = 1.2
	a, b, ok := k.largestEvenPair()
	if !ok {
		return false
	}
	steps := float64(max(a.last, b.last)-min(a.first, b.first))/a.step + 1
	return slots.IsNear(a.step, b.step) && float64(a.rows+b.rows) > minOverlap*steps
}

// shareTimes reports whether the file's repeated times, of which there are so many,
// come from a second series that is shorter or slower than the first.
func (k *key) shareTimes(repeats int) bool {
	a, b, ok := k.largestEvenPair()
	return ok && a.repeats+b.repeats == 0 && cell.IsMost(repeats, b.rows) && b.first < a.last && a.first < b.last
}

// largestEvenPair returns the two groups with the most rows, if each is evenly spaced.
func (k *key) largestEvenPair() (a, b *group, ok bool) {
	if k.overflow() || len(k.groups) < 2 {
		return nil, nil, false
	}
	largest := slices.SortedFunc(slices.Values(k.groups), func(a, b *group) int { return cmp.Compare(b.rows, a.rows) })
	isEven := func(g *group) bool { return g.even > 0 && cell.IsMost(g.even, g.rows-2) }
	return largest[0], largest[1], isEven(largest[0]) && isEven(largest[1])
}

// areAtEveryTime reports whether two groups or more have a row at most of so many times.
func (k *key) areAtEveryTime(times int) bool {
	isAbsent := func(g *group) bool { return !cell.IsMost(g.rows-g.repeats, times) }
	return k.recur() && !k.overflow() && len(slices.DeleteFunc(slices.Clone(k.groups), isAbsent)) > 1
}
