package scenario

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// none is the text of a parameter that is not set.
const none = "none"

var (
	unitInterval = param.Range{Low: 0, High: 1, Open: true, Example: "0.7"}
	positiveWork = param.Range{Low: param.MinWork, High: param.MaxWork, Example: "1"}
)

// number describes a parameter that is a number. Of each pair below, set one.
type number struct {
	field func(*Scenario) *float64
	whole func(*Scenario) *int64
	read  func(Scenario) float64 // with write, for a value that is not simply a field
	write func(*Scenario, float64) error

	limits   param.Range
	limitsIn func(Scenario) param.Range

	step   param.Stepper
	stepIn func(s Scenario, x float64, direction int) float64

	unit  unit
	zero  string  // the word for 0, where that means "not set"
	first float64 // where the arrows go from that word

	// sweep, if set, gives a range that shows the parameter's effect around x.
	sweep func(s Scenario, x float64) sweepRange
}

// parameter completes p as the number that n describes.
func (n number) parameter(p Parameter) Parameter {
	switch {
	case n.field != nil:
		n.read = func(s Scenario) float64 { return *n.field(&s) }
		n.write = func(s *Scenario, x float64) error { *n.field(s) = x; return nil }
	case n.whole != nil:
		n.read = func(s Scenario) float64 { return float64(*n.whole(&s)) }
		n.write = func(s *Scenario, x float64) error { *n.whole(s) = int64(x); return nil }
	}
	p.number = &n
	p.get = func(s Scenario) string { return cmp.Or(n.word(s), param.Exact(n.read(s))) }
	p.show = func(s Scenario) string { return cmp.Or(n.word(s), n.unit.format(s, n.read(s))) }
	p.check = func(s Scenario) error {
		if !p.independent(s) || n.word(s) != "" {
			return nil
		}
		return n.rangeIn(s).Check(p.Key, n.read(s))
	}
	p.set = func(s *Scenario, text string) error {
		if n.zero != "" && slices.Contains([]string{n.zero, none}, strings.ToLower(text)) {
			return n.write(s, 0)
		}
		x, err := n.parse(s, p.Key, text)
		if err != nil {
			return err
		}
		return n.store(s, p.Key, x)
	}
	p.nudge = func(s *Scenario, direction int) error { return n.nudge(s, p.Key, direction) }
	return p
}

func (n number) rangeIn(s Scenario) param.Range {
	if n.limitsIn != nil {
		return n.limitsIn(s)
	}
	return n.limits
}

func (n number) nudge(s *Scenario, key string, direction int) error {
	if n.word(*s) != "" {
		return n.store(s, key, n.first)
	}
	next := n.read(*s)
	if n.stepIn != nil {
		next = param.Tidy(n.stepIn(*s, next, direction))
	} else {
		next = param.Tidy(n.step(next, direction))
	}
	if n.zero != "" && next < n.rangeIn(*s).Low {
		return n.write(s, 0)
	}
	return n.store(s, key, next)
}

// word is the text of a number that is not set, or "" if it is.
func (n number) word(s Scenario) string {
	if n.read(s) == 0 {
		return n.zero
	}
	return ""
}

// parse reads a number, and converts any unit to work and slots.
func (n number) parse(s *Scenario, key, text string) (float64, error) {
	q, err := input.ParseQuantity(text)
	if err != nil {
		if strings.ContainsAny(text, "0123456789") {
			return 0, input.Errorf("%s: %v", key, err)
		}
		alternative := ""
		if n.zero != "" {
			alternative = ", or " + n.zero
		}
		return 0, input.Errorf("%s %s is not a finite number: give %s%s", key, input.Quote(text), n.rangeIn(*s), alternative)
	}
	x, err := n.unit.convert(s, q)
	if err != nil {
		return 0, input.Errorf("%s %s %v", key, input.Quote(text), err)
	}
	if q.Dimension != input.Plain && n.rangeIn(*s).Whole {
		x = math.Round(x)
	}
	return x, nil
}

func (n number) store(s *Scenario, key string, x float64) error {
	if err := n.rangeIn(*s).Check(key, x); err != nil {
		return err
	}
	return n.write(s, x+0) // adding 0 turns -0 into 0
}

// duration completes p as a length of time, which n gives the range of in seconds.
func (n number) duration(p Parameter, get func(Scenario) time.Duration, set func(*Scenario, time.Duration) error) Parameter {
	const second = float64(time.Second)
	n.read = func(s Scenario) float64 { return get(s).Seconds() }
	n.write = func(s *Scenario, x float64) error { return set(s, time.Duration(math.Round(x*second))) }
	n.unit, n.step = seconds, param.By125
	p = n.parameter(p)
	p.get = func(s Scenario) string {
		if get(s) == 0 {
			return n.zero
		}
		return param.Exact(float64(get(s))/second) + "s"
	}
	return p
}

// Numeric reports whether the parameter's value is a number.
func (p Parameter) Numeric() bool { return p.number != nil }

// Range is that of a numeric parameter.
func (p Parameter) Range(s Scenario) param.Range { return p.number.rangeIn(s) }

// Parse reads a value of a numeric parameter, in work and slots, without checking its range.
func (p Parameter) Parse(s Scenario, text string) (float64, error) {
	if p.amount == nil {
		return p.number.parse(&s, p.Key, text)
	}
	x, err := p.amount.parse(&s, p.Key, text)
	if err == nil && x.In == InSeconds && s.Slot == 0 {
		err = p.amount.check(s, p.Key, x)
	}
	return p.amount.value(s, x), err
}

// ParseEnds reads the two ends of a range. If both are times, they stay so: the suffix
// then turns any number between them back into such a time.
func (p Parameter) ParseEnds(s Scenario, fromText, toText string) (from, to float64, suffix string, err error) {
	from, errFrom := p.Parse(s, fromText)
	to, errTo := p.Parse(s, toText)
	if err := cmp.Or(errFrom, errTo); err != nil || p.amount == nil {
		return from, to, "", err
	}
	// Both have just been read without a fault.
	first, _ := p.amount.parse(&s, p.Key, fromText)
	last, _ := p.amount.parse(&s, p.Key, toText)
	if first.Value == 0 {
		first.In = last.In
	}
	if first.In != last.In {
		return from, to, "", nil
	}
	return first.Value, last.Value, last.In.suffix(), nil
}
