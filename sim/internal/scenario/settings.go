package scenario

// Scenarios to and from keys and text, as flags and files have them. See also
// flags.go and saved.go.

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/input"
)

// stage orders the parameters for Assign, since some give others their meaning.
type stage int

const (
	modelStage stage = iota - 3 // the model resets the rest
	unitStage                   // units convert the values after them
	lawStage                    // a law or a list of parts, which H and the means then adjust
	_                           // most parameters
)

// Apply sets parameters from text, by key, and validates the outcome. After an
// error it returns s unchanged.
func (s Scenario) Apply(settings map[string]string) (Scenario, error) {
	next, err := s.Assign(settings)
	err = cmp.Or(err, next.Validate())
	if err != nil {
		return s, err
	}
	return next, nil
}

// Assign is Apply without the checks across parameters.
func (s Scenario) Assign(settings map[string]string) (Scenario, error) {
	byKey, byClass := make(map[string]string, len(settings)), map[int]map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		p, err := Find(key)
		if err != nil {
			return s, err
		}
		if _, repeated := byKey[p.Key]; repeated {
			return s, input.Errorf("%s is given twice: keep one", p.Key)
		}
		byKey[p.Key] = strings.TrimSpace(settings[key])
		if p.own != nil {
			if byClass[p.class] == nil {
				byClass[p.class] = map[string]string{}
			}
			byClass[p.class][p.own.Key] = settings[key]
		}
	}
	if byKey["service"] != "" && byKey["load"] != "" {
		return s, input.Errorf("service %s and load %s both set the service rate: give one of them", byKey["service"], byKey["load"])
	}
	if cmp.Or(byKey["buffer"], none) != none && cmp.Or(byKey["delay"], none) != none {
		return s, input.Errorf("buffer %s and delay %s both set the level: give one of them, and drop-at for the size of a finite buffer",
			byKey["buffer"], byKey["delay"])
	}
	staged := slices.SortedStableFunc(slices.Values(parameters), func(a, b Parameter) int { return cmp.Compare(a.stage, b.stage) })
	for _, p := range staged {
		if text, given := byKey[p.Key]; given {
			if err := p.set(&s, text); err != nil {
				return s, err
			}
		}
		if p.Key == file.AheadKey { // the last of those that list classes
			var err error
			s, err = s.assignClasses(byClass)
			if err != nil {
				return s, err
			}
		}
	}
	return s, nil
}

// independent reports whether the parameter holds a value of its own in s.
func (p Parameter) independent(s Scenario) bool { return p.derived == nil || !p.derived(s) }

// differs reports whether the parameter must be given to get s from a base of the same model.
func (p Parameter) differs(s, base Scenario) bool {
	return p.independent(s) && (!p.independent(base) || p.get(s) != p.get(base))
}

// Stored lists the parameters that a file carries: all that s uses, so that a
// later change of defaults cannot alter it, and any other that was set.
func (s Scenario) Stored() []Parameter {
	return slices.DeleteFunc(Parameters(), func(p Parameter) bool {
		return !p.differs(s, s.Defaults()) && (!p.independent(s) || !p.UsedBy(s) || p.Group == ExtraGroup || p.optional)
	})
}
