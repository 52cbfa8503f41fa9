package copula

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// The relative variance of a replication is mostly below 5. Above maxSoundVariance
	// its law has so long a tail that the interval is too narrow, until the effective
	// sample size is some multiple of that variance.
	maxSoundVariance, sizePerVariance = 20, 25

	// maxTailError is the relative error at which the reported tail ends.
	maxTailError = 0.5
)

// review draws scan's conclusions from its replications.
type review struct {
	design
	slots       int64 // of a ring
	sigma, bias float64
	hasLoss     bool
}

func (r review) findings(summary estimate.Summary) (findings traffic.Findings) {
	if len(summary.Columns) < columnTail+tailLevels {
		return findings
	}
	tail := summary.Columns[columnTail:]
	for len(tail) > 1 && !(tail[len(tail)-1].RelativeError < maxTailError) {
		tail = tail[:len(tail)-1]
	}
	findings.Tail = tail
	for level := range tail {
		findings.Levels = append(findings.Levels, r.sigma*(r.shift+r.reach()*float64(level)/tailLevels))
	}
	if r.hasLoss && (r.loss || r.full != nil) {
		findings.Loss = &summary.Columns[columnLost]
	}
	// The bias is less than the change that the second lap makes, so that may be as large as the interval.
	unsettled := math.Exp(summary.Columns[columnUnsettled].Log - summary.Log)
	if r.ringTooShort || unsettled > 2*max(r.precision, summary.HalfWidth) {
		findings.Warnings = findings.Warnings.With(warn.ShortRing(r.slots))
	}
	if r.bias == 1 && summary.Hits > 1 && summary.RelativeVariance() > max(maxSoundVariance, summary.EffectiveSize/sizePerVariance) {
		findings.Warnings = findings.Warnings.With(warn.PoorWindows())
	}
	return findings
}
