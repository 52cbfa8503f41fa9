package trace

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// spacing describes the intervals between sorted records.
type spacing struct {
	step     float64 // the usual one, in nanoseconds; 0 if all times are equal
	regular  bool    // whether the others are mostly that, or multiples of it
	clocked  bool    // whether they are too even, or too long, to be those of paced packets
	repeated float64 // the share that are 0
}

// manyRepeats is a share of repeated times too large to be a fault in a series.
const manyRepeats = 0.2

func measureSpacing(rows *records) spacing {
	const sample = 1 << 16
	var intervals []float64
	examined := 0
	for i := 1; i < rows.count && len(intervals) < sample; i++ {
		examined++
		if interval := rows.at(i).time - rows.at(i-1).time; interval > 0 {
			intervals = append(intervals, float64(interval))
		}
	}
	n := float64(len(intervals))
	sp := spacing{repeated: (float64(examined) - n) / float64(max(1, examined))}
	if n == 0 {
		return sp
	}
	slices.Sort(intervals)
	median := intervals[(len(intervals)-1)/2]
	var sum, near, exact, multiples float64
	for _, interval := range intervals {
		steps := interval / median
		if math.Abs(steps-1) <= 0.25 {
			sum, near = sum+interval, near+1
		}
		if math.Abs(steps-1) <= 0.04 {
			exact++
		}
		if steps > 0.5 && math.Abs(steps-math.Round(steps)) <= 0.01 {
			multiples++
		}
	}
	// Packets with coarse timestamps fall on multiples too, but not of seconds.
	sp.regular = near >= 0.8*n || multiples >= 0.95*n && median >= second
	sp.clocked = sp.regular && (exact >= 0.8*n || median >= second)
	// A poller's jitter averages out, and what is left is rounded away.
	sp.step = sum / near
	if round, _ := strconv.ParseFloat(strconv.FormatFloat(sp.step, 'e', 1, 64), 64); math.Abs(sp.step/round-1) < 2e-3 {
		sp.step = round
	}
	return sp
}

// chooseKind tells a series from a list of packets. lengths says that the
// value column's name is one for a packet's length.
func chooseKind(ctx context.Context, rows *records, sp spacing, lengths bool) (string, error) {
	const remedy = "use --kind packets to add the rows into slots, or --kind series for a reading on each row"
	switch {
	case sp.clocked && sp.repeated < manyRepeats, rows.count == 1:
		return kindSeries, nil
	case lengths:
		return kindPackets, nil
	case sp.regular && sp.repeated >= manyRepeats || sp.step == 0:
		return "", input.Errorf("%.0f%% of the rows repeat a time: use --kind packets to add them up, --kind series to average them, or --time-column none",
			100*sp.repeated)
	}
	const largestPacket = 1 << 18
	constant := true
	for _, row := range rows.all(ctx) {
		v := row.value
		if v < 0 || v > largestPacket || v > math.Floor(v) {
			if sp.regular {
				return kindSeries, nil
			}
			return "", input.Errorf("the times are uneven, but %g is no packet length: %s", v, remedy)
		}
		constant = constant && v == rows.at(0).value
	}
	if !constant && (sp.regular || sp.step >= second) {
		return "", input.Errorf("the rows are about %s apart, but not evenly: %s", formatDuration(sp.step), remedy)
	}
	return kindPackets, nil
}
