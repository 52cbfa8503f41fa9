package trace

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// The words in the names of columns of times.
var (
	timeWords = newVocabulary("time times timestamp timestamps tstamp stamp date datetime epoch unixtime ts t clock stime starttime simtime " +
		"zeit uhrzeit zeitstempel datum temps heure horodatage fecha hora tiempo tijd")
	startWords  = newVocabulary("start istart begin first elapsed arrival arrived when uptime")
	stepWords   = newVocabulary("interval period tick ticks") // which may only number the rows
	offsetWords = newVocabulary("offset rel relative")        // which are times if they have a unit of time
	endWords    = newVocabulary("end iend stop last finish te ltime etime endtime")

	gapWords          = newVocabulary("delta gap gaps dt diff")
	interarrivalWords = newVocabulary("interarrival interarrivals inter iat ipd ipg timedelta deltatime tdiff")
	previousWords     = newVocabulary("previous prev since")

	// fillerWords say nothing of what a column holds.
	fillerWords = newVocabulary("frame packet pkt flow interval captured displayed seen switched at in of from utc local " +
		"ns nsec us usec ms msec millis milliseconds s sec secs second seconds min minutes")
)

func (c *column) namesTime() bool {
	return c.hasWord(timeWords) || parseUnit(c.name).Dimension == input.Duration && len(c.name) > 1
}

// namesOnlyTime reports whether the name is one for times and can be nothing else.
func (c *column) namesOnlyTime() bool {
	return c.namesTime() && len(c.words) == 1 || (c.namesTime() || c.hasWord(startWords)) && c.hasOnlyWords(timeWords, startWords, fillerWords)
}

// namesGaps reports whether the name is one for the time since the row before.
func (c *column) namesGaps() bool {
	return (c.hasWord(gapWords) || c.hasWord(interarrivalWords) || c.hasWord(previousWords) && c.hasWord(timeWords)) &&
		c.hasOnlyWords(gapWords, interarrivalWords, previousWords, timeWords, startWords, endWords, fillerWords) &&
		(!slices.Contains(c.words, "since") || !c.hasWord(startWords) && !slices.Contains(c.words, "epoch"))
}

// namesArrivals reports whether the name is one for the times of arrivals, which cannot be work.
func (c *column) namesArrivals() bool {
	return c.namesGaps() && (c.hasWord(interarrivalWords) || c.hasWord(timeWords)) ||
		slices.Contains(c.words, "arrival") && c.hasWord(timeWords)
}

func (c *column) namesEnd() bool {
	return c.hasWord(endWords) && c.hasOnlyWords(endWords, timeWords, flowWords, fillerWords)
}

// guessTimes returns the column that is most likely to hold times, or nil.
func (t *table) guessTimes(values *column) *column {
	numeric := t.numeric()
	free := func(c *column) bool { return c != values && len(numeric) > 1 && slices.Contains(numeric, c) }
	ordered := func(c *column) bool { return free(c) && !c.namesGaps() && t.isOrdered(c) }
	epoch := func(c *column) bool { return free(c) && isRecent(numbersIn(c.cells, t.mark)) }
	// The signs of a column of times, the surest first.
	for _, holdsTimes := range []func(*column) bool{
		func(c *column) bool { return c.role == source.Times && c.kind.isData() },
		func(c *column) bool { return c.ranged && c.kind >= dateCell },
		func(c *column) bool { return c.kind == dateCell && !c.namesEnd() && c.varies() },
		func(c *column) bool { return c.kind == dateCell },
		func(c *column) bool { return c.kind == clockCell && !c.hasWord(durationWords) && !t.followsTimes(c) },
		func(c *column) bool { return c.ranged },
		func(c *column) bool { return c.namesTime() && !c.namesEnd() && (ordered(c) || epoch(c)) },
		func(c *column) bool {
			return c.hasWord(startWords) && (ordered(c) || epoch(c) && c.hasOnlyWords(startWords, fillerWords))
		},
		func(c *column) bool { return c.namesTime() && ordered(c) },
		func(c *column) bool { return free(c) && c.namesTime() && len(c.words) == 1 },
		func(c *column) bool { return epoch(c) && t.isOrdered(c) && (c.name == "" || c == numeric[0]) },
		func(c *column) bool {
			return free(c) && c.hasWord(startWords) && c.hasOnlyWords(startWords, timeWords, fillerWords) && t.hasExtent()
		},
		func(c *column) bool { return free(c) && c.namesGaps() && (c.namesArrivals() || t.hasLengths()) },
		func(c *column) bool { return c.hasWord(stepWords) && ordered(c) && !t.countsRows(c) },
		func(c *column) bool { _, isCompact := parseCompact(c.example()); return isCompact && ordered(c) },
		func(c *column) bool {
			return ordered(c) && c == numeric[0] && timeUnitOf(c, "") > 0 && c.hasOnlyWords(offsetWords, fillerWords)
		},
		func(c *column) bool {
			return len(c.words) == 0 && ordered(c) && !t.countsRows(c) && (c == numeric[0] || len(numeric) == 2 && !ordered(numeric[0]))
		},
	} {
		if c := t.first(holdsTimes); c != nil {
			return c
		}
	}
	return nil
}

