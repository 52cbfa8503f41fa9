package sim

import (
	"cmp"
	"math"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Steady is the Horizon of a queue that has run for ever.
const Steady = 0

// Scenario is traffic, a queue, and how to simulate them. Start from [Default]
// and set fields, or set parameters from text with [Scenario.Apply]. Work is in
// any one unit and time is in slots.
type Scenario struct {
	Model string // one of the choices of the "model" parameter

	Hurst      float64
	HurstError float64 // half-width of a fitted H's 95% interval; 0 if H is given
	Mean       float64 // per slot and source
	Sigma      float64 // per slot and source
	R1         float64 // lag-one correlation
	Components string  // of mfbm, as "H:σ,H:σ"
	Marginal   string  // of mginf
	On, Off    string  // duration laws, as "pareto:alpha=2.5,mean=5"
	Peak       float64 // work per slot of a source that is on
	Sources    int64

	PerSource bool    // Service, Buffer and DropAt are per source, not totals
	Service   float64 // per slot
	Load      float64 // if set, the utilisation, which replaces Service
	Buffer    float64 // the level b in P(Q > b)
	DropAt    float64 // if set, the size of a finite buffer

	Horizon      int64   // slots, or Steady
	HorizonScale float64 // if set, the horizon as a multiple of k*, which replaces Horizon
	RelativeBias float64 // for which theory gives the horizon k0 of on/off sources

	Estimator    string
	Subset       string // splitting's subset function
	Bias         float64
	Precision    float64       // stop at this relative half-width
	Replications int64         // if set, run exactly this many instead
	Time         time.Duration // stop at this time; 0 is a minute, or never with Replications
	Confidence   float64
	Seed         int64

	Epsilon float64 // the envelope's ε
	Delta   float64 // the envelope's δ; 0 is the same as ε

	Slot     time.Duration // the length of a slot, if known
	Unit     string        // "bytes" if work is known to be in bytes
	Measured string        // points of a trace's own queue, as "service:level:p,…"
	Caveat   string        // a doubt about the model, which every result repeats
}

// Default returns the default scenario of a model.
func Default(model string) (Scenario, error) {
	entry, err := findModel(model)
	if err != nil {
		return Scenario{}, err
	}
	return entry.defaults(), nil
}

// Validate returns an [*InputError] for the first thing wrong with s.
func (s Scenario) Validate() error {
	if err := s.validateTraffic(); err != nil {
		return err
	}
	return cmp.Or(s.checkQueue(), s.checkEstimator(), s.checkEnvelope())
}

// validateTraffic checks each value and the model, but not that they suit the queue.
func (s Scenario) validateTraffic() error {
	for _, p := range parameters {
		if p.UsedBy(s) {
			if err := p.check(s); err != nil {
				return err
			}
		}
	}
	if limits := s.model().limits; limits != nil {
		return limits(s)
	}
	return nil
}

func (s Scenario) checkQueue() error {
	mean := s.meanRate() / s.share()
	switch {
	case s.Load > 0 && mean <= 0:
		return input.Errorf("load %s needs traffic with a positive mean: set mean, or give service instead", formatShort(s.Load))
	case s.finite() && s.Buffer >= s.DropAt:
		return input.Errorf("buffer %s cannot be exceeded in a queue that drops at %s: lower buffer or raise drop-at",
			formatShort(s.Buffer), formatShort(s.DropAt))
	case s.finite() || s.stable() || (s.Horizon != Steady && s.HorizonScale == 0):
		return nil
	case s.Load > 0:
		return input.Errorf("load %s has no steady state: give a load below 1, or a horizon in slots", formatShort(s.Load))
	}
	return input.Errorf("service %s is not above the mean rate %s (a load of 1 or more), so there is no steady state: raise service, or give a horizon in slots",
		formatShort(s.Service), formatShort(mean))
}

func (s Scenario) checkEnvelope() error {
	if s.delta() > s.Epsilon {
		return input.Errorf("delta %s is above epsilon %s, so the DBAF would fall below zero within a busy period: give delta at most epsilon",
			formatShort(s.Delta), formatShort(s.Epsilon))
	}
	return nil
}

// share converts the scenario's service and buffer to totals.
func (s Scenario) share() float64 {
	if s.PerSource {
		return float64(s.Sources)
	}
	return 1
}

func (s Scenario) meanRate() float64 { return float64(s.Sources) * s.model().sourceMean(s) }

// service is the service rate as the scenario states it: per source or in total.
func (s Scenario) service() float64 {
	if s.Load > 0 {
		return s.meanRate() / s.share() / s.Load
	}
	return s.Service
}

func (s Scenario) totalService() float64 { return s.service() * s.share() }

// stable leaves a margin, since a load of exactly 1 may round either way.
func (s Scenario) stable() bool {
	return s.totalService()-s.meanRate() > 1e-12*math.Abs(s.meanRate())
}

// fitted reports whether the traffic came from a trace.
func (s Scenario) fitted() bool {
	return s.Measured != "" || s.Unit == unknownUnit || s.Unit == assumedBytes
}

func (s Scenario) finite() bool { return s.DropAt > 0 }

func (s Scenario) delta() float64 {
	if s.Delta == 0 {
		return s.Epsilon
	}
	return s.Delta
}

// TimeLimit is the time at which a run of s stops, however far it has got.
func (s Scenario) TimeLimit() time.Duration {
	switch {
	case s.Time > 0:
		return s.Time
	case s.Replications > 0:
		return math.MaxInt64
	}
	return time.Minute
}

// Totals returns the mean arrivals and the service in a slot, and the level b,
// over all sources.
func (s Scenario) Totals() (mean, service, buffer float64) {
	return s.meanRate(), s.totalService(), s.Buffer * s.share()
}
