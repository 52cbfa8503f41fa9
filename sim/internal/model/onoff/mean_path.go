package onoff

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// meanPath follows the mean of one source under Q_k, which at k* is the most likely
// path to overflow (Boots and Mandjes, Proposition 4.2).
type meanPath struct {
	problem
	twist *twist
	k     int64
}

func (p problem) addLikelyPath(ctx context.Context, paths *traffic.Paths, best saddle) error {
	t, err := p.newTwist(ctx, best.theta, spans{from: best.k, to: best.k})
	if err != nil {
		return err
	}
	f := meanPath{p, t, best.k}
	shares := f.sharesOn(ctx)
	totals := floats.CumSum(make([]float64, len(shares)+1), append([]float64{0}, shares...))
	floats.Scale(p.n, totals)
	paths.Likely = p.queuePath(totals)
	on := p.curve("sources on", 1, shares)
	level := traffic.Curve{Name: "service", X: on.X, Y: make([]float64, len(on.X))}
	floats.AddConst(p.service/p.n, level.Y)
	paths.Insets = []traffic.Inset{
		{Title: "Sources on, on the way to overflow", XLabel: "slots", YLabel: "fraction on", Curves: []traffic.Curve{on, level}},
		f.residualInset(stateOn, "Residual on-time"),
		f.residualInset(stateOff, "Residual off-time"),
	}
	return ctx.Err()
}

// curve is a picture of values for consecutive slots.
func (p problem) curve(name string, firstSlot int, values []float64) traffic.Curve {
	c := traffic.Curve{Name: name, Y: p.thinned(values)}
	for i := range c.Y {
		c.X = append(c.X, float64(firstSlot+i*p.stride()))
	}
	return c
}

// sharesOn returns the probability that the source is on in slots 1 to the horizon.
func (f meanPath) sharesOn(ctx context.Context) []float64 {
	periods, start := f.periods(), f.twist.startsOn(f.Model, f.k)
	shares := [states]float64{stateOn: start, stateOff: 1 - start}
	var ends [states][]float64
	for s, p := range periods {
		if !p.memoryless() {
			ends[s] = make([]float64, f.horizon+1)
			f.spread(s, f.twist.residual[s], &p.residual, shares[s], ends[s])
		}
	}
	on := make([]float64, f.horizon)
	for now := int64(1); now <= f.horizon && ctx.Err() == nil; now++ {
		on[now-1] = shares[stateOn]
		var ended [states]float64
		for s, p := range periods {
			if p.memoryless() {
				ended[s] = shares[s] * f.hazard(s, now)
			} else {
				ended[s] = ends[s][now]
			}
		}
		for s, p := range periods {
			shares[s] += ended[other(s)] - ended[s]
			if !p.memoryless() {
				f.spread(s, f.twist.whole[s], &p.whole, ended[other(s)], ends[s][now:])
			}
		}
	}
	return on
}

// hazard is the probability that a memoryless state ends with a slot.
func (f meanPath) hazard(s int, slot int64) float64 {
	plain := f.periods()[s].whole.hazards[0]
	if slot >= f.k {
		return plain
	}
	return f.twist.hazard(s, plain, f.k-slot)
}

// spread adds to ends, which runs from now to the horizon, the lengths of a
// share of periods that run from now.
func (f meanPath) spread(s int, b branches, plain *lifetime, share float64, ends []float64) {
	longest := int64(len(ends) - 1)
	left, length := f.k-(f.horizon-longest), int64(1)
	if left > 0 {
		after := f.twist.whole[other(s)].totals
		for share /= b.totals[left]; length < left; length++ {
			ends[length] += share * b.ends[length] * after[left-length]
		}
		share *= b.stays[left]
	}
	const minShare = 1e-100 // invisible, and well clear of slow subnormal numbers
	for ; length <= longest && share > minShare; length++ {
		ends[length] += share * plain.hazards[length-1]
		share *= 1 - plain.hazards[length-1]
	}
}

// residualInset shows the law of the period under way at the start.
func (f meanPath) residualInset(s int, title string) traffic.Inset {
	p := f.periods()[s]
	ends := make([]float64, f.horizon+1)
	if !p.memoryless() {
		f.spread(s, f.twist.residual[s], &p.residual, 1, ends)
	}
	// Curves stop where subtraction would leave only rounding errors.
	const smallest = 1e-10
	plain, twisted := []float64{1}, []float64{1}
	for k, alive := int64(1), 1.0; k <= f.horizon; k++ {
		if p.memoryless() {
			ends[k] = alive * f.hazard(s, k)
		}
		alive -= ends[k]
		if alive > smallest {
			twisted = append(twisted, alive)
		}
		if survival := p.residual.survival(k); survival > smallest {
			plain = append(plain, survival)
		}
	}
	return traffic.Inset{
		Title: title, XLabel: "slots", YLabel: "P(longer)", LogY: true,
		Curves: []traffic.Curve{f.curve("twisted", 0, twisted), f.curve("plain", 0, plain)},
	}
}
