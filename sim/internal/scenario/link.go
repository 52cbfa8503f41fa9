package scenario

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// MaxHorizon is in slots. Whole numbers up to here are exact in a float64.
const MaxHorizon = 1e15

// Link is the queue that the traffic feeds, and what is asked about it.
type Link struct {
	With ClassList // the other classes on it

	PerSource     bool    // the service and the amounts are per source, and not totals
	Service, Load float64 // a load above 0 sets the service
	ServiceTrace  Traffic // if set, one copy of the trace that gives each slot's service, in place of both

	// Level is what the queue should not exceed. With AsksDelay it is a time, and
	// what should not exceed it is the wait of work that arrives.
	Level     Amount
	AsksDelay bool

	DropAt Amount // the size of a finite buffer, if above 0
	Loss   bool   // the level is that size, and the answer is the fraction lost

	Horizon Horizon
}

// Amount is a quantity of work as the user gave it. One that was given as a time is what
// the link serves in that time, so it follows the service.
type Amount struct {
	Value float64
	In    Measure
}

// Measure is the unit of an [Amount].
type Measure int

// The measures.
const (
	InWork Measure = iota
	InSlots
	InSeconds
)

// Horizon is the time since the queue was empty. Its zero value is for ever.
// Package simulate resolves it, since a multiple of k* needs the model's theory.
type Horizon struct {
	Slots int64
	Scale float64 // if above 0, the horizon is this multiple of k*, in place of Slots
}

// Finite reports whether the buffer drops work.
func (l Link) Finite() bool { return l.Loss || l.DropAt.Value > 0 }

// Steady reports whether the question is about the long run, as a finite buffer's always is.
func (l Link) Steady() bool { return l.Finite() || l.Horizon == Horizon{} }

// NeedsStability reports whether the question rests on a steady state. A multiple of k*
// does too, since k* is a time of the steady queue.
func (l Link) NeedsStability() bool { return l.Steady() || l.Horizon.Scale != 0 }

// LevelKey is the key of the parameter that holds the level.
func (l Link) LevelKey() string {
	if l.AsksDelay {
		return "delay"
	}
	return "buffer"
}

// Deviation is the standard deviation of all the classes' work in a slot. It is per source if the service is.
func (s Scenario) Deviation() float64 {
	return math.Sqrt(s.TotalTraffic().Variance(1)) / s.TotalsFactor()
}

// TotalsFactor converts the scenario's service and buffer to totals: it is the
// number of sources if they are stated per source, and otherwise 1.
func (s Scenario) TotalsFactor() float64 {
	if s.PerSource {
		return float64(s.Sources)
	}
	return 1
}

// EffectiveService is the service rate, also where Load sets it or it is the mean of a trace, in the
// scenario's terms: per source or in total.
func (s Scenario) EffectiveService() float64 {
	switch {
	case s.ServiceVaries():
		return s.ServiceTrace.Trace.mean
	case s.Load > 0:
		return s.MeanRate() / s.TotalsFactor() / s.Load
	}
	return s.Service
}

// TotalService is the work served in a slot.
func (s Scenario) TotalService() float64 { return s.EffectiveService() * s.TotalsFactor() }

// Stable reports whether the service is above the mean rate.
func (s Scenario) Stable() bool { return traffic.Stable(s.MeanRate(), s.TotalService()) }

// Work is an amount in work, in the scenario's terms: per source or in total.
func (s Scenario) Work(a Amount) float64 {
	if a.In == InWork {
		return a.Value
	}
	return numeric.Round(s.Slots(a)*s.EffectiveService(), conversionDigits)
}

// Slots is the time that the link takes to serve an amount.
func (s Scenario) Slots(a Amount) float64 {
	switch {
	case a.In == InSlots || a.Value == 0:
		return a.Value
	case a.In == InSeconds:
		return numeric.Round(a.Value/s.Slot.Seconds(), conversionDigits)
	}
	return a.Value / s.EffectiveService()
}

// Buffer is the level b in work, in the scenario's terms. For a delay it is what the link serves meanwhile.
func (s Scenario) Buffer() float64 { return s.Work(s.Level) }

// TotalBuffer is the level b over all sources.
func (s Scenario) TotalBuffer() float64 { return s.Buffer() * s.TotalsFactor() }

// Capacity is the size of the buffer over all sources: +Inf if it is unbounded.
func (s Scenario) Capacity() float64 {
	switch {
	case s.Loss:
		return s.TotalBuffer()
	case s.Finite():
		return s.Work(s.DropAt) * s.TotalsFactor()
	}
	return math.Inf(1)
}

// WithService returns s with a service rate, in place of any load.
func (s Scenario) WithService(service float64) Scenario {
	s.Service, s.Load = service, 0
	return s
}

// WithBuffer returns s with an amount of work as its level.
func (s Scenario) WithBuffer(work float64) Scenario {
	s.Level, s.AsksDelay = Amount{Value: work}, false
	return s
}

// WithDelay returns s asking how often work waits longer than some slots. It states
// that as a time if the slots have a length.
func (s Scenario) WithDelay(slots float64) Scenario {
	s.Level, s.AsksDelay = s.asTime(slots), true
	return s
}

func (s Scenario) asTime(slots float64) Amount {
	if s.Slot == 0 {
		return Amount{slots, InSlots}
	}
	return Amount{numeric.Round(slots*s.Slot.Seconds(), conversionDigits), InSeconds}
}

// Unbounded returns the steady scenario of a finite buffer, with no limit on its size.
func (s Scenario) Unbounded() Scenario {
	s.Loss, s.DropAt, s.Horizon = false, Amount{}, Horizon{}
	return s
}
