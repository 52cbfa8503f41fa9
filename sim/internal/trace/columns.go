package trace

import (
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// find returns the column that a flag names or numbers.
func (t *table) find(flag, wanted string) (*column, error) {
	wanted = norm.NFC.String(strings.TrimSpace(wanted))
	number, _ := strconv.Atoi(wanted)
	for _, matches := range []func(*column) bool{
		func(c *column) bool { return c.name == wanted },
		func(c *column) bool { return strings.EqualFold(norm.NFC.String(c.name), wanted) },
		func(c *column) bool { return c.index == number-1 },
		func(c *column) bool {
			return strings.EqualFold(strings.TrimSpace(bracketed.ReplaceAllString(c.name, "")), wanted)
		},
	} {
		if c := t.first(matches); c != nil {
			if !c.kind.isData() {
				return nil, input.Errorf("%s %s holds no numbers or times: line %d has %s there", flag, input.Quote(wanted), t.rows[0].number, input.Quote(c.cells[0]))
			}
			return c, nil
		}
	}
	return nil, input.Errorf("%s %s is not in the file: its columns are %s", flag, input.Quote(wanted), list(t.columns))
}

// list names columns as --column takes them.
func list(columns []*column) string {
	const most = 8
	var names []string
	for _, c := range columns[:min(most, len(columns))] {
		name := strconv.Itoa(c.index + 1)
		if c.name != "" {
			name += " " + input.Quote(c.name)
		}
		names = append(names, name)
	}
	if len(columns) > most {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}

// chooseColumns returns the column of values, and that of times or nil.
func (t *table) chooseColumns(opts Options) (values, times *column, err error) {
	if opts.Column != "" {
		if values, err = t.find("--column", opts.Column); err != nil {
			return nil, nil, err
		}
	}
	guess := t.guessTimes(values)
	switch opts.TimeColumn {
	case "":
		times = guess
	case "none":
	default:
		if times, err = t.find("--time-column", opts.TimeColumn); err != nil {
			return nil, nil, err
		}
	}
	if values == nil {
		values, err = t.guessValues(func(c *column) bool { return c == times || c == guess && times == nil })
	} else if values == times || values.kind != numberCell {
		err = input.Errorf("--column %s holds the times: choose another of %s", input.Quote(opts.Column), list(t.columns))
	}
	return values, times, err
}

func (c *column) namesTime() bool {
	return c.hasWord("time", "times", "timestamp", "date", "datetime", "epoch", "ts", "t", "clock", "zeit", "temps") ||
		parseUnit(c.name).Dimension == input.Duration && len(c.name) > 1
}

func (c *column) namesLength() bool { return c.hasWord("length", "len", "size", "caplen") }

func (t *table) numeric() []*column {
	return slices.DeleteFunc(slices.Clone(t.columns), func(c *column) bool { return c.kind != numberCell })
}

func (t *table) guessTimes(values *column) *column {
	numeric := t.numeric()
	ordered := func(c *column) bool {
		return c != values && c.kind == numberCell && len(numeric) > 1 && inOrder(numbersIn(c.cells, t.mark))
	}
	// Seconds, or their thousandths or less, from 2001 to 2039.
	epoch := func(c *column) bool {
		at := numbersIn(c.cells, t.mark)[0]
		for at >= 1e11 {
			at /= 1000
		}
		return at >= 1e9 && at < 2.2e9
	}
	for _, holdsTimes := range []func(*column) bool{
		func(c *column) bool { return c.kind == dateCell },
		func(c *column) bool { return c.kind == clockCell },
		func(c *column) bool { return c.namesTime() && ordered(c) },
		func(c *column) bool {
			return c.namesTime() && c != values && c.kind == numberCell && len(numeric) > 1 && len(words(c.name)) == 1
		},
		func(c *column) bool { return ordered(c) && epoch(c) && (c.name == "" || c == numeric[0]) },
		func(c *column) bool {
			return c.name == "" && ordered(c) && !t.numbersRows(c) && (c == numeric[0] || len(numeric) == 2 && !ordered(numeric[0]))
		},
	} {
		if c := t.first(holdsTimes); c != nil {
			return c
		}
	}
	return nil
}

// numbersRows reports whether a column only counts the rows.
func (t *table) numbersRows(c *column) bool { return countsRows(numbersIn(c.cells, t.mark)) }

func (t *table) guessValues(taken func(*column) bool) (*column, error) {
	candidates := slices.DeleteFunc(t.numeric(), func(c *column) bool {
		return taken(c) || c.namesTime() && len(words(c.name)) == 1 && inOrder(numbersIn(c.cells, t.mark))
	})
	if len(candidates) == 0 {
		return nil, t.refuseValues()
	}
	all := list(candidates)
	// Narrow the choice by each sign in turn, so long as one column is left.
	for _, likely := range []func(*column) bool{
		func(c *column) bool { return !t.numbersRows(c) && !c.namesTime() },
		func(c *column) bool {
			return c.namesLength() || c.hasWord("value") || isTraffic(unitInName(c.name, isTraffic))
		},
	} {
		if fewer := slices.DeleteFunc(slices.Clone(candidates), func(c *column) bool { return !likely(c) }); len(fewer) > 0 {
			candidates = fewer
		}
	}
	if len(candidates) > 1 {
		return nil, input.Errorf("line %d has several columns of numbers: choose one of %s with --column", t.rows[0].number, all)
	}
	return candidates[0], nil
}

// refuseValues says why no column would do, by a cell that starts as a number does.
func (t *table) refuseValues() error {
	row := t.rows[0]
	if c := t.first(func(c *column) bool { return c.kind == textCell && c.cells[0] != "" && isDigit(c.cells[0][0]) }); c != nil {
		if _, err := t.mark.Parse(c.cells[0]); err != nil {
			return input.Errorf("no column holds values; on line %d, %v", row.number, err)
		}
	}
	return input.Errorf("no column holds values, as on line %d: %s: a table needs a column of numbers besides its times", row.number, input.Quote(row.text))
}
