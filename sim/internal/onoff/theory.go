package onoff

import (
	"context"
	"errors"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

var errUnfinished = errors.New("on/off theory and estimators are not built yet")

// Theory implements traffic.Model.
func (m *Model) Theory(context.Context, traffic.Question) (traffic.Theory, error) {
	return traffic.Theory{}, errUnfinished
}

// Prepare implements traffic.Model.
func (m *Model) Prepare(context.Context, string, traffic.Question) (traffic.Plan, error) {
	return traffic.Plan{}, errUnfinished
}

// Paths implements traffic.Model.
func (m *Model) Paths(context.Context, traffic.Question, uint64, int) (traffic.Paths, error) {
	return traffic.Paths{}, errUnfinished
}
