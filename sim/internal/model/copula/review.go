package copula

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// maxSoundVariance is the relative variance of a replication from which scan's
	// weights count as poor. It is mostly below 5, and where it is this high the
	// overflows that no window explains have begun to go missing.
	maxSoundVariance = 100

	// maxTailError is the relative error at which the reported tail ends.
	maxTailError = 0.5
)

// review draws scan's conclusions from its replications.
type review struct {
	design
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
		findings.Levels = append(findings.Levels, r.sigma*r.reach()*float64(level)/tailLevels)
	}
	if r.hasLoss && (r.loss || r.full != nil) {
		findings.Loss = &summary.Columns[columnLost]
	}
	if summary.Hits == 0 {
		return findings
	}
	if math.Exp(summary.Columns[columnUnsettled].Log-summary.Log) > 2*max(r.precision, summary.HalfWidth) {
		findings.Warnings = findings.Warnings.With(warn.ShortRing(r.period, r.period < maxSteadyPeriod))
	}
	if r.bias == 1 && summary.RelativeVariance() > maxSoundVariance {
		findings.Warnings = findings.Warnings.With(warn.PoorWindows())
	}
	return findings
}
