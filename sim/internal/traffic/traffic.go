// Package traffic is the contract between the scenario layer and the families
// of traffic models. Every quantity in it is a total over all sources, in work
// and slots, and every probability is a natural logarithm.
package traffic

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/random"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

// Steady is the horizon of a queue that has run for ever.
const Steady = 0

// Question asks for P(Q > Buffer) after Horizon slots, from an empty queue.
// The scenario layer has checked that the numbers are finite, Buffer ≥ 0,
// Bias ≥ 0, and Service > mean if the horizon is steady and the buffer unbounded.
type Question struct {
	Service   float64
	Buffer    float64
	Horizon   int64
	Bias      float64 // multiplies the change of measure: 1 is theory's choice, 0 is none
	Precision float64 // the relative half-width asked for; truncation stays well below it
	Seed      uint64  // for any pilot runs, which draw from random.New(Seed, math.MaxUint64)

	// DropAt, if above 0, is the size of a buffer that drops the excess. It is
	// above Buffer, the horizon is steady, and the load may be 1 or more. Only
	// Prepare gets such a question, and only for an estimator that the catalogue
	// lists for finite buffers. Its Findings then carry the tail and the loss.
	DropAt float64

	// Loss asks for the fraction of work lost instead of P(Q > Buffer), so the
	// plan's estimate and its bounds concern that. Buffer then equals DropAt,
	// and the mean is positive.
	Loss bool

	// AsksDelay asks for the probability that work arriving now waits longer than
	// Delay slots, which may be 0 or a fraction. Buffer then equals Service·Delay.
	// On a first-come, first-served link the two questions are the same, so only
	// traffic that is served behind other classes reads these fields.
	AsksDelay bool
	Delay     float64
}

// Source is stationary traffic. It is safe for concurrent use.
type Source interface {
	// Mean is the work that arrives in a slot.
	Mean() float64

	// Variance is that of the work arriving in t slots. It is exact at whole
	// t, continuous and increasing in between, and cheap for any t in [0, 1e18].
	Variance(t float64) float64

	// Generators prepares paths of a given length, and returns a function that
	// makes one generator for each goroutine that wants them.
	Generators(ctx context.Context, length int64) (func() Generator, error)
}

// Generator draws the work of consecutive slots, without allocating once warm.
type Generator interface {
	// Start begins a new, independent path, stationary from its first slot.
	// The path depends on the stream alone.
	Start(rng *random.Stream)

	// Next fills work with the path's next slots, up to its length in all.
	Next(rng *random.Stream, work []float64)
}

// Model is traffic with its theory and its estimators. Every method returns
// the context's error within a few milliseconds of its end, and an
// *input.Error for a question that is out of its reach.
type Model interface {
	Source

	// NonNegative reports whether no slot ever brings negative work. See HasLoss.
	NonNegative() bool

	// Theory answers without simulation, quickly enough for a root search.
	Theory(ctx context.Context, q Question) (Theory, error)

	// Prepare sets up the named estimator, which is one of the family's own.
	Prepare(ctx context.Context, estimator string, q Question) (Plan, error)

	// Paths draws count queue paths of each kind, for pictures.
	Paths(ctx context.Context, q Question, seed uint64, count int) (Paths, error)
}

// HasLoss reports whether the fraction of work lost means what it says: the mean
// must be positive, and negative work rare. A normal slot is negative 2% of the
// time when its mean is two deviations.
func HasLoss(m Model) bool {
	return m.Mean() > 0 && (m.NonNegative() || m.Mean() >= 2*math.Sqrt(m.Variance(1)))
}

// Bounds are rigorous limits on the probability asked for: -Inf and 0 where
// none is known, and both -Inf where the queue cannot overflow.
type Bounds struct{ LogLower, LogUpper float64 }

// Theory is what is known without simulation. A number that does not exist is NaN.
type Theory struct {
	Bounds
	KStar float64 // the likeliest slot of overflow within the horizon

	// LogAsymptote is the family's large-deviations approximation, and
	// LogRefined a sharper one where it has that.
	LogAsymptote, LogRefined float64

	// Figures are the family's own quantities, in the order to show them.
	Figures []Figure

	Notes []string // plain statements, such as why the answer is exactly 0
}

// UsualClumping is the ratio of P(Q > b) to the probability of the likeliest way to overflow,
// to be used until a run has measured it. It is mostly from 1 to 5.
const UsualClumping = 2.5

// Figure is a named quantity that only some models or estimators have.
type Figure struct {
	Key   string // for JSON, in snake case
	Label string // for people: a few words and the symbol
	Value float64
}

// Plan is an estimator ready to run, with what is known before it starts.
type Plan struct {
	estimate.Plan
	Bounds

	// Exact says that LogLower is the answer, and that there is nothing to run.
	Exact bool

	Horizon int64   // slots that a replication covers
	Stride  int64   // slots between simulated points; 0 or 1 is every slot
	KStar   float64 // NaN if there is none

	// LogTruncation bounds the probability that lies beyond a steady question's
	// horizon: -Inf for a finite horizon, and 0 if it cannot be bounded.
	LogTruncation float64

	Figures  []Figure
	Notes    []string  // plain statements
	Warnings warn.List // reasons to doubt the number

	// Review, if set, adds what only the replications can tell.
	Review func(estimate.Summary) Findings
}

// Findings are an estimator's own conclusions from its replications.
type Findings struct {
	Figures  []Figure
	Warnings warn.List

	// P(Q > Levels[i]) by rising level, from an estimator that gives the whole tail,
	// and a finite buffer's fraction of work lost, where HasLoss or the question asks.
	Levels []float64
	Tail   []estimate.Value
	Loss   *estimate.Value
}

// Paths are queue lengths from an empty start. Point i of each is at slot
// i·Step, and all have the same number of points, a thousand or so at most.
type Paths struct {
	Step        float64
	KStar       float64
	Typical     [][]float64 // drawn from the model itself
	Overflowing [][]float64 // drawn, near enough, from the model given an overflow
	Likely      []float64   // the most likely path to overflow; nil if there is none

	// Insets are further views of how the overflow comes about.
	Insets []Inset
}

// Inset is a small chart of a family's own.
type Inset struct {
	Title, XLabel, YLabel string
	LogY                  bool
	Curves                []Curve
}

// Curve is a named line through points of increasing X.
type Curve struct {
	Name string
	X, Y []float64
}

// Stable reports whether a service rate is above a mean rate. It leaves a margin,
// since a load of exactly 1 may round either way.
func Stable(mean, service float64) bool { return service-mean > 1e-12*math.Abs(mean) }
