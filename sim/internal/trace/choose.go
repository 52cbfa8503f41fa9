package trace

import (
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// selection is the columns that a trace is read from.
type selection struct {
	values *column // nil for arrivals, which count 1 each
	times  *column // nil if there are none
	extent *column // the durations or the ends of flows; nil if there are none
}

// choose takes the columns from the options, and guesses those that they leave open.
func (t *table) choose(where *filter, opts Options) (chosen selection, err error) {
	if opts.Column != "" {
		chosen.values, err = t.findData("--column", opts.Column)
		if err != nil {
			return chosen, err
		}
	}
	if opts.Kind == kindArrivals {
		return t.chooseArrivals(chosen.values, opts)
	}
	guess := t.guessTimes(chosen.values)
	chosen.times, err = t.chooseTimes(guess, opts)
	if err != nil {
		return chosen, err
	}
	chosen.extent, err = t.chooseExtent(chosen, opts)
	if err != nil {
		return chosen, err
	}
	if chosen.values == nil {
		chosen.values, err = t.guessValues(func(c *column) bool {
			return c == chosen.times || c == chosen.extent || c == guess && chosen.times == nil || where.names(c)
		})
	} else if chosen.values == chosen.times || chosen.values.kind != numberCell {
		err = input.Errorf("--column %s holds the times: choose another of %s, or count the times with --kind arrivals", input.Quote(opts.Column), listColumns(t.columns))
	}
	return chosen, err
}

func (t *table) chooseTimes(guess *column, opts Options) (*column, error) {
	switch opts.TimeColumn {
	case "":
		return guess, nil
	case "none":
		return nil, nil
	}
	return t.findData("--time-column", opts.TimeColumn)
}

// chooseArrivals finds the times, which may be the only numbers or be given by --column.
func (t *table) chooseArrivals(named *column, opts Options) (selection, error) {
	guess := t.guessTimes(nil)
	if numeric := t.numeric(); guess == nil && named == nil && len(numeric) == 1 {
		guess = numeric[0]
	} else if guess == nil || named != nil && named.namesTime() {
		guess = named
	}
	times, err := t.chooseTimes(guess, opts)
	if err == nil && times == nil {
		err = input.Errorf("--kind arrivals needs their times: choose one of %s with --time-column", listColumns(t.columns))
	}
	return selection{times: times}, err
}

// numeric returns the columns of numbers that may be measurements.
func (t *table) numeric() []*column {
	return slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool { return c.kind != numberCell || c.role >= source.Label })
}

// countsRows reports whether a column only numbers the rows.
func (t *table) countsRows(c *column) bool { return countsRows(numbersIn(c.cells, t.mark)) }

func (t *table) isOrdered(c *column) bool { return inOrder(numbersIn(c.cells, t.mark)) }

var valueWords = newVocabulary("value")

func (t *table) guessValues(taken func(*column) bool) (*column, error) {
	candidates := slices.DeleteFunc(t.numeric(), func(c *column) bool {
		return taken(c) || c.ranged || c.namesOnlyTime() && t.isOrdered(c) || c.namesArrivals()
	})
	if len(candidates) == 0 {
		return nil, t.refuseValues()
	}
	all := candidates
	// Narrow the choice by each sign in turn, so long as one column is left.
	for _, likely := range []func(*column) bool{
		func(c *column) bool { return c.role == source.Values },
		func(c *column) bool { return !t.countsRows(c) && !c.namesTime() && !c.namesKey() },
		(*column).namesWork,
	} {
		if fewer := slices.DeleteFunc(slices.Clone(candidates), func(c *column) bool { return !likely(c) }); len(fewer) > 0 {
			candidates = fewer
		}
	}
	if len(all) > maxListed { // the likely ones must be among those that are named
		all = slices.Concat(candidates, slices.DeleteFunc(slices.Clone(all), func(c *column) bool { return slices.Contains(candidates, c) }))
	}
	if len(candidates) > 1 {
		return nil, input.Errorf("%s has several columns of numbers: choose one of %s with --column", t.position(t.rows[0]), listColumns(all))
	}
	if empty := t.first(func(c *column) bool { return c.kind == emptyCell && c.namesWork() }); empty != nil && !candidates[0].namesWork() {
		return nil, input.Errorf("column %s has no values in its first rows: choose one of %s with --column", empty.label(), listColumns(all))
	}
	return candidates[0], nil
}

func (c *column) namesWork() bool {
	return c.hasWord(lengthWords) || c.hasWord(valueWords) || parseValueUnit(c.name).isTraffic() || parseStatedUnit(c.unit).isTraffic()
}

// refuseValues says why no column would do, by a cell that starts as a number does.
func (t *table) refuseValues() error {
	row := t.rows[0]
	const arrivals = "if each row is an arrival, count them with --kind arrivals"
	if c := t.first(func(c *column) bool { return c.kind == textCell && c.cells[0] != "" && isDigit(c.cells[0][0]) }); c != nil {
		if _, err := t.mark.Parse(c.cells[0]); err != nil {
			return input.Errorf("no column holds values; on %s, %v; %s", t.position(row), err, arrivals)
		}
	}
	return input.Errorf("no column holds values besides the times, as on %s: %s: %s", t.position(row), input.Quote(t.text(row)), arrivals)
}
