package scenario

// The parameter "with", and the ordinary parameters of the classes that it holds.
// Those have keys such as class2.hurst.

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

func withParameter(p Parameter) Parameter {
	listed := func(s Scenario, each func(Scenario) string, separator string) string {
		var texts []string
		for _, class := range s.Classes() {
			texts = append(texts, each(class))
		}
		return strings.Join(texts, separator)
	}
	p.uses = Scenario.Shared
	p.get = func(s Scenario) string {
		if !s.Shared() {
			return none
		}
		return "[" + listed(s, func(class Scenario) string { return class.jsonOf(class.storedOfClass()) }, ",") + "]"
	}
	p.show = func(s Scenario) string { return cmp.Or(listed(s, Scenario.PlacedName, " + "), none) }
	p.set = func(s *Scenario, text string) (err error) {
		*s, err = s.loadClasses(text, nil)
		return err
	}
	p.check = Scenario.checkClasses
	return p
}

// ofClass reports whether each class has its own value of the parameter, and not the link one for all.
func (p Parameter) ofClass() bool {
	return p.modelSpecific || p.Group == ExtraGroup || slices.Contains([]string{"model", "sources", "growth", priorityKey, "slot"}, p.Key)
}

func (s Scenario) storedOfClass() []Parameter {
	return slices.DeleteFunc(s.Stored(), func(p Parameter) bool { return !p.ofClass() || p.Key == "slot" && s.Slot == 0 })
}

// ClassParameters lists the parameters that shape the traffic of a class, by its number from 2.
func ClassParameters(number int) (rows []Parameter) {
	for _, p := range parameters {
		if p.ofClass() && p.Group == SystemGroup && p.Key != "slot" {
			rows = append(rows, p.forClass(number))
		}
	}
	return rows
}

var classKey = regexp.MustCompile(`^class-?(\d{1,3})\.(.*)$`)

// findInClass returns the parameter with a key that matches classKey.
func findInClass(key string) (Parameter, error) {
	parts := classKey.FindStringSubmatch(key)
	number, _ := strconv.Atoi(parts[1])
	p, err := Find(parts[2])
	switch {
	case err != nil:
		return p, err
	case !p.ofClass() || p.class != 0:
		return Parameter{}, input.Errorf("%s belongs to the link and not to one class: give it outside the class", p.Key)
	case number < 1 || number > 1+MaxClasses:
		return Parameter{}, input.Errorf("%s names no class: they are numbered from 1 to %d", input.Quote(key), 1+MaxClasses)
	case number == 1:
		return p, nil
	}
	return p.forClass(number), nil
}

// forClass returns the row that reads and turns p in another class of a scenario.
// Assign sets all such rows of a class together.
func (p Parameter) forClass(number int) Parameter {
	view := func(s Scenario) Scenario { return s.viewOf(number) }
	row := Parameter{
		Key: "class" + strconv.Itoa(number) + "." + p.Key, Label: p.Label, Help: p.Help, Group: p.Group,
		class: number, own: &p, choices: p.choices,
		uses: func(s Scenario) bool { return s.hasClass(number) && (p.Key == priorityKey || p.UsedBy(view(s))) },
		get:  func(s Scenario) string { return p.get(view(s)) },
		show: func(s Scenario) string { return p.Show(view(s)) },
	}
	if p.number != nil {
		n := *p.number
		n.limitsIn = func(s Scenario) param.Range { return p.Range(view(s)) }
		row.number = &n
	}
	if p.menu != nil {
		row.menu = p.menu.forClass(number, p.stage == modelStage)
	}
	if p.nudge != nil {
		row.nudge = func(s *Scenario, direction int) (err error) {
			if p.stage == modelStage {
				return browseClass(s, number, direction)
			}
			*s, err = s.editClass(number, func(class *Scenario) error { return p.nudge(class, direction) })
			return err
		}
	}
	return row
}

func (s Scenario) hasClass(number int) bool { return number <= len(s.AllClasses()) }

// viewOf is a class as a scenario by itself, in the link's slots and unit, and with
// the service that the others leave it on average. It is the defaults if there is no such class.
func (s Scenario) viewOf(number int) Scenario {
	if !s.hasClass(number) {
		return s.Defaults()
	}
	class := s.AllClasses()[number-1]
	class.PerSource, class.Load, class.Service = false, 0, s.TotalService()-s.MeanRate()+class.MeanRate()
	class.Slot = cmp.Or(class.Slot, s.Slot)
	if class.Unit == "" && s.InBytes() {
		class.Unit = Bytes
	}
	return class
}

// editClass changes another class, by its number from 2.
func (s Scenario) editClass(number int, edit func(*Scenario) error) (Scenario, error) {
	if !s.hasClass(number) {
		return s, input.Errorf("class %d is not on this link, which has %d: add it with --with or --ahead", number, len(s.AllClasses()))
	}
	classes := s.Classes()
	classes[number-2] = s.viewOf(number)
	if err := edit(&classes[number-2]); err != nil {
		return s, within(classTitle(number), err)
	}
	return s.WithClasses(classes...)
}

// assignClasses sets parameters by the number of their class, and then their own key.
func (s Scenario) assignClasses(settings map[int]map[string]string) (_ Scenario, err error) {
	for _, number := range slices.Sorted(maps.Keys(settings)) {
		s, err = s.editClass(number, func(class *Scenario) (err error) {
			*class, err = class.Assign(settings[number])
			return err
		})
		if err != nil {
			return s, err
		}
	}
	return s, nil
}