// followsTimes reports whether a column of dates since 1970 comes before c, which is
// then more likely a duration than the time of day.
func (t *table) followsTimes(c *column) bool {
	return slices.ContainsFunc(t.columns[:c.index], func(before *column) bool {
		return before.kind == numberCell && before.namesTime() && isRecent(numbersIn(before.cells, t.mark))
	})
}

func (t *table) hasLengths() bool {
	return t.first(func(c *column) bool { return c.hasWord(lengthWords) || parseValueUnit(c.name).isTraffic() }) != nil
}

func (t *table) hasExtent() bool {
	return t.first(func(c *column) bool { return c.namesEnd() || c.namesDuration() }) != nil
}

// stampLike matches text that has part of a date or of a time of day in it, or a
// time since 1970.
var stampLike = regexp.MustCompile(`\d[:h时時]\d\d|(19|20)\d\d[-./_年W]|\d\d?[-/]\d\d?[-/]\d\d|^\d\d?[-/]\d\d?$|\pL{3}\.? (19|20)\d\d|` +
	`\d{6}[-T_ ]\d{4}|(^|[ T_])\d\d?\.\d\d\.\d\d($|[ ,])|\b1\d{9}(\d{3})?\b`)

// checkUnusedTimes makes sure that no column of times is dropped unseen, where the
// rows have no times or only dates. It refuses one that is named as times but is not
// understood, and returns a note on one that only looks like them.
func (t *table) checkUnusedTimes(chosen selection, r *timeReader, opts Options) (note string, err error) {
	if opts.TimeColumn != "" || r != nil && !r.hasDatesOnly() {
		return "", nil
	}
	for _, c := range t.columns {
		cell := c.example()
		switch {
		case c == chosen.values || c == chosen.times || c.role >= source.Label || countDigits(cell) == 0:
		case c.kind == textCell && c.namesTime():
			return "", input.Errorf("column %s has times such as %s, which are not understood: write them as in 2024-03-13 10:00:00, or use --time-column none with --slot",
				c.label(), input.Quote(cell))
		case note != "" || r != nil:
		case c.kind == textCell && stampLike.MatchString(cell):
			note = fmt.Sprintf("Column %s may hold times, but %s is not understood, so each row was taken as a slot; --slot gives its length.", c.label(), input.Quote(cell))
		case c.kind == numberCell && (c.namesTime() || c.namesGaps() || c.hasWord(stepWords) || t.isOrdered(c) && !t.countsRows(c)):
			note = fmt.Sprintf("Column %s may hold times, but each row was taken as a slot; --time-column %d uses it.", c.label(), c.index+1)
		}
	}
	return note, nil
}
