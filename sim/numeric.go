package sim

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// span is the range of a number.
type span struct {
	low, high float64
	open      bool // the ends are excluded
	whole     bool
	example   string
}

// Work stays within these sizes so that its squares, over the longest horizon, fit a float64.
const (
	smallestWork = 1e-30
	largestWork  = 1e30
)

var (
	unitInterval = span{low: 0, high: 1, open: true, example: "0.7"}
	positiveWork = span{low: smallestWork, high: largestWork, example: "1"}
)

func fixed(sp span) func(Scenario) span { return func(Scenario) span { return sp } }

func (sp span) check(name string, x float64) error {
	inside := x >= sp.low && x <= sp.high && (!sp.open || (x != sp.low && x != sp.high))
	switch {
	case !inside:
		return input.Errorf("%s %s is out of range: give %s", name, formatExact(x), sp)
	case sp.whole && x != math.Trunc(x):
		return input.Errorf("%s %s has a fraction: give %s", name, formatExact(x), sp)
	}
	return nil
}

func (sp span) String() string {
	kind, limits := "a number", fmt.Sprintf("from %s to %s", formatExact(sp.low), formatExact(sp.high))
	if sp.whole {
		kind = "a whole number"
	}
	if sp.open {
		limits = fmt.Sprintf("above %s and below %s", formatExact(sp.low), formatExact(sp.high))
	}
	return fmt.Sprintf("%s %s, such as %s", kind, limits, sp.example)
}

// numeric describes a parameter that is a number.
type numeric struct {
	field func(*Scenario) *float64 // or else read and write
	read  func(Scenario) float64
	write func(*Scenario, float64) error

	span  func(Scenario) span
	unit  unit
	step  stepper
	zero  string  // the word for 0, where that means "not set"
	first float64 // where the arrows go from that word
}

// parameter completes p as the number that n describes.
func (n numeric) parameter(p Parameter) Parameter {
	if n.field != nil {
		n.read = func(s Scenario) float64 { return *n.field(&s) }
		n.write = func(s *Scenario, x float64) error { *n.field(s) = x; return nil }
	}
	p.numeric = &n
	p.get = func(s Scenario) string { return cmp.Or(n.word(s), formatExact(n.read(s))) }
	p.show = func(s Scenario) string { return cmp.Or(n.word(s), n.unit.format(s, n.read(s))) }
	p.check = func(s Scenario) error {
		if !p.saved(s) || n.word(s) != "" {
			return nil
		}
		return n.span(s).check(p.Key, n.read(s))
	}
	p.set = func(s *Scenario, text string) error {
		if n.zero != "" && slices.Contains([]string{n.zero, "none"}, strings.ToLower(text)) {
			return n.write(s, 0)
		}
		x, err := n.parse(s, p.Key, text)
		if err != nil {
			return err
		}
		return n.store(s, p.Key, x)
	}
	p.nudge = func(s *Scenario, direction int) error {
		x := n.read(*s)
		switch next := roundTo(n.step(*s, x, direction), 12); {
		case n.word(*s) != "":
			return n.store(s, p.Key, n.first)
		case n.zero != "" && next < n.span(*s).low:
			return n.write(s, 0)
		default:
			return n.store(s, p.Key, next)
		}
	}
	return p
}

func (n numeric) word(s Scenario) string {
	if n.read(s) == 0 {
		return n.zero
	}
	return ""
}

// parse reads a number, and converts any unit to work and slots.
func (n numeric) parse(s *Scenario, key, text string) (float64, error) {
	q, err := input.ParseQuantity(text)
	if err != nil {
		if strings.ContainsAny(text, "0123456789") {
			return 0, input.Errorf("%s: %v", key, err)
		}
		alternative := ""
		if n.zero != "" {
			alternative = ", or " + n.zero
		}
		return 0, input.Errorf("%s %s is not a finite number: give %s%s", key, input.Quote(text), n.span(*s), alternative)
	}
	x, err := n.unit.convert(s, q)
	if err != nil {
		return 0, input.Errorf("%s %s %v", key, input.Quote(text), err)
	}
	if q.Dimension != input.Plain && n.span(*s).whole {
		x = math.Round(x)
	}
	return x, nil
}

func (n numeric) store(s *Scenario, key string, x float64) error {
	if err := n.span(*s).check(key, x); err != nil {
		return err
	}
	return n.write(s, x+0) // adding 0 turns -0 into 0
}

// wholeField reads and writes an integer field as a number.
func wholeField(n numeric, field func(*Scenario) *int64) numeric {
	n.read = func(s Scenario) float64 { return float64(*field(&s)) }
	n.write = func(s *Scenario, x float64) error { *field(s) = int64(x); return nil }
	return n
}
