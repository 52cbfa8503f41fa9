package copula

// This file lets mapped traffic, X = h(Y), join the mixture of twists. The work has no
// twist that can be drawn, but the latent process Y has. So a twist of the work becomes
// a small mixture of twists of Y, each over a window at a random place. Its likelihood
// ratio is exact. bursts.go chooses the windows and their heights.

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/kernel"
	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Latent is a stationary process of mean 0 and variance 1, whose slots are about normal
// and whose sum over a window can be twisted exactly.
type Latent interface {
	// Variance is about that of the sum of so many slots.
	Variance(slots float64) float64

	// Scores returns a function from the height of a window's sum to the height of a
	// normal variate that is about as rare.
	Scores(width int) func(height float64) float64

	// Shifted prepares paths of up to length slots under each of the shifts. It also
	// returns a slot's cost, as in [traffic.Part].
	Shifted(ctx context.Context, shifts []Shift, length int64) (newPath func() LatentPath, drawsPerSlot float64, err error)
}

// Shift is the twist that takes the mean of a window's latent sum to a height, in its
// standard deviations. A height of 0 changes nothing.
type Shift struct {
	Width  int
	Height float64
}

// LatentPath draws a latent process for one goroutine.
type LatentPath interface {
	// Draw fills path under the shift with that index, whose window begins at start.
	Draw(ctx context.Context, rng *random.Stream, path []float64, shift, start int)

	// Twist returns a shift's θ and Λ. Its likelihood ratio for the latest path is
	// exp(θ·sum − Λ), with the sum over its window.
	Twist(shift int) (theta, logMoment float64)
}

// Twister gives mapped traffic the Cumulant and Twisted of [traffic.Twistable].
type Twister struct {
	*source         // in the unit
	unit    float64 // in work
	mean    float64
	work    pieces // from a latent value to a slot's work
	latent  Latent

	curve func(slots float64) float64 // the variance of the work of some slots, over that of one

	bursts       *memo.Cache[int, []burst]
	cellsBySlots *memo.Cache[int, []cell]
}

// NewTwister takes the traffic, its latent process, and the map h, which never falls.
func NewTwister(mapped traffic.Source, latent Latent, h func(latent float64) float64) *Twister {
	work, mean, variance := tabulate(h), mapped.Mean(), mapped.Variance(1)
	unit := math.Sqrt(variance)
	standard := work.mapped(func(x float64) float64 { return (x - mean) / unit }).centred()
	return newTwister(mapped, latent, work, newSource(standard, false), unit)
}

func newTwister(mapped traffic.Source, latent Latent, work marginal, standard *source, unit float64) *Twister {
	// A set-up returns to the widths that are powers of two, and to its latest slots.
	const rememberedWidths, rememberedSlots = 256, 8
	return &Twister{
		source: standard, unit: unit, mean: mapped.Mean(), work: work.pieces(), latent: latent,
		curve:  func(slots float64) float64 { return mapped.Variance(slots) / mapped.Variance(1) },
		bursts: memo.New[int, []burst](rememberedWidths), cellsBySlots: memo.New[int, []cell](rememberedSlots),
	}
}

// deviation is that of the work of some slots.
func (t *Twister) deviation(slots float64) float64 {
	return t.unit * math.Sqrt(t.variance*t.curve(slots))
}

// loading is that of [problem.loading].
func (t *Twister) loading(slots float64) float64 {
	return math.Sqrt(t.distortion.inverse(t.curve(slots) / (slots * slots)))
}

// shiftMixture stands in for one twist of the work.
type shiftMixture struct {
	traffic.Twist
	first   int // the index of its first shift
	weights numeric.Weights
}

// shiftsFor condenses the twisted law of the bursts into a few shifts, with the logarithms
// of their weights.
func (t *Twister) shiftsFor(twist traffic.Twist) (shifts []Shift, logWeights []float64) {
	const (
		// The approximate law may be wrong about which width matters, so its odds are
		// flattened by a power, and the whole window keeps a least weight.
		flattening, minWholeWeight = 0.7, 0.3

		// A shift serves the heights within heightRange/2 of its own, if they have minWeight.
		heightRange, minWeight = 3, 0.02
	)
	if twist.Theta == 0 || twist.Aim <= 0 {
		return []Shift{{Width: 1}}, []float64{0}
	}
	law, _ := t.twistedLaw(twist)
	for _, sameWidth := range groups(law, func(b weightedBurst) int { return b.width }) {
		all := merged(sameWidth)
		widthWeight := math.Pow(all.weight, flattening)
		if all.width == int(twist.Slots) {
			widthWeight = max(widthWeight, minWholeWeight)
		}
		// The latent sum explains only the part of the work that is linear in it.
		width := float64(all.width)
		explained := min(math.Sqrt(t.latent.Variance(width))/width/t.loading(width), 1)
		byHeight := func(b weightedBurst) int { return int(math.Round((b.height - all.height) / heightRange)) }
		for _, near := range groups(sameWidth, byHeight) {
			b := merged(near)
			if weight := widthWeight * b.weight / all.weight; weight >= minWeight {
				shifts, logWeights = append(shifts, Shift{b.width, explained * max(b.height, 0)}), append(logWeights, math.Log(weight))
			}
		}
	}
	return shifts, logWeights
}

