package sim

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/envelope"
	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Theory is what is known about a scenario without simulation.
type Theory struct {
	KStar Number `json:"k_star"` // the likeliest time to overflow

	// The bounds are rigorous. The asymptote is the large-deviations
	// approximation, and Refined a sharper one where the model has it.
	LowerBound Magnitude `json:"lower_bound"`
	UpperBound Magnitude `json:"upper_bound"`
	Asymptote  Magnitude `json:"asymptote"`
	Refined    Magnitude `json:"refined"`

	DecayRate Number   `json:"decay_rate"` // I; per source for on/off traffic
	Details   []Detail `json:"details"`

	// Envelope is nil unless the service rate is above the mean.
	Envelope *Envelope `json:"envelope"`

	Notes []string `json:"notes"`

	Record
}

// Envelope holds the continuous-time results of Matache and Matache, in totals
// over the sources. g is service less the mean, s(t) the deviation of the
// arrivals in t slots, and z(p) the normal quantile with p above it.
type Envelope struct {
	// Approximate says that the traffic is not Gaussian, and that these are the
	// values for Gaussian traffic with its mean and variance function.
	Approximate bool `json:"gaussian_approximation"`

	TimeScale  Number    `json:"time_scale"`  // u, which minimises (b + gu)/s(u)
	LowerBound Magnitude `json:"lower_bound"` // the normal tail at that minimum

	// For large b, log P is at least −BufferDecay·b²/s(b)², which gives
	// AsymptoticBound. For large t it is at least −TimeDecay·t²/s(t)².
	BufferDecay     Number    `json:"buffer_decay"`
	AsymptoticBound Magnitude `json:"asymptotic_bound"`
	TimeDecay       Number    `json:"time_decay"`

	BusyPeriod Number `json:"busy_period"` // the root of z(ε)s(t) − gt, at least 1

	// The least DBAF is ξ(t) = z(δ)s(t) − gt.
	DBAFPeak     Number `json:"dbaf_peak"`
	DBAFPeakTime Number `json:"dbaf_peak_time"`
	DBAFRoot     Number `json:"dbaf_root"`

	// LargestQueue is what the arrival envelope mt + z(ε)s(t) allows, and
	// RequiredService the rate at which that equals b.
	LargestQueue        Number `json:"largest_queue"`
	LargestQueueTime    Number `json:"largest_queue_time"`
	RequiredService     Number `json:"required_service"`
	RequiredServiceTime Number `json:"required_service_time"`
}

// Predict gives the scenario's bounds, approximations and envelope.
func Predict(ctx context.Context, s Scenario) (Theory, error) {
	if err := s.Validate(); err != nil {
		return Theory{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, s.TimeLimit())
	defer cancel()
	m := s.model().build(s)
	theory, err := s.predict(ctx, m)
	if err != nil {
		return Theory{}, s.explainDeadline(err)
	}
	if s.stable() {
		theory.Envelope = new(s.envelope(m))
	}
	return theory, nil
}

// predict is Predict without the envelope.
func (s Scenario) predict(ctx context.Context, m traffic.Model) (Theory, error) {
	known, err := s.familyTheory(ctx, m)
	if err != nil {
		return Theory{}, err
	}
	t := Theory{
		KStar: Number(known.KStar), LowerBound: fromLog(known.LogLower), UpperBound: fromLog(known.LogUpper),
		Asymptote: fromLog(known.LogAsymptote), Refined: fromLog(known.LogRefined),
		Details: newDetails(known.Figures), Notes: append([]string{}, known.Notes...), Record: newRecord(s),
	}
	decay, _ := findDetail(t.Details, "decay_rate")
	t.DecayRate = decay.Value
	return t, nil
}

// familyTheory asks the model. For a finite buffer it asks about the unbounded
// queue, which is never shorter, so that only the upper bound carries over.
func (s Scenario) familyTheory(ctx context.Context, m traffic.Model) (theory traffic.Theory, err error) {
	if s.finite() && !s.stable() {
		return traffic.Theory{
			Bounds: traffic.Bounds{LogLower: math.Inf(-1)}, KStar: math.NaN(), LogAsymptote: math.NaN(), LogRefined: math.NaN(),
			Notes: []string{"Theory says nothing about a finite buffer at a load of 1 or more."},
		}, nil
	}
	err = estimate.Guard(func() error {
		q, err := s.question(ctx, m)
		if err != nil {
			return err
		}
		if theory, err = m.Theory(ctx, q); err != nil {
			return err
		}
		return s.restateHorizon(ctx, m, q, theory.Figures)
	})
	if s.finite() {
		theory.LogLower = math.Inf(-1)
		theory.Notes = append(theory.Notes, "These are for an unbounded buffer, whose queue is never shorter than the finite one.")
	}
	return theory, err
}

// restateHorizon replaces the figure k0 if the scenario asks for another relative bias.
func (s Scenario) restateHorizon(ctx context.Context, m traffic.Model, q traffic.Question, figures []traffic.Figure) (err error) {
	rule, has := m.(traffic.HorizonRule)
	if !has || s.RelativeBias == s.model().defaults().RelativeBias {
		return nil
	}
	for i := range figures {
		if figures[i].Key == "k0" {
			figures[i].Label = "horizon k0, " + percent.format(s, s.RelativeBias) + " bias"
			figures[i].Value, err = rule.HorizonFor(ctx, q, s.RelativeBias)
		}
	}
	return err
}

func (s Scenario) envelope(source traffic.Source) Envelope {
	_, service, buffer := s.Totals()
	link := envelope.Link{Source: source, Service: service}
	zEpsilon, zDelta := envelope.Deviations(s.Epsilon), envelope.Deviations(s.delta())
	age := math.Inf(1)
	if s.Horizon != Steady && !s.finite() {
		age = float64(s.Horizon)
	}
	logBound, timeScale := link.LowerBound(buffer, age)
	decay := link.BufferDecay(s.hurst())
	peak, peakTime := link.Peak(zDelta)
	largest, largestTime := link.Peak(zEpsilon)
	required, requiredTime := envelope.RequiredService(source, zEpsilon, buffer)
	return Envelope{
		Approximate: !s.model().gaussian, TimeScale: Number(timeScale), LowerBound: fromLog(logBound),
		BufferDecay: Number(decay), TimeDecay: Number(link.TimeDecay(buffer)),
		AsymptoticBound: fromLog(-decay * buffer * buffer / source.Variance(buffer)),
		BusyPeriod:      Number(max(1, link.Root(zEpsilon))),
		DBAFPeak:        Number(peak), DBAFPeakTime: Number(peakTime), DBAFRoot: Number(link.Root(zDelta)),
		LargestQueue: Number(largest), LargestQueueTime: Number(largestTime),
		RequiredService: Number(required), RequiredServiceTime: Number(requiredTime),
	}
}
