package gaussian

import (
	"context"
	"fmt"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// The slots left out at the end may hold these shares of the precision,
	// which is taken to be no coarser than coarsestPlanned.
	steadyTruncation = 0.05
	finiteTruncation = 0.001
	coarsestPlanned  = 0.01

	// Rounding errs by some 1e-14·z² in log P, where z is the barrier's height at
	// k* in deviations. That earns a warning at the first height, and a refusal at the second.
	roundingWarningZ = 1e5
	maxZ             = 1e7

	// batchTime is a batch's rough cost in nanoseconds.
	batchTime    = 500_000
	maxBatchSize = 2048
)

// Prepare sets up "crude", "uniform", "dominating" or "bridge". Only the last takes a finite buffer.
func (m *Model) Prepare(ctx context.Context, estimator string, q traffic.Question) (traffic.Plan, error) {
	method, known := methods[estimator]
	if !known {
		return traffic.Plan{}, input.Errorf("estimator %q does not apply to Gaussian traffic; use bridge, uniform, dominating or crude",
			estimator)
	}
	if q.DropAt > 0 {
		if estimator != "bridge" {
			return traffic.Plan{}, input.Errorf("estimator %q does not apply to a finite buffer; use bridge", estimator)
		}
		return m.prepareFinite(ctx, q)
	}
	b, err := m.barrierOf(q)
	if err != nil {
		return traffic.Plan{}, err
	}
	if b.z(b.kStar) > maxZ {
		return traffic.Plan{}, tooRareError(q)
	}
	precision := plannedPrecision(q)
	share := finiteTruncation
	if b.steady {
		share = steadyTruncation
	}
	whole, logAllowance := b.newProfile(windowBlocks), b.logLower()+math.Log(share*precision)
	kept := whole.truncate(logAllowance)
	assessed := b.chooseGrid(kept, method.limits, precision)

	plan := traffic.Plan{Bounds: b.bounds(whole), KStar: b.kStar, Horizon: q.Horizon, LogTruncation: math.Inf(-1)}
	plan.Stride = saturate(assessed.step(assessed.index(b.kStar), 1))
	plan.Plan, err = method.prepare(ctx, b, assessed.grid, q.Bias)
	if err != nil {
		return traffic.Plan{}, err
	}
	plan.WantedReplications = expectedReplications(q.Precision)
	if assessed.deficit > 0 {
		b.correct(&plan, assessed)
	}
	if b.steady {
		describeTruncation(&plan, assessed.last(), kept.logBeyond, logAllowance)
	}
	if estimator == "uniform" {
		plan.Figures = []traffic.Figure{m.twistedMean(b, q.Bias)}
	}
	if b.z(b.kStar) > roundingWarningZ {
		plan.Warnings = append(plan.Warnings, warn.Rounding())
	}
	return plan, nil
}

// plannedPrecision is the precision that truncation and strides stay well below.
func plannedPrecision(q traffic.Question) float64 {
	if q.Precision > 0 {
		return min(coarsestPlanned, q.Precision)
	}
	return coarsestPlanned
}

func tooRareError(q traffic.Question) error {
	return input.Errorf("buffer %g with service %g puts P below 10^%.0e, too small to simulate; lower either",
		q.Buffer, q.Service, -maxZ*maxZ/2/math.Ln10)
}

// methods are the estimators by name, with the grids that each can afford.
var methods = map[string]struct {
	limits  gridLimits
	prepare func(ctx context.Context, b *barrier, g grid, bias float64) (estimate.Plan, error)
}{
	"crude":      {circulantLimits, prepareCrude},
	"bridge":     {circulantLimits, prepareBridge},
	"uniform":    {hoskingLimits, prepareUniform},
	"dominating": {hoskingLimits, prepareDominating},
}

// expectedReplications returns about how many replications bridge needs for a precision.
func expectedReplications(precision float64) float64 {
	const halfWidthOfOne = 0.4 // 1.96 times a replication's typical relative deviation
	ratio := halfWidthOfOne / precision
	return ratio * ratio
}

// maxShownSlots is within an int64, as the horizon and the stride of a plan must be.
const maxShownSlots = 1e18

func saturate(slots float64) int64 { return int64(min(slots, maxShownSlots)) }

func describeTruncation(plan *traffic.Plan, last, logBeyond, logAllowance float64) {
	plan.Truncate(last, logBeyond, logAllowance)
	if logBeyond <= logAllowance && last > maxShownSlots {
		plan.Notes = append(plan.Notes, fmt.Sprintf("The paths span %.1e slots, more than the horizon can show.", last))
	}
}

// batchSize is the number of replications in a batch, given the nanoseconds of one.
func batchSize(cost int) int { return min(max(batchTime/cost, 2), maxBatchSize) }

// levels returns the barrier at a grid's points, padded to a length with +Inf.
func (b *barrier) levels(g grid, length int) []float64 {
	levels := make([]float64, length)
	for i := range levels {
		levels[i] = math.Inf(1)
		if i < len(g.slots) {
			levels[i] = b.level(g.slots[i])
		}
	}
	return levels
}
