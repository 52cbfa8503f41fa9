package report

import "github.com/burstlab/burstlab/sim"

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
	return table
}
