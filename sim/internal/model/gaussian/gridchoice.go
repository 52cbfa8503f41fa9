package gaussian

import "math"

const (
	// maxAlwaysUnstrided is the number of slots that is too cheap to be worth a stride.
	maxAlwaysUnstrided = 2048

	// strideShare is the part of the precision that the error of the stride
	// correction may take, where a grid within the budget allows it.
	strideShare = 0.25

	// maxGradedPoints keeps the Cholesky factorisation to some tens of milliseconds.
	maxGradedPoints = 768

	// A dearer grid is taken only if it cuts the deficit to this share or less.
	worthwhileDeficit = 0.8

	// negligibleDeficit is too small to correct.
	negligibleDeficit = 1e-9
)

// gridLimits are the numbers of points that an estimator can afford on an even grid.
type gridLimits struct {
	strided   int // with a stride above 1
	finite    int // to simulate every slot of a finite horizon
	unstrided int // to simulate every slot when no stride is accurate enough
}

var (
	circulantLimits = gridLimits{strided: 1 << 14, finite: 1 << 15, unstrided: 1 << 16}
	hoskingLimits   = gridLimits{strided: 1 << 11, finite: 1 << 12, unstrided: 1 << 12}
)

// gridSizes are the grids to choose from, cheapest first.
var gridSizes = []struct {
	points int
	graded bool
}{
	{256, true}, {1 << 11, false}, {1 << 12, false}, {512, true}, {1 << 13, false}, {1 << 14, false}, {maxGradedPoints, true},
}

// assessedGrid is a grid with a prediction of the crossings that it misses.
type assessedGrid struct {
	grid
	deficit float64 // how far log P falls for the crossings between points
	further float64 // how much further it falls at twice the stride
}

func (b *barrier) assessGrid(g grid, p profile) assessedGrid {
	fine, coarse := b.deficits(g, p)
	// No grid can miss more than the bounds leave open.
	deficit := min(fine, p.logUpper()-b.logLower())
	if deficit < negligibleDeficit || coarse <= fine {
		return assessedGrid{grid: g}
	}
	return assessedGrid{g, deficit, (coarse - fine) * deficit / fine}
}

// chooseGrid returns the cheapest grid whose correction is small enough to
// trust at this precision, or failing that the one that needs the least.
func (b *barrier) chooseGrid(p profile, limits gridLimits, precision float64) assessedGrid {
	last := p.last()
	if last <= maxAlwaysUnstrided || !b.steady && last <= float64(limits.finite) {
		return assessedGrid{grid: evenGrid(1, int(last))}
	}
	best, tolerated := assessedGrid{deficit: math.Inf(1)}, strideShare*precision/b.correctionError
	for _, size := range gridSizes {
		var g grid
		switch stride := math.Ceil(last / float64(size.points)); {
		case size.graded:
			g = gradedGrid(p, size.points)
		case size.points > limits.strided || stride > 1 && b.alternates():
			continue
		case !b.steady && last+stride > b.last:
			// An even grid would not end on the horizon.
			continue
		default:
			g = evenGrid(stride, int(math.Ceil(last/stride)))
		}
		if assessed := b.assessGrid(g, p); assessed.deficit < worthwhileDeficit*best.deficit || best.slots == nil {
			best = assessed
		}
		if best.deficit <= tolerated {
			break
		}
	}
	if (best.deficit > 2*tolerated || b.alternates()) && last <= float64(limits.unstrided) {
		return assessedGrid{grid: evenGrid(1, int(last))}
	}
	if b.alternates() {
		best.include(b.kStar)
	}
	return best
}
