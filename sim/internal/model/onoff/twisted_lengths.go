package onoff

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// Under a twist with r slots left, a period has the length i < r with the weight
// ends[i]·after[r−i]. That is another law for every r, too many to tabulate. But
// after[r] is close to an exponential in r. With that exponential moved into the
// first factor, the second is nearly constant. So a length is proposed by the first
// factor, from one table, and accepted in proportion to the second.

// twistedLengths draws the lengths of one kind of period under a twist.
type twistedLengths struct {
	branches
	after []float64 // the other state's totals

	proposals []proposal // by a number of slots

	// guide[c] is the least length whose running sum reaches cell c, after Chen and Asau.
	guide        []uint16
	cellsPerUnit float64
}

// proposal is one row of the table.
type proposal struct {
	cumulative float64 // the running sum of the first factor, up to this length
	accept     float64 // the second factor, if the period leaves so many slots

	// With so many slots left: the largest second factor that a period can leave, and
	// the weight of lasting through them all, on the scale of the running sum.
	ceiling, stay float64
}

func newTwistedLengths(b branches, after []float64) *twistedLengths {
	const (
		minCells   = 1024   // so that most cells hold one length
		leastTotal = 1e-100 // keeps the factors in range where a total underflows
	)
	last := len(after) - 1
	l := &twistedLengths{branches: b, after: after, proposals: make([]proposal, last+1), guide: make([]uint16, minCells+last/2)}
	ratio, factor := math.Pow(max(after[last], leastTotal), -1/float64(last)), 1.0
	for i := 1; i <= last; i++ {
		factor *= ratio
		previous := l.proposals[i-1]
		ceiling := max(previous.ceiling, previous.accept, leastTotal)
		l.proposals[i] = proposal{
			cumulative: previous.cumulative + b.ends[i]*factor, accept: after[i] * factor,
			ceiling: ceiling, stay: b.stays[i] * factor / ceiling,
		}
	}
	l.cellsPerUnit = float64(len(l.guide)-1) / max(l.proposals[last].cumulative, leastTotal)
	length := 1
	for c := range l.guide {
		for length < last && int(l.proposals[length].cumulative*l.cellsPerUnit) < c {
			length++
		}
		l.guide[c] = uint16(length)
	}
	return l
}

// weight returns that of a length, with so many slots left.
func (l *twistedLengths) weight(length, left int64) float64 {
	return l.ends[length] * l.after[left-length]
}

// place draws count lengths of shortest or more, with so many slots left, and counts
// each in ends[length]. If mayStay, a period may also last through all the slots:
// place returns the number that do.
func (l *twistedLengths) place(rng *random.Stream, ends []int64, count, shortest, left int64, mayStay bool) (staying int64) {
	// Under a very strong twist few proposals are accepted, and a plain sum is the quicker.
	const maxRejections = 8
	rows, guide, cellsPerUnit := l.proposals[:left+1], l.guide, l.cellsPerUnit
	bottom, top, ceiling := rows[shortest-1].cumulative, rows[left-1].cumulative, rows[left].ceiling
	width := top - bottom
	if mayStay {
		width += rows[left].stay
	}
	for rejections := 0; count > 0; {
		if rejections == maxRejections || width <= minWidth*top {
			length := l.drawBySum(rng, shortest, left, mayStay)
			if length == left {
				staying++
			} else {
				ends[length]++
			}
			count, rejections = count-1, 0
			continue
		}
		// One random word gives 40 bits to the proposal, and 24 to its acceptance.
		word := rng.Uint64()
		u, v := bottom+(float64(word>>24)+0.5)*0x1p-40*width, float64(word&(1<<24-1))*0x1p-24
		if u >= top && mayStay {
			count, staying, rejections = count-1, staying+1, 0
			continue
		}
		if u > top { // by rounding
			u = top
		}
		length := int64(guide[int(u*cellsPerUnit)])
		for rows[length].cumulative < u {
			length++
		}
		if v*ceiling < rows[left-length].accept && length >= shortest {
			ends[length]++
			count, rejections = count-1, 0
		} else {
			rejections++
		}
	}
	return staying
}

// minWidth is the least part of the running sum that rounding leaves fit to draw from.
const minWidth = 1e-6

// drawBySum draws one length by adding up the weights. It returns left for a period that stays.
func (l *twistedLengths) drawBySum(rng *random.Stream, shortest, left int64, mayStay bool) int64 {
	total, longest := l.totals[left], left
	if !mayStay {
		total, longest = total-l.stays[left], left-1
	}
	for length := range shortest {
		total -= l.weight(length, left)
	}
	u := rng.Float64() * total
	for length := shortest; length < longest; length++ {
		u -= l.weight(length, left)
		if u < 0 {
			return length
		}
	}
	return longest
}

// twistTables is a twist with what is needed to draw under it. A state has either
// chances, if it is memoryless, or lengths.
type twistTables struct {
	*twist
	chances                       [states][]random.Chance // that a period ends, by the slots left after this one
	wholeLengths, residualLengths [states]*twistedLengths
}

func (m *Model) newTwistTables(t *twist) *twistTables {
	tables := &twistTables{twist: t}
	for s, p := range m.periods() {
		if !p.memoryless() {
			after := t.whole[other(s)].totals
			tables.wholeLengths[s] = newTwistedLengths(t.whole[s], after)
			tables.residualLengths[s] = newTwistedLengths(t.residual[s], after)
			continue
		}
		tables.chances[s] = make([]random.Chance, t.to)
		tables.chances[s][0] = p.plainChance[0]
		for left := int64(1); left < t.to; left++ {
			tables.chances[s][left] = random.NewChance(t.hazard(s, p.whole.hazards[0], left))
		}
	}
	return tables
}
