package mixture

import (
	"testing"

	"github.com/burstlab/burstlab/sim/internal/model/empirical"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func TestAScanThatEndsEarlyIsSentOnToALongBurst(t *testing.T) {
	for burst, wantSlots := range map[int][2]int64{0: {0, 0}, 300: {100, 1000}} {
		values := make([]float64, 5000)
		for i := range values {
			values[i] = float64(20 * (i % 2))
			if i < burst {
				values[i] = 32 // with the other copy's mean, this takes 100 slots to fill the buffer
			}
		}
		values[4000] = 230
		p := newProblem(empirical.New(empirical.NewSeries(values), 2), traffic.Question{Service: 40, Buffer: 200, Bias: 1})
		early := profile{peak: saddle{logCrossing: -3}, end: 16}
		if got, err := p.distantSlot(t.Context(), early, scanRule{minShare: 0.1}); err != nil || got < wantSlots[0] || got > wantSlots[1] {
			t.Errorf("with a burst of %d slots, the scan must reach slot %d, %v; want one within %v", burst, got, err, wantSlots)
		}
	}
}
