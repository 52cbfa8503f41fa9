package presets_test

import (
	"math"
	"testing"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
)

// These files were saved by the second release, and the answers are what it gave for them.
func TestFittedFilesOfFormat1GiveTheSameAnswers(t *testing.T) {
	for name, released := range map[string]struct{ p, relativeError float64 }{
		"fitted.toml": {0.017296, 0.0051}, "sizing.json": {0.0067524, 0.025}, "classes.json": {0.0012696, 0.0099},
	} {
		opened, err := presets.Opener{}.Open(t.Context(), "../sim/testdata/format1/fitted/"+name)
		if err != nil {
			t.Fatal(err)
		}
		if q := opened.Sizing(); q.Solve != "buffer" || q.Target != "1e-6" {
			t.Errorf("%s now solves for the %s at %s", name, q.Solve, q.Target)
		}
		s := opened.Setup.Scenario
		s.Precision = 0.05
		r, err := sim.Run(t.Context(), s, sim.Options[sim.Result]{})
		tolerance := 4 * math.Hypot(released.relativeError, float64(r.RelativeStdError))
		if err != nil || !(math.Abs(r.P.Float64()/released.p-1) < tolerance) {
			t.Errorf("%s gives %v, and gave %v (%v)", name, r.P, released.p, err)
		}
	}
}
