package scenario

import (
	"strings"
	"testing"
)

func TestEveryOptionHasALineAndEitherAppliesOrSaysWhyNot(t *testing.T) {
	for _, model := range ModelNames() {
		alone := DefaultOf(model)
		shared, err := alone.WithClasses(alone)
		if err != nil {
			t.Fatal(err)
		}
		shared.Load = 0.5
		for _, s := range []Scenario{alone, shared} {
			for _, p := range append(Parameters(), ClassParameters(2)...) {
				if p.HasOptions() && p.UsedBy(s) {
					checkOptions(t, p, s)
				}
			}
		}
	}
}

func checkOptions(t *testing.T, p Parameter, s Scenario) {
	t.Helper()
	const maxLine = 60 // what 80 columns leave beside a name
	current := 0
	for _, o := range p.Options(s) {
		if o.Current {
			current++
		}
		if o.About == "" || len(o.About) > maxLine {
			t.Errorf("%s %s has the line %q", p.Key, o.Name, o.About)
		}
		if got := p.Text(o.Scenario); o.Obstacle == nil && !strings.HasPrefix(got, o.Name) {
			t.Errorf("in %s, picking %s %s gives %s", s.Model, p.Key, o.Name, got)
		}
		if o.Obstacle != nil && (o.Obstacle.Error() == "" || o.Scenario != s) {
			t.Errorf("in %s, %s %s is refused with %q", s.Model, p.Key, o.Name, o.Obstacle)
		}
	}
	if current != 1 {
		t.Errorf("in %s, %s has %d current values", s.Model, p.Key, current)
	}
}
