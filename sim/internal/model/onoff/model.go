// Package onoff is traffic from independent sources that alternate between
// sending at a peak rate and silence, with its large-deviations theory and its
// importance samplers. It follows Boots and Mandjes, "Fast simulation of a
// queue fed by a superposition of many (heavy-tailed) sources".
package onoff

import (
	"sync"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// A source's states index every pair in this package.
const (
	stateOn = iota
	stateOff
	states
)

func other(state int) int { return 1 - state }

// Model is a number of like on/off sources. It implements traffic.Model.
type Model struct {
	laws    [states]Law
	peak    float64
	sources int64

	// Tables are made on first use, so that a Model costs nothing to make.
	periods func() [states]*periods

	nearVariances    func() []float64
	farVariance      func() func(t float64) float64
	martingaleTables func() *martingaleBound
}

var (
	_ traffic.Model       = (*Model)(nil)
	_ traffic.Splittable  = (*Model)(nil)
	_ traffic.Twistable   = (*Model)(nil)
	_ traffic.HorizonRule = (*Model)(nil)
)

// New returns the model of sources that each send peak in every slot of an on period.
func New(on, off Law, peak float64, sources int64) *Model {
	m := &Model{laws: [states]Law{on, off}, peak: peak, sources: sources}
	m.periods = sync.OnceValue(func() [states]*periods { return [states]*periods{newPeriods(on), newPeriods(off)} })
	m.nearVariances = sync.OnceValue(m.renewalVariances)
	m.farVariance = sync.OnceValue(m.invertedVariance)
	m.martingaleTables = sync.OnceValue(m.tabulateMartingales)
	return m
}

// Mean implements traffic.Source.
func (m *Model) Mean() float64 { return float64(m.sources) * m.peak * m.share(stateOn) }

// NonNegative implements traffic.Model.
func (m *Model) NonNegative() bool { return true }

// cycle is the mean length of an on period and an off period together.
func (m *Model) cycle() float64 { return m.laws[stateOn].mean + m.laws[stateOff].mean }

// share is the fraction of time that a source spends in a state.
func (m *Model) share(state int) float64 { return m.laws[state].mean / m.cycle() }
