package scenario

// The parameters that hold an [Amount]: the buffer, the delay and a finite buffer's size.
// Each keeps the measure that it was given in, through arrows, sweeps and files.

import (
	"cmp"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// suffix follows a number in this measure, so that it reads back as such.
func (m Measure) suffix() string { return [...]string{InWork: "", InSlots: "slots", InSeconds: "s"}[m] }

// amount describes a parameter that is an [Amount].
type amount struct {
	// read returns false where the scenario has no such amount. The parameter's text is then the word off.
	read  func(Scenario) (Amount, bool)
	write func(*Scenario, Amount)
	off   string
	clear func(*Scenario) // what that word does; nil if it cannot be asked for

	first  func(Scenario) Amount // where the arrows go from that word
	bare   Measure               // of a number without a unit; the parameter's values are in this
	limits param.Range

	// sweep gives a range around an amount, in its own measure.
	sweep func(Scenario, Amount) sweepRange
}

// parameter completes p as the amount that a describes.
func (a amount) parameter(p Parameter) Parameter {
	p.amount = &a
	p.number = &number{limits: a.limits, unit: work}
	if a.bare == InSlots {
		p.number.unit = wait
	}
	p.get = func(s Scenario) string {
		if x, has := a.read(s); has {
			return a.text(x)
		}
		return a.off
	}
	p.show = func(s Scenario) string {
		if x, has := a.read(s); has {
			return s.ShowAmount(x)
		}
		return a.off
	}
	p.check = func(s Scenario) error {
		if x, has := a.read(s); has {
			return a.check(s, p.Key, x)
		}
		return nil
	}
	p.set = func(s *Scenario, text string) error { return a.set(s, p.Key, text) }
	p.nudge = func(s *Scenario, direction int) error {
		x, has := a.read(*s)
		if has {
			x.Value = param.Tidy(param.ByTenths(x.Value, direction))
		} else {
			x = a.first(*s)
		}
		a.write(s, x)
		return nil
	}
	return p
}

func (a amount) text(x Amount) string {
	if x.In == a.bare {
		return param.Exact(x.Value)
	}
	return param.Exact(x.Value) + x.In.suffix()
}

func (a amount) set(s *Scenario, key, text string) error {
	if word := strings.ToLower(text); word == a.off || word == none {
		_, has := a.read(*s)
		if !has {
			return nil
		}
		if a.clear != nil {
			a.clear(s)
			return nil
		}
	}
	x, err := a.parse(s, key, text)
	if err == nil {
		err = a.check(*s, key, x)
	}
	if err == nil {
		a.write(s, x)
	}
	return err
}

// parse reads work, a time such as 20ms, or a number of slots such as 3slots.
func (a amount) parse(s *Scenario, key, text string) (Amount, error) {
	n, in := number{limits: a.limits, unit: work}, a.bare
	count, inSlots := strings.CutSuffix(strings.TrimSuffix(text, "s"), "slot")
	switch q, err := input.ParseQuantity(text); {
	case inSlots:
		text, n.unit, in = strings.TrimSpace(count), plain, InSlots
	case err == nil && q.Dimension == input.Duration:
		n.unit, in = seconds, InSeconds
	case a.bare == InSlots:
		n.unit = plain
	}
	if a.clear != nil {
		n.zero = a.off
	}
	value, err := n.parse(s, key, text)
	return Amount{value + 0, in}, err // adding 0 turns -0 into 0
}

func (a amount) check(s Scenario, key string, x Amount) error {
	if x.In == InSeconds && s.Slot == 0 {
		return input.Errorf("%s %q %v", key, s.ShowAmount(x), errNoSlot)
	}
	return cmp.Or(a.limits.Check(key, x.Value), a.limits.Check(key, a.value(s, x)))
}

// value is an amount in the parameter's bare measure.
func (a amount) value(s Scenario, x Amount) float64 {
	if a.bare == InSlots {
		return s.Slots(x)
	}
	if x.In == InWork {
		return x.Value
	}
	// The service may not be set yet, or may be out of range, which its own row reports.
	return min(max(s.Work(x), a.limits.Low), a.limits.High)
}

// ShowAmount words an amount as it was given.
func (s Scenario) ShowAmount(a Amount) string {
	switch a.In {
	case InSeconds:
		return seconds.format(s, a.Value)
	case InSlots:
		return showSlotCount(a.Value)
	}
	return s.ShowWork(a.Value)
}

// sameMeasure states an amount in the measure of another.
func (s Scenario) sameMeasure(a, other Amount) float64 {
	switch other.In {
	case InWork:
		return s.Work(a)
	case InSlots:
		return s.Slots(a)
	}
	return s.Slots(a) * s.Slot.Seconds()
}

func bufferParameter(p Parameter) Parameter {
	p.derived = func(s Scenario) bool { return s.AsksDelay }
	return amount{
		read:  func(s Scenario) (Amount, bool) { return s.Level, !s.AsksDelay },
		write: func(s *Scenario, a Amount) { s.Level, s.AsksDelay = a, false },
		first: func(s Scenario) Amount { return Amount{Value: numeric.Round(s.Buffer(), 3)} },
		off:   none, limits: param.Range{High: param.MaxWork, Example: "50"}, sweep: sweepLevel,
	}.parameter(p)
}

// delayParameter takes the place of the buffer. Without it, the level is again a buffer of that time.
func delayParameter(p Parameter) Parameter {
	p.derived = func(s Scenario) bool { return !s.AsksDelay }
	return amount{
		read:  func(s Scenario) (Amount, bool) { return s.Level, s.AsksDelay },
		write: func(s *Scenario, a Amount) { s.Level, s.AsksDelay = a, true },
		clear: func(s *Scenario) { s.AsksDelay = false },
		first: func(s Scenario) Amount {
			delay := s.asTime(min(s.Slots(s.Level), MaxHorizon))
			return Amount{numeric.Round(delay.Value, 2), delay.In}
		},
		off: none, bare: InSlots, limits: param.Range{High: MaxHorizon, Example: "20ms"}, sweep: sweepLevel,
	}.parameter(p)
}

// dropAtParameter has arrows that keep the size above b, and turn it off below that.
func dropAtParameter(p Parameter) Parameter {
	p = amount{
		read:  func(s Scenario) (Amount, bool) { return s.DropAt, s.DropAt.Value != 0 },
		write: func(s *Scenario, a Amount) { s.DropAt = a },
		clear: func(s *Scenario) { s.DropAt = Amount{} },
		first: func(s Scenario) Amount {
			return Amount{Value: numeric.Round(2*max(s.Buffer(), s.EffectiveService()), 2)}
		},
		off: "never", limits: param.Range{Low: param.MinWork, High: param.MaxWork, Example: "150"}, sweep: sweepDropAt,
	}.parameter(p)
	step := p.nudge
	p.nudge = func(s *Scenario, direction int) error {
		err := step(s, direction)
		if s.Work(s.DropAt) <= s.Buffer() {
			s.DropAt = Amount{}
		}
		return err
	}
	return p
}
