package trace

// Which column holds the values, the times and the durations is decided here, and for
// each role in the same way. A flag settles it. Otherwise the candidates are the columns
// that show the surest sign of the role that any column shows. One candidate is taken.
// Several are narrowed by the role's preferences, and if those that remain would give
// different readings, they are a question.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
	"github.com/burstlab/burstlab/sim/internal/trace/heading"
	"github.com/burstlab/burstlab/sim/internal/trace/slots"
	"github.com/burstlab/burstlab/sim/internal/trace/table"
)

// sign is evidence that a column has a role.
type sign struct {
	shown   string // completes "columns of" or "a column of"
	shownBy func(*table.Column) bool
}

// role is how the column for one flag is found.
type role struct {
	flag, noun  string
	signs       []sign // the surest first
	preferences []sign

	// better returns the one to take of two columns that give the same reading, or nil if they do not.
	better func(a, b *table.Column) *table.Column
}

// decision gives the columns of a table their roles.
type decision struct {
	*reading
	values *table.Column // nil for arrivals
	times  *table.Column // nil if there are none
	extent *table.Column // how long each row lasts, or when it ends; nil if none says
	taken  []*table.Column
}

func (r *reading) decideRoles() (d *decision, err error) {
	d, opts := &decision{reading: r}, r.opts
	if opts.Column != "" && opts.Kind != kindArrivals {
		d.values, err = d.decide(d.valueRole(), opts.Column)
	}
	if err == nil {
		err = d.decideTimes()
	}
	if err == nil && d.times != nil && (opts.Kind == "" || opts.Kind == kindFlows) {
		d.extent, err = d.decide(d.extentRole(), opts.DurationColumn)
	}
	if err == nil {
		err = d.checkKind()
	}
	if err == nil && opts.Kind != kindArrivals {
		err = d.decideValues()
	}
	return d, err
}

// decide returns the column for a role, or nil if there is none. named is the value of its flag.
func (d *decision) decide(r role, named string) (*table.Column, error) {
	if named != "" {
		c, err := d.table.Find(r.flag, named)
		if err == nil && !c.Kind.IsData() {
			err = input.Errorf("--%s %s holds no numbers or times: %s has %s there",
				r.flag, input.Quote(named), d.table.Position(d.table.Sample[0]), input.Quote(c.Cells[0]))
		}
		d.taken = append(d.taken, c)
		return c, err
	}
	candidates, evidence := d.candidates(r)
	if len(candidates) == 0 {
		return nil, nil
	}
	chosen := r.reconcile(candidates)
	for _, preference := range r.preferences {
		preferred := slices.DeleteFunc(slices.Clone(candidates), func(c *table.Column) bool { return !preference.shownBy(c) })
		if chosen == nil && len(preferred) > 0 && r.reconcile(preferred) != nil {
			chosen = r.reconcile(preferred)
			d.Notes.Add("Of several columns that could hold the %s, took %s, a column of %s; --%s takes another.",
				r.noun, chosen.Label(), preference.shown, r.flag)
		}
	}
	if chosen == nil {
		problem := fmt.Sprintf("several columns of %s could hold the %s", evidence, r.noun)
		lessLikely := d.table.All(func(c *table.Column) bool {
			return d.isFree(c) && !slices.Contains(candidates, c) && slices.ContainsFunc(r.signs, func(s sign) bool { return s.shownBy(c) })
		})
		return nil, table.Ask(problem, r.flag, slices.Concat(candidates, lessLikely))
	}
	d.taken = append(d.taken, chosen)
	return chosen, nil
}

func (d *decision) isFree(c *table.Column) bool {
	return !slices.Contains(d.taken, c) && d.where.on(c) == nil
}

// candidates returns the columns that show the surest sign, and what that is.
func (d *decision) candidates(r role) ([]*table.Column, string) {
	for _, s := range r.signs {
		if found := d.table.All(func(c *table.Column) bool { return d.isFree(c) && s.shownBy(c) }); len(found) > 0 {
			return found, s.shown
		}
	}
	return nil, ""
}

// reconcile returns the best of columns that all give the same reading, or nil if they do not.
func (r role) reconcile(columns []*table.Column) *table.Column {
	best := columns[0]
	for _, c := range columns[1:] {
		if best == nil || r.better == nil {
			return nil
		}
		best = r.better(best, c)
	}
	return best
}

