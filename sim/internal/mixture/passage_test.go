package mixture

import (
	"context"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/queue"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// replay is a generator of one fixed path.
type replay struct{ path, left []float64 }

func (r *replay) Start(context.Context, *random.Stream, int, int64) { r.left = r.path }

func (r *replay) Next(_ *random.Stream, work []float64) { r.left = r.left[copy(work, r.left):] }

// unitVariance is as much of a source as sizing a replication asks about.
type unitVariance struct{ traffic.Twistable }

func (unitVariance) Variance(t float64) float64 { return t }

// The samplers stop early and draw in pieces. Package queue has the plain identities.
func TestTheSamplersFollowTheReversedQueue(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const service = 4
		slots := rapid.IntRange(1, 40).Draw(t, "slots")
		size := float64(rapid.IntRange(1, 12).Draw(t, "size"))
		level := float64(rapid.IntRange(0, int(size)-1).Draw(t, "level"))
		c := &components{twists: []traffic.Twist{{Slots: 1}}, weights: numeric.NewWeights([]float64{0}), offsets: []float64{0}}
		net := make([]float64, slots)
		for range rapid.IntRange(1, 3).Draw(t, "parts") {
			path, sum := make([]float64, slots), 0.0
			for k := range path {
				path[k] = float64(rapid.IntRange(0, 5).Draw(t, "work"))
				sum += path[k]
				net[k] += sum
			}
			c.parts = append(c.parts, traffic.Part{New: func() traffic.TwistedGenerator { return &replay{path: path} }})
		}
		for k := range net {
			net[k] -= service * float64(k+1)
		}
		length, lost := queue.ReversedLength(net, size), queue.ReversedLoss(net, size)
		rng := random.New(1, 0)
		check := func(name string, logGot, want float64) {
			if got := math.Exp(logGot); math.Abs(got-want) > 1e-9 {
				t.Fatalf("%s is %g, want %g, for the net input %v", name, got, want, net)
			}
		}
		sample := func(q traffic.Question) float64 {
			q.Service, q.DropAt, q.Bias, q.Precision = service, size, 1, maxPrecision
			s := problem{Question: q, source: unitVariance{}, mean: 1, workUnit: 1}.newPassage(c, int64(slots)).newSampler()
			divisor := s.replicate(t.Context(), rng)
			return s.total.logOver(divisor)
		}
		above := math.Min(1, math.Max(0, length-level))
		check("Q > level", sample(traffic.Question{Buffer: level}), above)
		check("the loss", sample(traffic.Question{Buffer: size, Loss: true}), lost)

		d := &distribution{components: c, levels: []float64{level}, length: int64(slots), groups: 1, service: service,
			dropAt: size, mean: 1, tolerance: 1e-9}
		columns := [][]float64{{0}, {0}}
		d.newSampler().replicate(t.Context(), rng, columns, 0)
		check("the distribution's tail", columns[1][0], above)
		if above > 0 {
			check("the distribution's loss", columns[0][0], lost)
		}
	})
}

// The estimator is unbiased only if a twist that counts in a slot is also in that
// slot's likelihood, and every slot has a twist.
func TestWindowsServeEverySlot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, slots := &components{}, int64(0)
		for _, gap := range rapid.SliceOfN(rapid.Int64Range(1, 60), 1, 12).Draw(t, "gaps") {
			slots += gap
			c.twists = append(c.twists, traffic.Twist{Slots: slots})
		}
		c.weights = numeric.NewWeights(make([]float64, len(c.twists)))
		w := newWindows(c, slots+rapid.Int64Range(0, 200).Draw(t, "beyond"), rapid.Float64Range(0.5, 2).Draw(t, "bias"))
		for slot, serving := range w.serving {
			if serving.from >= serving.to {
				t.Fatalf("no twist serves slot %d", slot)
			}
			for j := range c.twists {
				counts := slot <= w.last[j] && j < int(serving.to)
				if counts != (j >= int(serving.from) && j < int(serving.to)) || counts && w.lengths[j] < c.twists[serving.to-1].Slots {
					t.Fatalf("twist %d, up to slot %d of %d, against %v in slot %d", j, w.last[j], w.lengths[j], serving, slot)
				}
			}
		}
	})
}
