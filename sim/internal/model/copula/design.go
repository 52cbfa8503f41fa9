package copula

import (
	"context"

	"gonum.org/v1/gonum/floats"
)

const (
	// minPeriod is the shortest ring, in slots.
	minPeriod = 256

	// A steady queue's ring has at most coarsePeriod slots at coarsePrecision,
	// and more in proportion for a finer one, up to maxSteadyPeriod. A finite
	// horizon needs a ring twice as long as itself.
	coarsePeriod, maxSteadyPeriod = 1 << 17, 1 << 20
	coarsePrecision               = 0.1
	maxHorizon                    = 1 << 20

	// A ring is planned so that the past beyond half of it changes the answer by
	// this share of the precision. The bias that remains is several times less.
	unsettledShare = 0.5
)

// maxPeriod is the longest ring for a steady queue.
func (p problem) maxPeriod() int {
	return min(powerOfTwoAbove(coarsePeriod*coarsePrecision/p.precision), maxSteadyPeriod)
}

// design is what scan aims at, and on how long a ring.
type design struct {
	problem // in blocks, where the blocking says so
	blocking
	spans profile

	// full is the problem of filling a finite buffer, if the answer concerns a lower
	// level and the same run can reach both.
	full      *problem
	fullSpans profile

	period int

	// ringTooShort says that theory expects the queue to remember far more than the
	// longest ring, which its replications then cannot be relied on to show.
	ringTooShort bool
}

func newDesign(p problem, spans profile) design {
	// Aiming at the loss too may lengthen the ring and raise the heights only so much.
	const maxLengthening, maxRaise = 4, 10
	d := design{problem: p, spans: spans}
	length := p.neededLength(spans)
	d.blocking = p.chooseBlocking(spans, 2*length)
	if d.stride > 1 {
		d.problem = p.inBlocks(d.blocking)
		d.spans, length = d.profile(), length/d.stride
	}
	if full := d.problem; d.finite() && !d.loss {
		full.level = full.limit
		fullSpans := full.profile()
		fullLength := full.neededLength(fullSpans)
		if fullLength <= maxLengthening*max(length, minPeriod) && fullSpans.height() <= max(d.spans.height(), 0)+maxRaise {
			d.full, d.fullSpans, length = &full, fullSpans, max(length, fullLength)
		}
	}
	d.period = min(max(powerOfTwoAbove(2*length), minPeriod), d.maxPeriod())
	d.ringTooShort = !d.slides() && d.memoryLength(d.spans, d.precision) > float64(2*d.period)
	return d
}

// neededLength is half the ring that theory asks for.
func (p problem) neededLength(spans profile) float64 {
	if p.drain <= 0 && !p.finite() {
		return p.horizon // the queue never forgets
	}
	return p.memoryLength(spans, unsettledShare*p.precision)
}

// slides reports whether each slot's queue must count only a horizon's worth of slots
// before it. A horizon longer than the queue's memory has the steady answer instead.
func (d design) slides() bool {
	return d.horizon <= maxHorizon && (d.horizon <= float64(d.period) || d.period == d.maxPeriod())
}

// reach is the level at which the reported tail ends.
func (d design) reach() float64 {
	const beyondLevel = 1.25 // paths that are aimed at the level still estimate this multiple of it
	if d.full != nil {
		return d.limit
	}
	return min(max(beyondLevel*d.level, d.deviation(1)), d.limit)
}

// build makes the ring, the mixture, and theory's weights for it.
func (d design) build(ctx context.Context, bias float64) (*scan, *scanMixture, weights, error) {
	queue := ringQueue{
		level: d.level, limit: d.limit, mean: d.mean, loss: d.loss, spacing: d.reach() / tailLevels, slack: d.slack(),
	}
	period, maxWidth := d.period, d.period
	if d.slides() {
		queue.horizon, maxWidth = int(d.horizon), powerOfTwoAbove(d.horizon+1)
		period = max(powerOfTwoAbove(2*d.horizon), minPeriod)
	} else if d.drain < 0 {
		queue.start = d.limit
	}
	r, err := newRing(ctx, d.latent(), period)
	if err != nil {
		return nil, nil, nil, err
	}
	expected, top := d.spans.height(), d.spans.height()
	if d.full != nil {
		top = d.fullSpans.height()
	}
	m := newMixture(newWindows(ctx, r, maxWidth, widthsPerOctave(expected)), newBins(expected, top*max(bias, 1)))
	if d.needsTilts(m.windows) {
		m.tilts = d.newTilts(ctx, r, m.windows)
	}
	w := m.prior(d.problem, d.spans)
	if d.full != nil {
		floats.AddScaled(w, lossShare/(1-lossShare), m.prior(*d.full, d.fullSpans))
	}
	return &scan{r, d.netInput().pieces(), queue}, m, w.normalised(), ctx.Err()
}

// widthsPerOctave grows with the height, since a window that misses an overflow's
// true extent by a fraction loses about that fraction of height²/2 in log P.
func widthsPerOctave(height float64) int {
	const maxWidths = 16
	return min(max(powerOfTwoAbove(height*height/8), 2), maxWidths)
}