func (d *decision) decideTimes() (err error) {
	r, named := d.timeRole(), d.opts.TimeColumn
	candidates, _ := d.candidates(r)
	switch numeric := d.table.All((*table.Column).MayMeasure); {
	case named == "none":
		d.taken = append(d.taken, candidates[:min(1, len(candidates))]...) // it is no more likely to hold the values
		return nil
	case named != "" || d.opts.Kind != kindArrivals:
	case d.opts.Column != "": // arrivals have no values, so it may name their times
		if c, _ := d.table.Find("column", d.opts.Column); len(candidates) == 0 || c == nil || c.NamesTime() {
			named = d.opts.Column
		}
	case len(candidates) == 0 && len(numeric) == 1:
		named = numeric[0].Number()
	}
	d.times, err = d.decide(r, named)
	return err
}

// checkKind asks for a column that --kind needs.
func (d *decision) checkKind() error {
	others := d.table.All(func(c *table.Column) bool { return c.Kind.IsData() && d.isFree(c) })
	switch kind := d.opts.Kind; {
	case kind == "" || kind == kindSeries:
	case d.times == nil && len(others) == 0:
		return input.Errorf("--kind %s needs a time for each row, and the file has none: leave it out", kind)
	case d.times == nil:
		return table.Ask("--kind "+kind+" needs a time for each row", "time-column", others)
	case d.extent == nil && kind == kindFlows && !d.times.Ranged:
		return table.Ask("--kind flows needs the duration or the end of each", "duration-column", others)
	}
	return nil
}

func (d *decision) decideValues() (err error) {
	if d.values == nil {
		d.values, err = d.decide(d.valueRole(), "")
	}
	empty := d.table.First(func(c *table.Column) bool { return c.Kind == cell.Empty && namesWork(c) })
	switch opts := d.opts; {
	case d.values == nil:
		return cmp.Or(err, d.refuseValues())
	case d.values == d.times || d.values.Kind != cell.Number:
		return input.Ask(fmt.Sprintf("--column %s holds the times, so choose another", input.Quote(opts.Column)), arrivalsChoice)
	case opts.Column == "" && empty != nil && !namesWork(d.values):
		return table.Ask("column "+empty.Label()+" has no values in its first rows", "column", []*table.Column{empty, d.values})
	}
	return d.checkUnusedTimes()
}

var arrivalsChoice = input.Option("kind", kindArrivals, "if each row is an arrival to count")

// refuseValues says why no column would do, by a cell that starts as a number does.
func (d *decision) refuseValues() error {
	t, row := d.table, d.table.Sample[0]
	problem := fmt.Sprintf("no column holds values besides the times, as on %s, %s", t.Position(row), input.Quote(t.Text(row)))
	if c := t.First(func(c *table.Column) bool { return c.Kind == cell.Text && cell.StartsWithDigit(c.Cells[0]) }); c != nil {
		if _, err := t.Mark.Parse(c.Cells[0]); err != nil {
			problem = fmt.Sprintf("no column holds values; on %s, %v", t.Position(row), err)
		}
	}
	return input.Ask(problem, arrivalsChoice)
}

// checkUnusedTimes makes sure that no column of times is dropped unseen, where the
// rows have no times or only dates. It asks about one that is named as times but is not
// understood, and notes one that only looks like them.
func (d *decision) checkUnusedTimes() error {
	if d.opts.TimeColumn != "" || d.times != nil && (!d.times.HasDatesOnly() || clockBeside(d.table, d.times) != nil) {
		return nil
	}
	unused := func(wanted func(*table.Column) bool) *table.Column {
		return d.table.First(func(c *table.Column) bool {
			return d.isFree(c) && c.Role < table.Label && strings.ContainsAny(c.Example(), "0123456789") && wanted(c)
		})
	}
	named := unused(func(c *table.Column) bool { return c.Kind == cell.Text && c.NamesTime() })
	text := unused(func(c *table.Column) bool { return c.Kind == cell.Text && stampLike.MatchString(c.Example()) })
	numbers := unused(func(c *table.Column) bool {
		return c.Kind == cell.Number && (c.NamesTime() || c.NamesGaps() || c.Has(heading.Step) || isOrdered(c))
	})
	switch {
	case named != nil:
		return input.Ask(fmt.Sprintf("column %s has times such as %s, which are not understood as 2024-03-13 10:00:00 would be",
			named.Label(), input.Quote(named.Example())), slots.NoTimes)
	case d.times != nil:
	case text != nil:
		d.Notes.Add("Column %s may hold times, but %s is not understood, so each row was taken as a slot; --slot gives its length.",
			text.Label(), input.Quote(text.Example()))
	case numbers != nil:
		d.Notes.Add("Column %s may hold times, but each row was taken as a slot; --time-column %s uses it.",
			numbers.Label(), numbers.Number())
	}
	return nil
}
