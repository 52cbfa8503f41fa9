package onoff

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func TestCumulantsMatchTheExactDistribution(t *testing.T) {
	const sources, peak, slots, theta = 3, 2.5, 25, 0.1
	m := New(lawOf(t, longRangeOn), lawOf(t, "weibull:shape=0.7,mean=10"), peak, sources)
	var moments [3]float64 // E S^j·exp(θS) of one source's centred work S
	for on, mass := range exactWork(m, slots)[slots] {
		s := peak * (float64(on) - slots*m.share(stateOn))
		for j := range moments {
			moments[j] += mass * math.Pow(s, float64(j)) * math.Exp(theta*s)
		}
	}
	mean := moments[1] / moments[0]
	want := traffic.Cumulant{Log: sources * math.Log(moments[0]), Excess: sources * mean,
		Variance: sources * (moments[2]/moments[0] - mean*mean)}
	twist := traffic.Twist{Slots: slots, Theta: theta}
	got, err := m.Cumulant(t.Context(), twist)
	if err != nil || math.Abs(got.Log/want.Log-1)+math.Abs(got.Excess/want.Excess-1)+math.Abs(got.Variance/want.Variance-1) > 1e-9 {
		t.Errorf("got %+v, want %+v: %v", got, want, err)
	}
	twisted, err := m.Twisted(t.Context(), []traffic.Twist{twist}, slots)
	if err != nil || math.Abs(twisted.LogMoments[0]/want.Log-1) > 1e-9 || len(twisted.Parts) != 2 {
		t.Errorf("log moments %v in %d parts, want %g in two: %v", twisted.LogMoments, len(twisted.Parts), want.Log, err)
	}
}

// At the longer span the bound comes from the martingale, which knows nothing of the recursions.
func TestCumulantBoundsHoldAndAreClose(t *testing.T) {
	for _, laws := range [][2]string{{lightOn, lightOff}, {longRangeOn, lightOff}, {paretoOn, "pareto:alpha=1.5,mean=10"}} {
		m := New(lawOf(t, laws[0]), lawOf(t, laws[1]), 1, 10)
		for _, slots := range []int64{100, 1500} {
			twist := traffic.Twist{Slots: slots, Theta: 8 / float64(slots)}
			exact, _ := m.Cumulant(t.Context(), twist)
			bound, err := m.CumulantBound(t.Context(), slots/2, twist)
			if err != nil || bound < exact.Log*(1-1e-9) || bound > 4*exact.Log+10 {
				t.Errorf("%v over %d slots: the bound is %g for a cumulant of %g: %v", laws, slots, bound, exact.Log, err)
			}
		}
	}
}
