package gaussian

import (
	"math"
	"slices"
	"sort"
)

// The density of a graded grid, in points for each factor of e in t, is sought
// between limits that are far beyond any that is of use.
const minDensity, maxDensity = 1e-3, 1e30

// grid is the increasing slots at which a path is simulated.
type grid struct {
	slots  []float64
	stride float64 // between all slots of an even grid; 0 on a graded one
}

func evenGrid(stride float64, points int) grid {
	g := grid{slots: make([]float64, points), stride: stride}
	for i := range g.slots {
		g.slots[i] = stride * float64(i+1)
	}
	return g
}

// gradedGrid places up to the given even number of points, with a density in
// log t that follows √p_t, and never closer than a slot. It ends at the
// profile's last slot.
func gradedGrid(p profile, points int) grid {
	peak := math.Inf(1)
	for _, bl := range p.blocks {
		peak = min(peak, max(bl.z, 0))
	}
	// The first block is the slots before the window, and gets one point.
	ends, wanted := []float64{p.blocks[0].last}, make([]float64, len(p.blocks)-1)
	for i, bl := range p.blocks[1:] {
		z := max(bl.z, 0)
		ends, wanted[i] = append(ends, bl.last), math.Exp(-(z-peak)*(z+peak)/4)*math.Log(bl.last/ends[i])
	}
	return spreadPoints(ends, wanted, points)
}

// spreadPoints places up to so many points from the first of the ends to the
// last. Their number between ends i and i + 1 is in proportion to wanted[i],
// except that they are never closer than a slot.
func spreadPoints(ends, wanted []float64, points int) grid {
	share := func(i int, density float64) float64 { return min(density*wanted[i], ends[i+1]-ends[i]) }
	fits := func(density float64) bool {
		total := 0.0
		for i := range wanted {
			total += share(i, density)
		}
		// Three points are kept for the two ends and for rounding.
		return total <= float64(points-3)
	}
	density := findBoundary(fits, minDensity, maxDensity)

	// Counting back from the last slot keeps the steps regular there, where a
	// short horizon has most of its chance of overflow.
	slots, untilNext := []float64{ends[len(ends)-1]}, 1.0
	for i := range slices.Backward(wanted) {
		count, width := share(i, density), ends[i+1]-ends[i]
		for ; untilNext <= count; untilNext++ {
			slots = append(slots, math.Round(ends[i+1]-width*untilNext/count))
		}
		untilNext -= count
	}
	slots = append(slots, ends[0])
	slices.Reverse(slots)
	slots = slices.Compact(slots)
	return grid{slots: slots[max(len(slots)-points, 0):]}
}

func (g grid) last() float64 { return g.slots[len(g.slots)-1] }

// step is the distance back to the point that is the given number before point i.
func (g grid) step(i, points int) float64 {
	if i < points {
		return g.slots[i]
	}
	return g.slots[i] - g.slots[i-points]
}

// index is that of the first point at or after a slot, or else the last.
func (g grid) index(slot float64) int {
	return min(sort.SearchFloat64s(g.slots, slot), len(g.slots)-1)
}

// include moves the next point back to a slot, unless that point is the last.
func (g grid) include(slot float64) {
	if i := g.index(slot); i < len(g.slots)-1 {
		g.slots[i] = slot
	}
}

// coarse says whether point i is among every second one, counted from the last.
func (g grid) coarse(i int) bool { return (len(g.slots)-i)%2 == 1 }
