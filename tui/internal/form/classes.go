package form

import (
	"fmt"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/tui/internal/paint"
)

// classesKey is that of the parameter that lists a link's other classes. In the
// form its row picks the class whose traffic the rows under it show.
const classesKey = "with"

// classCount counts the scenario's own traffic, which is class 1, and the others.
func (f *Form) classCount() int { return 1 + len(f.in.Scenario.Classes()) }

// SelectClass selects the row of the classes, and on it the class with a number from 1.
func (f *Form) SelectClass(number int) {
	f.class = number
	f.Select(classesKey)
}

// classOf returns the number of the class that a key belongs to: 2 for "class2.hurst", and 1 for "hurst".
func classOf(key string) (number int) {
	if _, err := fmt.Sscanf(key, "class%d.", &number); err != nil {
		return 1
	}
	return number
}

// groupByClass puts the row of the classes first, then the selected class's
// traffic, and then the link. A link with one class keeps its rows as they are.
func (f *Form) groupByClass(rows []sim.Parameter) []sim.Parameter {
	at := slices.IndexFunc(rows, hasKey(classesKey))
	if at < 0 {
		return rows
	}
	picker := rows[at]
	picker.Label, picker.Help = "Class", "Whose traffic to edit."
	grouped, link := []sim.Parameter{picker}, slices.Delete(rows, at, at+1)
	for _, p := range sim.ClassParameters(max(f.class, 2)) {
		_, key, _ := strings.Cut(p.Key, ".")
		if own := slices.IndexFunc(link, hasKey(key)); own >= 0 {
			if f.class == 1 {
				grouped = append(grouped, link[own])
			}
			link = slices.Delete(link, own, own+1)
		}
		if f.class > 1 && p.UsedBy(f.in.Scenario) {
			grouped = append(grouped, p)
		}
	}
	return append(grouped, link...)
}

// classList names the classes, a line for each.
func (f *Form) classList(p *paint.Painter, width int) (lines []string) {
	for i, class := range append([]sim.Scenario{f.in.Scenario}, f.in.Scenario.Classes()...) {
		ink := paint.Faint
		if i+1 == f.class {
			ink = paint.Plain
		}
		lines = append(lines, p.In(ink, p.Fit(fmt.Sprintf("%d %s", i+1, placedName(class)), width)))
	}
	return lines
}

// placedName marks a class that is served ahead. The mark comes first, since a long name is cut short.
func placedName(class sim.Scenario) string {
	if class.Priority > 0 {
		return "ahead: " + class.ClassName()
	}
	return class.ClassName()
}

func (f *Form) turnClass(steps int) {
	count := f.classCount()
	f.class = 1 + (f.class-1+steps%count+count)%count
	f.arrange()
}

func (f *Form) removeClass() {
	s := f.in.Scenario
	switch {
	case f.classCount() == 1:
		f.host.Notify("The link has only one class. Press + to add another.")
	case f.class == 1:
		f.host.Notify("The first class stays. Pick another on the Class row, and press - again.")
	default:
		next, err := s.WithClasses(slices.Delete(s.Classes(), f.class-2, f.class-1)...)
		if err == nil && next.Validate() != nil {
			// The estimator may have been one for mixed traffic.
			next, err = next.Apply(map[string]string{"estimator": "auto"})
		}
		f.submit(next, err)
	}
}
