package copula

import "math"

const (
	// blockErrorShare of the precision may go to the error of taking slots in blocks.
	// Beyond a relative error of maxBlockError, longer blocks do more harm than a ring that is too short.
	blockErrorShare, maxBlockError = 0.25, 0.3

	// Blocks are taken only while a ring is longer than minBlockedPeriod, which
	// costs 0.1 ms, and the likeliest span has minBlocksPerSpan of them.
	minBlockedPeriod = 1 << 13
	minBlocksPerSpan = 16

	// overshootFactor is twice −ζ(½)/√(2π). A random walk that is seen only at the
	// ends of blocks seems lower by this many deviations of a block's midpoint from
	// its chord (Siegmund's corrected diffusion approximation).
	overshootFactor = 1.1652
)

// blocking is how a problem's slots are taken together, where its time scale is
// so long that a ring of single slots would be slow or too short.
type blocking struct {
	stride        float64 // slots in a block: a power of two, and 1 for none
	shift         float64 // how much lower the queue seems at the ends of blocks
	relativeError float64 // that the blocks cause in the answer, roughly
}

// chooseBlocking takes the longest blocks whose error is well within the
// precision, or longer ones if a ring could not hold so many slots otherwise.
func (p problem) chooseBlocking(spans profile, slots float64) blocking {
	chosen, likeliest := blocking{stride: 1}, spans[spans.likeliest()]
	if p.horizon <= maxHorizon || slots <= minBlockedPeriod || p.logSpikes(1) > likeliest.logP()-spanRange {
		return chosen
	}
	// Near or above a load of 1, what matters is the time in which the traffic crosses a finite buffer.
	for likeliest.slots > 1 && p.deviation(likeliest.slots)-p.drain*likeliest.slots > p.limit {
		likeliest = span{likeliest.slots / 2, 0}
		spans = profile{likeliest}
	}
	for stride := 2.0; stride*minBlocksPerSpan <= likeliest.slots && slots/chosen.stride > minBlockedPeriod; stride *= 2 {
		next, forced := p.blocking(stride, spans), slots/chosen.stride > float64(p.maxPeriod())
		if next.shift >= min(p.level, p.limit/4) || next.relativeError > maxBlockError ||
			(next.relativeError > blockErrorShare*p.precision && !forced) {
			break
		}
		chosen = next
	}
	return chosen
}

// blocking estimates the error of a stride. That is the largest over the spans, each
// weighted by its probability relative to the likeliest one's.
func (p problem) blocking(stride float64, spans profile) blocking {
	half, whole := p.curve(stride/2), p.curve(stride)
	midpoint := math.Sqrt(p.variance * max(half-whole/4, 0))
	b := blocking{stride: stride, shift: overshootFactor * max(midpoint-p.deviation(1)/2, 0)}
	// The shift is exact for a random walk, and less sure as the local 2H departs from 1.
	const minShiftError = 0.1 // as a share of the shift, even where 2H is 1
	shiftError := b.shift * (minShiftError + math.Abs(math.Log2(whole/half)-1)/2)
	// A block's third cumulant is taken to grow as the square of its variance over its length.
	cumulantError := p.skewnessError() * math.Pow(p.variance, 1.5) * whole * whole / (stride * stride)
	best := spans[spans.likeliest()].logP()
	for _, s := range spans {
		// These are the first terms of log P's change, the second from Edgeworth's series.
		height, deviation := max(s.height, 0), p.deviation(s.slots)
		theta := height / deviation
		logChange := (height+1)*shiftError/deviation + cumulantError*s.slots*theta*theta*theta/6
		b.relativeError = max(b.relativeError, math.Exp(s.logP()-best)*min(logChange, 1))
	}
	return b
}

// skewnessError is how far the discrete Gaussian model misses the skewness of
// independent slots, times the root of their number. Its own is 3√2·c_2/c_1².
func (s *source) skewnessError() float64 {
	modelled := 0.0
	if shares := s.distortion.shares; len(shares) > 1 {
		modelled = 3 * math.Sqrt(2*shares[1]) / shares[0]
	}
	return math.Abs(modelled - math.Abs(s.marginal.thirdMoment())/math.Pow(s.variance, 1.5))
}

// inBlocks returns the problem whose slots are blocks. They are taken as copula
// traffic too, with the marginal of the discrete Gaussian model and exactly the
// variance of the true blocks over every time.
func (p problem) inBlocks(b blocking) problem {
	if b.stride == 1 {
		return p
	}
	expected, unit := p.marginal.givenCommon(p.loading(b.stride)), p.curve(b.stride)
	block := tabulate(func(z float64) float64 { return b.stride * expected(z) }).centred()
	_, variance := block.moments()
	scale := p.deviation(b.stride) / math.Sqrt(variance)
	blocked := p
	blocked.source = newSource(block.mapped(func(x float64) float64 { return scale * x }), p.nonNegative)
	blocked.curve = func(blocks float64) float64 { return p.curve(b.stride*blocks) / unit }
	blocked.mean, blocked.drain, blocked.horizon = b.stride*p.mean, b.stride*p.drain, math.Round(p.horizon/b.stride)
	blocked.level, blocked.limit = p.level-b.shift, p.limit-2*b.shift
	if p.loss {
		blocked.level = blocked.limit
	}
	blocked.latent = func() func(lag float64) float64 {
		own := p.latent()
		return func(lag float64) float64 {
			// The variance's second difference cancels at long lags, where the
			// correlation hardly changes over a block.
			const maxDifferenceLag = 64
			if lag <= maxDifferenceLag {
				return blocked.distortion.inverse((blocked.curve(lag+1)+blocked.curve(lag-1))/2 - blocked.curve(lag))
			}
			correlation, _ := p.distortion.at(own(b.stride * lag))
			return blocked.distortion.inverse(correlation * b.stride * b.stride / unit)
		}
	}
	return blocked
}
