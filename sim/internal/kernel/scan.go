package kernel

// The passes of the copula's scan estimator over a path.

// These name the loops in use: the Go twins, until start-up finds AVX2.
var (
	interpolate   = interpolateGo
	addDifference = addDifferenceGo
	selectAbove   = selectAboveGo
	evens         = evensGo
	lindley       = lindleyGo
	countAbove    = countAboveGo
)

// Segment is one piece of a piecewise linear function: its value where the
// piece starts, and its rise over the piece.
type Segment = [2]float64

// Interpolate sets dst[i] to a piecewise linear function of offset + scale·x[i].
// Segment j starts at j. The function is constant below 0, and its last segment
// has no end. The length of dst is arbitrary, and x must be finite.
func Interpolate(dst, x []float64, segments []Segment, scale, offset float64) {
	whole := len(dst) &^ (Lanes - 1)
	if whole > 0 {
		interpolate(dst[:whole], x[:whole], segments, scale, offset)
	}
	interpolateGo(dst[whole:], x[whole:], segments, scale, offset)
}

func interpolateGo(dst, x []float64, segments []Segment, scale, offset float64) {
	last := float64(len(segments) - 1)
	for i := range dst {
		at := max(offset+scale*x[i], 0)
		j := int(min(at, last))
		dst[i] = segments[j][0] + (at-float64(j))*segments[j][1]
	}
}

// AddDifference adds scale·(a[i] − b[i]) to dst[i], over dst, which may have any length.
func AddDifference(dst, a, b []float64, scale float64) {
	whole := len(dst) &^ (Lanes - 1)
	if whole > 0 {
		addDifference(dst[:whole], a[:whole], b[:whole], scale)
	}
	addDifferenceGo(dst[whole:], a[whole:], b[whole:], scale)
}

func addDifferenceGo(dst, a, b []float64, scale float64) {
	for i := range dst {
		dst[i] += scale * (a[i] - b[i])
	}
}

// SelectAbove returns, at the start of dst, the differences a[i] − b[i] of each
// vector in which at least one is above the threshold. The caller tells those
// from their neighbours. It may overwrite the first len(b) values of dst.
func SelectAbove(dst, a, b []float64, threshold float64) []float64 {
	return dst[:selectAbove(dst[:len(b)], a[:len(b)], b, threshold)]
}

func selectAboveGo(dst, a, b []float64, threshold float64) (count int) {
	for i := 0; i < len(b); i += Lanes {
		x, y := (*[Lanes]float64)(a[i:]), (*[Lanes]float64)(b[i:])
		p, q, r, s := x[0]-y[0], x[1]-y[1], x[2]-y[2], x[3]-y[3]
		if p > threshold || q > threshold || r > threshold || s > threshold {
			*(*[Lanes]float64)(dst[count:]) = [Lanes]float64{p, q, r, s}
			count += Lanes
		}
	}
	return count
}

// Evens sets dst[i] to x[2i]. The two may start at the same place.
func Evens(dst, x []float64) { evens(dst, x[:2*len(dst)]) }

func evensGo(dst, x []float64) {
	for i := range dst {
		dst[i] = x[2*i]
	}
}

// Lindley sets lengths[i] to the length of a queue after the net input net[i].
// The queue has the length start at first, and is kept between 0 and limit.
func Lindley(lengths, net []float64, start, limit float64) {
	lindley(lengths, net[:len(lengths)], start, limit)
}

func lindleyGo(lengths, net []float64, start, limit float64) {
	for i := range lengths {
		start += net[i]
		switch {
		case start < 0:
			start = 0
		case start > limit:
			start = limit
		}
		lengths[i] = start
	}
}

// CountAbove returns the number of values of x that are above a level.
func CountAbove(x []float64, level float64) int { return countAbove(x, level) }

func countAboveGo(x []float64, level float64) (count int) {
	for _, value := range x {
		if value > level {
			count++
		}
	}
	return count
}
