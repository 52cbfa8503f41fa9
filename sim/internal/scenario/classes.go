package scenario

// The classes of traffic on a link. The first is the scenario's own sources, and the
// others are in its field With. People count them from 1.

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"unique"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/superposition"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// MaxClasses is the most classes that may be added to a scenario's own.
const MaxClasses = 8

// ClassList is the other classes on a link. It is a linked list of interned
// nodes, so that equal lists compare equal. Its zero value is empty.
type ClassList struct{ first unique.Handle[classNode] }

type classNode struct {
	class Traffic
	rest  ClassList
}

func newClassList(classes []Traffic) (list ClassList) {
	for _, class := range slices.Backward(classes) {
		list = ClassList{unique.Make(classNode{class, list})}
	}
	return list
}

func (list ClassList) all() iter.Seq[Traffic] {
	return func(yield func(Traffic) bool) {
		for list := list; list != (ClassList{}); list = list.first.Value().rest {
			if !yield(list.first.Value().class) {
				return
			}
		}
	}
}

// Shared reports whether the link has other classes.
func (l Link) Shared() bool { return l.With != ClassList{} }

// Alone returns the scenario without its other classes, on a link of constant speed.
func (s Scenario) Alone() Scenario {
	s.With, s.ServiceTrace = ClassList{}, Traffic{}
	return s
}

// Classes lists the other classes, each on the default link of its model.
func (s Scenario) Classes() (classes []Scenario) {
	for class := range s.With.all() {
		classes = append(classes, class.Defaults().WithTraffic(class))
	}
	return classes
}

// AllClasses lists the scenario alone, and then its other classes.
func (s Scenario) AllClasses() []Scenario { return append([]Scenario{s.Alone()}, s.Classes()...) }

func (s Scenario) anyClass(holds func(Scenario) bool) bool {
	return slices.ContainsFunc(s.AllClasses(), holds)
}

// WithClasses replaces the other classes by the traffic of these scenarios, and any
// classes that they have in turn. The link takes on a slot or a unit that it lacks.
func (s Scenario) WithClasses(scenarios ...Scenario) (Scenario, error) {
	var classes []Scenario
	for _, other := range scenarios {
		classes = append(classes, other.AllClasses()...)
	}
	if len(classes) > MaxClasses {
		return s, input.Errorf("the link has %d other classes, and the limit is %d: join those of one kind by raising their sources",
			len(classes), MaxClasses)
	}
	link, list := s, make([]Traffic, len(classes))
	for i, class := range classes {
		link.Slot = cmp.Or(link.Slot, class.Slot)
		if class.InBytes() {
			link.takeAsBytes()
		}
		if err := link.checkSlotOf(class, classTitle(i+2)); err != nil {
			return s, err
		}
		if !class.measured() {
			class.Slot, class.Unit = 0, "" // a model's numbers are in the link's terms
		}
		list[i] = class.Traffic
	}
	link.With = newClassList(list)
	if link.checkEstimator() != nil && s.checkEstimator() == nil {
		link.Estimator = Auto
	}
	return link, nil
}

// measured reports whether the traffic holds only in the slots and the unit of a trace.
func (t Traffic) measured() bool { return t.Fitted() || t.copiesTrace() }

func (s Scenario) checkSlotOf(class Scenario, title string) error {
	if class.Slot == 0 || class.Slot == s.Slot {
		return nil
	}
	if s.Slot == 0 {
		return input.Errorf("%s has slots of %s, and the link has none: set slot to that", title, class.ShowSlots(1))
	}
	return input.Errorf("%s has slots of %s, and the link of %s: read or fit every trace with the same --slot",
		title, class.ShowSlots(1), s.ShowSlots(1))
}

func (s Scenario) checkClasses() error {
	for i, class := range s.Classes() {
		if err := class.ValidateTraffic(); err != nil {
			return within(classTitle(i+2), err)
		}
		if err := s.checkSlotOf(class, classTitle(i+2)); err != nil {
			return err
		}
	}
	return nil
}

func classTitle(number int) string { return "class " + strconv.Itoa(number) }

// within says which part of a scenario an error concerns.
func within(title string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", title, err)
}

// WithTraffic returns s with other traffic of its own. The link, its other classes and the method stay.
func (s Scenario) WithTraffic(t Traffic) Scenario {
	s.Traffic = t
	return s
}

// WithSourcesOf returns s with another model of its own sources, and that model's default
// estimator. Their number, their growth and their units stay.
func (s Scenario) WithSourcesOf(t Traffic) Scenario {
	t.Sources, t.Growth, t.Slot, t.Unit = s.Sources, s.Growth, s.Slot, s.Unit
	s.Traffic, s.Estimator = t, Auto
	return s
}

// ClassName names the scenario's own traffic briefly, such as "20 × movie.txt" or "fgn H 0.8".
func (s Scenario) ClassName() string {
	name := s.Model
	if hurst, _ := Find("hurst"); s.copiesTrace() {
		name = traceParameter(Parameter{}).show(s)
	} else if hurst.UsedBy(s) && hurst.independent(s) {
		name += " " + hurst.Phrase(hurst.Show(s))
	}
	if s.Sources == 1 {
		return name
	}
	return param.Short(float64(s.Sources)) + " × " + name
}

// ClassTraffic builds each class by itself, the scenario's own first.
func (s Scenario) ClassTraffic() (classes []superposition.Class) {
	for _, class := range s.AllClasses() {
		if m := class.model(); m.class != nil {
			classes = append(classes, m.class(class.Traffic))
		} else {
			classes = append(classes, m.build(class.Traffic))
		}
	}
	return classes
}

// twistableSums has the abilities of a sum of classes that lies in no one family.
var twistableSums = &family{
	estimators:    func(Source) []string { return []string{mixture.Name, Crude} },
	restriction:   "does not apply to a sum of these classes",
	finiteBuffers: true,
	formula:       Formula{"exp(-I)", logAsymptote},
}

// linkFamily has the abilities of all the classes together.
func (s Scenario) linkFamily() *family {
	notGaussian := func(class Scenario) bool { return !class.model().gaussian }
	switch {
	case !s.FirstCome():
		return priorityLinks
	case !s.Shared() || !s.anyClass(notGaussian):
		return s.model().family
	}
	return twistableSums
}

// LargestHurst is the H of the class with the longest memory, which rules a large buffer.
func (s Scenario) LargestHurst() (hurst float64) {
	for _, class := range s.AllClasses() {
		hurst = max(hurst, class.EffectiveHurst())
	}
	return hurst
}
