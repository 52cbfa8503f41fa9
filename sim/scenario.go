package sim

import (
	"time"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// Steady is the Horizon of a queue that has run for ever.
const Steady = 0

// Scenario is traffic, a queue, and how to simulate them. Start from [Default]
// and set fields, or set parameters from text with [Scenario.Apply]. Work is in
// any one unit, at most 1e30, and time is in slots. A model ignores the traffic
// fields that it has no use for; [Parameter.UsedBy] tells which.
//
// Apply also takes the buffer as a time, such as "20ms". Buffer is then what the link
// serves in that time, and follows the service through Apply, [Size], [Sweep] and files.
// Setting the field Buffer or Service directly makes it an amount again.
type Scenario struct {
	Model string // one of the choices of the "model" parameter

	// Hurst is H, above 0 and below 1, and above 0.5 for mginf. The models mfbm and
	// onoff take H from Components and On instead, and a result warns if this
	// differs. The "hurst" parameter sets H in every model.
	Hurst      float64
	HurstError float64   // half-width of a fitted H's 95% interval, up to 0.5; 0 if H is given
	Mean       float64   // work per slot of one source
	Sigma      float64   // standard deviation of that, above 0
	R1         float64   // correlation at lag one, between -1 and 1; above 0 for mginf
	Components string    // of mfbm, as "H:σ,H:σ"
	Marginal   string    // of mginf and copula: one of the choices of the "marginal" parameter
	Quantiles  string    // of a fitted copula: its marginal, as a fit writes it
	Memory     string    // of a fitted copula: its variance by time scale, as a fit writes it
	On, Off    string    // laws of the periods' lengths in slots, as "pareto:alpha=2.5,mean=5"
	Peak       float64   // work per slot of a source that is on; a copula's cap, or 0 for none
	Trace      TraceFile // of the model trace; see [Trace.Copies]
	Sources    int64     // independent, identical sources, from 1 to 1e9, or to 1e5 of a trace
	Growth     float64   // the fraction by which every slot brings more work, such as 0.3

	With ClassList // other classes of traffic on the link; see [Scenario.WithClasses]

	// Priority is for a scenario that is another's class. From 1, it is served before that
	// one's own traffic, the lowest number first. 0 shares its queue.
	Priority int64

	PerSource bool    // Service, Buffer and DropAt are per source, not totals
	Service   float64 // work served in a slot, from 0; ignored, with a warning, unless Load is 0
	Load      float64 // if above 0, the mean rate over the service rate, which it thereby sets
	Buffer    float64 // the level b in P(Q > b), in work from 0
	DropAt    float64 // if above 0, the size of a finite buffer, which is above Buffer

	// Loss makes Buffer the size of a finite buffer, in place of DropAt, and the
	// answer the fraction of work lost instead of P(Q > b). The mean must be positive.
	Loss bool

	Horizon      int64   // slots since the queue was empty, up to 1e15, or Steady
	HorizonScale float64 // if above 0, the horizon as a multiple of k*, up to 1000, which replaces Horizon
	RelativeBias float64 // for which theory gives the horizon k0 of on/off sources, up to 0.9

	Estimator    string        // "auto", or another choice of the "estimator" parameter that the model has
	Subset       string        // splitting's subset function: "queue" or "bursts"
	Bias         float64       // multiplies the change of measure, from 0 to 10; 1 is theory's choice
	Precision    float64       // stop at this relative half-width, from 1e-6 to 0.9
	Replications int64         // if above 0, run exactly this many instead, at least 2
	Time         time.Duration // stop at this time; 0 is a minute, or never with Replications
	Confidence   float64       // of the intervals, from 0.5 to 0.999999
	Seed         int64         // from 0; it repeats its numbers within one version

	Epsilon float64 // the envelope's probability ε, from 1e-300 to 0.4
	Delta   float64 // the envelope's probability δ, at most ε; 0 is the same as ε

	Slot     time.Duration // the length of a slot; 0 if unknown
	Unit     string        // "bytes" if work is known to be in bytes
	Measured string        // points of a trace's own queue, as "service:level:p,…"
	Caveat   string        // a doubt about the model, which every result repeats

	times        givenTimes
	serviceTrace scenario.Traffic // see [Scenario.WithCapacity]
}

// Default returns the default scenario of a model.
func Default(model string) (Scenario, error) { return fromSpec(scenario.Default(model)) }

// Validate returns an [*InputError] for the first thing wrong with s.
func (s Scenario) Validate() error { return s.spec().Validate() }

// Apply sets parameters from text, by key, and validates the outcome. After an
// error it returns s unchanged.
func (s Scenario) Apply(settings map[string]string) (Scenario, error) {
	return fromSpec(s.spec().Apply(settings))
}

// Assign is Apply without the checks across parameters, for a scenario that is
// still to be completed, as by [Sweep] or [Size], or whose queue is not needed.
func (s Scenario) Assign(settings map[string]string) (Scenario, error) {
	return fromSpec(s.spec().Assign(settings))
}

// Flags returns the command-line arguments that give s. A trace's file comes first.
func (s Scenario) Flags() []string { return s.spec().Flags() }

// TimeLimit is the time at which a run of s stops, however far it has got.
func (s Scenario) TimeLimit() time.Duration { return s.spec().TimeLimit() }

// Totals returns the mean arrivals and the service in a slot, and the level b,
// over all sources of all classes.
func (s Scenario) Totals() (mean, service, buffer float64) {
	spec := s.spec()
	return spec.MeanRate(), spec.TotalService(), spec.TotalBuffer()
}

// WithDelay returns s asking how often work waits longer than a number of slots, in place
// of how often the queue is above Buffer. Setting Buffer afterwards asks that again.
func (s Scenario) WithDelay(slots float64) Scenario { return flatten(s.spec().WithDelay(slots)) }

// Delay returns the slots that the link takes to serve the level, and whether the
// scenario asks how often work waits longer than that.
func (s Scenario) Delay() (slots float64, asked bool) {
	spec := s.spec()
	return spec.Slots(spec.Level), spec.AsksDelay
}

// LongRun reports whether the answer is a share of all time, and not a chance at a horizon.
func (s Scenario) LongRun() bool { return s.spec().Steady() }

// InBytes reports whether the scenario's work is in bytes.
func (s Scenario) InBytes() bool { return s.spec().InBytes() }

// ShowWork words an amount of work, in bytes if the scenario has that unit.
func (s Scenario) ShowWork(amount float64) string { return s.spec().ShowWork(amount) }

// ShowRate words work per slot, in bits a second if the scenario has a unit and a slot length.
func (s Scenario) ShowRate(perSlot float64) string { return s.spec().ShowRate(perSlot) }

// ShowSlots words a number of slots, as a time if the scenario has a slot length.
func (s Scenario) ShowSlots(count float64) string { return s.spec().ShowSlots(count) }

// MarshalJSON writes an object with the keys of a scenario file.
func (s Scenario) MarshalJSON() ([]byte, error) { return []byte(s.spec().JSON()), nil }

// UnmarshalJSON reads an object with the keys of a scenario file. It checks each
// value but not the whole, since a sweep keeps the points that are invalid. It reads
// no trace, so a scenario that names one can be shown, but may not be valid.
func (s *Scenario) UnmarshalJSON(data []byte) error { return s.loadJSON(data, nil) }

func (s *Scenario) loadJSON(data []byte, open TraceOpener) error {
	settings, err := file.DecodeJSON(data)
	if err != nil {
		return err
	}
	defaults, err := Default(settings["model"])
	if err != nil {
		return err
	}
	*s, err = fromSpec(defaults.spec().AssignSaved(settings, open.spec()))
	return err
}
