package sim

import (
	"context"

	"github.com/burstlab/burstlab/sim/internal/envelope"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Theory is what is known about P(Q > b) without simulation.
type Theory struct {
	KStar Number `json:"k_star"` // the likeliest time to overflow, in slots

	LowerBound Magnitude `json:"lower_bound"` // rigorous; 0 if none is known
	UpperBound Magnitude `json:"upper_bound"` // rigorous; 1 if none is known
	Asymptote  Magnitude `json:"asymptote"`   // the large-deviations approximation
	Refined    Magnitude `json:"refined"`     // a sharper one, where the model has it

	DecayRate Number   `json:"decay_rate"` // I, in P ≈ exp(−I); per source for on/off traffic
	Details   []Detail `json:"details"`    // the model's own quantities

	// Envelope is nil unless the service rate is above the mean, on a first-come link of constant speed.
	Envelope *Envelope `json:"envelope"`

	Notes []string `json:"notes"` // plain statements, such as why P is exactly 0

	Record
}

// Predict gives the scenario's bounds, approximations and envelope.
func Predict(ctx context.Context, s Scenario) (Theory, error) {
	if err := s.Validate(); err != nil {
		return Theory{}, err
	}
	theory, err := predict(ctx, s.spec(), nil)
	if !s.FirstCome() {
		theory.Notes = append(theory.Notes, "The envelope, too, needs a first-come link of constant speed.")
	}
	if err != nil || !s.spec().Stable() || !s.FirstCome() {
		return theory, err
	}
	bounds, err := newEnvelope(ctx, s.spec())
	theory.Envelope = &bounds
	return theory, err
}

// predict is Predict for a valid scenario, without the envelope.
func predict(ctx context.Context, s scenario.Scenario, pause *Pause) (Theory, error) {
	var known traffic.Theory
	if err := simulate.Within(ctx, s, pause, func(ctx context.Context) (err error) {
		known, err = simulate.Theory(ctx, s)
		return err
	}); err != nil {
		return Theory{}, err
	}
	ignored, _ := s.IgnoredFields().Split()
	t := Theory{
		KStar: Number(known.KStar), LowerBound: fromLog(known.LogLower), UpperBound: fromLog(known.LogUpper),
		Asymptote: fromLog(known.LogAsymptote), Refined: fromLog(known.LogRefined),
		Details: convertAll(known.Figures, newDetail), Notes: append(ignored, known.Notes...), Record: newRecord(flatten(s)),
	}
	decay, _ := findDetail(t.Details, "decay_rate")
	t.DecayRate = decay.Value
	return t, nil
}

// Envelope holds the continuous-time results of Matache and Matache, in totals
// over the sources. g is service less the mean, s(t) the deviation of the
// arrivals in t slots, and z(p) the normal quantile with p above it.
type Envelope struct {
	// Approximate says that the traffic is not Gaussian, and that these are the
	// values for Gaussian traffic with its mean and variance function.
	Approximate bool `json:"gaussian_approximation"`

	TimeScale  Number    `json:"time_scale"`  // u, in slots, which minimises (b + gu)/s(u)
	LowerBound Magnitude `json:"lower_bound"` // the normal tail at that minimum

	BufferDecay     Number    `json:"buffer_decay"`     // κ: for large b, log P is at least −κ·b²/s(b)²
	AsymptoticBound Magnitude `json:"asymptotic_bound"` // that bound on P, at the scenario's b
	TimeDecay       Number    `json:"time_decay"`       // κ: for large t, log P is at least −κ·t²/s(t)²

	BusyPeriod Number `json:"busy_period"` // the root of z(ε)s(t) − gt, in slots from 1

	DBAFPeak     Number `json:"dbaf_peak"`      // the top of the least DBAF, ξ(t) = z(δ)s(t) − gt, in work
	DBAFPeakTime Number `json:"dbaf_peak_time"` // when that is, in slots
	DBAFRoot     Number `json:"dbaf_root"`      // when ξ falls back to 0, in slots

	LargestQueue        Number `json:"largest_queue"`         // the work that the arrival envelope mt + z(ε)s(t) can queue
	LargestQueueTime    Number `json:"largest_queue_time"`    // when that is, in slots
	RequiredService     Number `json:"required_service"`      // the work per slot at which LargestQueue equals b
	RequiredServiceTime Number `json:"required_service_time"` // LargestQueueTime at that service
}

func newEnvelope(ctx context.Context, s scenario.Scenario) (Envelope, error) {
	age, err := simulate.Horizon(ctx, s)
	if err != nil {
		return Envelope{}, err
	}
	source := s.TotalTraffic()
	link, buffer := envelope.Link{Source: source, Service: s.TotalService()}, s.TotalBuffer()
	zEpsilon, zDelta := envelope.Deviations(s.Epsilon), envelope.Deviations(s.EffectiveDelta())
	logBound, timeScale := link.LowerBound(buffer, age)
	decay := link.BufferDecay(s.LargestHurst())
	peak, peakTime := link.Peak(zDelta)
	largest, largestTime := link.Peak(zEpsilon)
	required, requiredTime := envelope.RequiredService(source, zEpsilon, buffer)
	return Envelope{
		Approximate: !s.Gaussian(), TimeScale: Number(timeScale), LowerBound: fromLog(logBound),
		BufferDecay: Number(decay), TimeDecay: Number(link.TimeDecay(buffer)),
		AsymptoticBound: fromLog(-decay * buffer * buffer / source.Variance(buffer)),
		BusyPeriod:      Number(max(1, link.Root(zEpsilon))),
		DBAFPeak:        Number(peak), DBAFPeakTime: Number(peakTime), DBAFRoot: Number(link.Root(zDelta)),
		LargestQueue: Number(largest), LargestQueueTime: Number(largestTime),
		RequiredService: Number(required), RequiredServiceTime: Number(requiredTime),
	}, nil
}