// groups sorts bursts by a key into lists.
func groups(law []weightedBurst, key func(weightedBurst) int) (lists [][]weightedBurst) {
	byKey := map[int][]weightedBurst{}
	for _, b := range law {
		byKey[key(b)] = append(byKey[key(b)], b)
	}
	for _, k := range slices.SortedFunc(maps.Keys(byKey), cmp.Compare) {
		lists = append(lists, byKey[k])
	}
	return lists
}

// merged returns the total weight and the mean height of bursts of one width.
func merged(bursts []weightedBurst) weightedBurst {
	sum := weightedBurst{burst: burst{width: bursts[0].width}}
	for _, b := range bursts {
		sum.weight += b.weight
		sum.height += b.weight * b.height
	}
	sum.height /= sum.weight
	return sum
}

// Twisted is that of [traffic.Twistable]. The traffic cannot be halved, so it is one part.
func (t *Twister) Twisted(ctx context.Context, twists []traffic.Twist, length int64) (traffic.Twisted, error) {
	const overheadDraws = 4 // a slot's map, sums and likelihood ratios
	var shifts []Shift
	var mixtures []shiftMixture
	for _, twist := range twists {
		if err := ctx.Err(); err != nil {
			return traffic.Twisted{}, err
		}
		own, logWeights := t.shiftsFor(twist)
		mixtures, shifts = append(mixtures, shiftMixture{twist, len(shifts), numeric.NewWeights(logWeights)}), append(shifts, own...)
	}
	newPath, draws, err := t.latent.Shifted(ctx, shifts, length)
	if err != nil {
		return traffic.Twisted{}, err
	}
	part := traffic.Part{
		New: func() traffic.TwistedGenerator {
			return &twistedGenerator{Twister: t, shifts: shifts, mixtures: mixtures, path: newPath(),
				corrections: make([]float64, len(twists))}
		},
		DrawsPerSlot: draws + overheadDraws, Bytes: bytesPerSlot * length,
	}
	return traffic.Twisted{LogMoments: make([]float64, len(twists)), Parts: []traffic.Part{part}}, nil
}

// placement spreads the windows of a width over some slots, half a width apart. The last
// ends with the slots, and the first may begin a little after them.
type placement struct{ first, stride, count int }

func place(width int, slots int64) placement {
	stride, last := max(1, width/2), int(slots)-width
	return placement{first: last % stride, stride: stride, count: last/stride + 1}
}

// twistedGenerator draws a whole path at its start.
type twistedGenerator struct {
	*Twister
	shifts   []Shift
	mixtures []shiftMixture
	path     LatentPath

	sums        []float64 // the latent path's running sums, by slot from 0
	slots, rest []float64 // the path's work, and the part not yet handed out
	exponents   []float64 // scratch
	corrections []float64 // by twist; NaN until asked for
}

var _ traffic.Approximate = (*twistedGenerator)(nil)

func resized(s []float64, length int) []float64 { return slices.Grow(s[:0], length)[:length] }

// Start implements traffic.TwistedGenerator.
func (g *twistedGenerator) Start(ctx context.Context, rng *random.Stream, twist int, length int64) {
	m := g.mixtures[twist]
	shift := m.first + m.weights.Pick(rng.Float64())
	places := place(g.shifts[shift].Width, m.Slots)
	start := places.first + places.stride*int(rng.Float64()*float64(places.count))

	g.sums, g.slots = resized(g.sums, kernel.Padded(int(length)+1)), resized(g.slots, int(length))
	clear(g.sums)
	g.path.Draw(ctx, rng, g.sums[1:length+1], shift, start)
	g.work.apply(g.slots, g.sums[1:])
	kernel.Accumulate(g.sums)
	g.rest = g.slots
	for j := range g.corrections {
		g.corrections[j] = math.NaN()
	}
}

// Next implements traffic.TwistedGenerator.
func (g *twistedGenerator) Next(_ *random.Stream, work []float64) {
	g.rest = g.rest[copy(work, g.rest):]
}

// LogCorrection implements traffic.Approximate.
func (g *twistedGenerator) LogCorrection(twist int) float64 {
	if math.IsNaN(g.corrections[twist]) {
		m, logRatio := g.mixtures[twist], math.Inf(-1)
		for i, logWeight := range m.weights.Log {
			logRatio = estimate.LogAdd(logRatio, logWeight+g.logRatio(m.first+i, m.Slots))
		}
		g.corrections[twist] = logRatio - m.Theta*(floats.Sum(g.slots[:m.Slots])-g.mean*float64(m.Slots))
	}
	return g.corrections[twist]
}

// logRatio is the logarithm of a shift's likelihood ratio, averaged over its places.
func (g *twistedGenerator) logRatio(shift int, slots int64) float64 {
	theta, logMoment := g.path.Twist(shift)
	if theta == 0 {
		return 0
	}
	width := g.shifts[shift].Width
	places := place(width, slots)
	g.exponents = resized(g.exponents, kernel.Padded(places.count))
	for i, start := 0, places.first; i < places.count; i, start = i+1, start+places.stride {
		g.exponents[i] = theta * (g.sums[start+width] - g.sums[start])
	}
	const lostInRounding = 100 // pads the last vector
	for i := places.count; i < len(g.exponents); i++ {
		g.exponents[i] = g.exponents[0] - lostInRounding
	}
	sum, largest := kernel.SumExp(g.exponents)
	return largest + math.Log(sum/float64(places.count)) - logMoment
}
