package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// delayColumn is one column of a table of percentiles.
type delayColumn struct {
	heading string
	sim.DelayPercentiles
}

// delayTable has a row for each percentile. It is nil if no delay is known.
func delayTable(s sim.Scenario, columns ...delayColumn) [][]string {
	table := [][]string{{"delay"}, {"50%"}, {"90%"}, {"99%"}, {"99.9%"}, {"99.99%"}, {"worst"}}
	known := false
	for _, c := range columns {
		table[0] = append(table[0], c.heading)
		for i, slots := range []sim.Number{c.P50, c.P90, c.P99, c.P999, c.P9999, c.Max} {
			table[i+1] = append(table[i+1], showSlots(s, slots))
			known = known || slots.Exists()
		}
	}
	if !known {
		return nil
	}
	return slices.DeleteFunc(table, func(row []string) bool { return strings.Join(row[1:], "") == "" }) // a model has no worst delay
}

// LevelTable sets the delay of each level of priority beside the one that all would see
// first come, first served. It has a heading, and is nil for a sizing with no priorities.
func LevelTable(z sim.Sizing) [][]string {
	if len(z.Levels) == 0 {
		return nil
	}
	s := z.Solved
	delay := func(slots sim.Number) string { return cmp.Or(showSlots(s, slots), none) }
	table := [][]string{{"served", "delay", "if first-come"}}
	for i, level := range z.Levels {
		table = append(table, []string{strconv.Itoa(i+1) + ": " + level.Name, delay(level.Delay), delay(z.FirstComeDelay)})
	}
	return table
}

// DelayTable sets the model's percentiles of delay beside the trace's. It has a heading,
// and is nil unless the sizing is for the delay.
func DelayTable(z sim.Sizing) [][]string { return newSizingWords(z).delays() }
