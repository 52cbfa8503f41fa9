package gaussian

import "math"

const (
	// alwaysWhole is the number of slots that is too cheap to be worth a stride.
	alwaysWhole = 2048

	// strideShare is the part of the precision that the error of the stride
	// correction may take, where a grid within the budget allows it.
	strideShare = 0.25

	mostGraded = 768
)

// budget is the number of points that an estimator can afford on an even grid.
type budget struct {
	strided int
	finite  int // to simulate every slot of a finite horizon
	utmost  int // to simulate every slot when no stride is accurate enough
}

var (
	circulantBudget = budget{strided: 1 << 14, finite: 1 << 15, utmost: 1 << 16}
	hoskingBudget   = budget{strided: 1 << 11, finite: 1 << 12, utmost: 1 << 12}
)

// gridSizes are the grids to choose from, cheapest first.
var gridSizes = []struct {
	points int
	graded bool
}{
	{256, true}, {1 << 11, false}, {1 << 12, false}, {512, true}, {1 << 13, false}, {1 << 14, false}, {mostGraded, true},
}

// layout is a grid with what it is predicted to miss.
type layout struct {
	grid
	loss    float64 // in log P
	further float64 // the further loss at twice the stride
}

func (b *barrier) newLayout(g grid, p profile) layout {
	fine, coarse := b.losses(g, p)
	// No grid can miss more than the bounds leave open.
	loss := min(fine, p.logUpper()-b.logLower())
	if loss < 1e-9 || coarse <= fine {
		return layout{grid: g}
	}
	return layout{g, loss, (coarse - fine) * loss / fine}
}

// chooseLayout returns the cheapest grid whose correction is small enough to
// trust at this precision, or failing that the one that needs the least.
func (b *barrier) chooseLayout(p profile, afford budget, precision float64) layout {
	last := p.last()
	if last <= alwaysWhole || !b.steady && last <= float64(afford.finite) {
		return layout{grid: evenGrid(1, int(last))}
	}
	best, tolerated := layout{loss: math.Inf(1)}, strideShare*precision/b.correctionError()
	for _, size := range gridSizes {
		var g grid
		switch stride := math.Ceil(last / float64(size.points)); {
		case size.graded:
			g = gradedGrid(p, size.points)
		case size.points > afford.strided || stride > 1 && b.zigzags():
			continue
		case !b.steady && last+stride > b.last:
			// An even grid would not end on the horizon.
			continue
		default:
			g = evenGrid(stride, int(math.Ceil(last/stride)))
		}
		// A dearer grid must earn its cost.
		if l := b.newLayout(g, p); l.loss < 0.8*best.loss || best.slots == nil {
			best = l
		}
		if best.loss <= tolerated {
			break
		}
	}
	if (best.loss > 2*tolerated || b.zigzags()) && last <= float64(afford.utmost) {
		return layout{grid: evenGrid(1, int(last))}
	}
	if b.zigzags() {
		best.include(b.kStar)
	}
	return best
}
