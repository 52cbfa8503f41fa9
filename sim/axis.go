package sim

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// maxSweepPoints keeps a sweep's results, and its JSON, within memory.
const maxSweepPoints = 10_000

// SweepPlan says what a sweep varies and what it plots.
//
// An axis is key=from:to:points, key=from:to:points:log, or key=a,b,c. Values
// that hold commas are parted by |. Several keys, parted by ;, move together.
type SweepPlan struct {
	Vary   string `json:"vary"`   // the horizontal axis
	By     string `json:"by"`     // if set, one curve for each of its values
	Metric string `json:"metric"` // what to plot; empty is "p"
}

// Key returns the key of the parameter on the horizontal axis.
func (plan SweepPlan) Key() string {
	key, _, _ := strings.Cut(strings.Trim(plan.Vary, "; "), "=")
	return normaliseKey(key)
}

// Along returns the plan with another horizontal axis. It keeps its family of
// curves, unless that varies the same parameter.
func (plan SweepPlan) Along(vary string) SweepPlan {
	if plan.Vary = vary; plan.Key() == (SweepPlan{Vary: plan.By}).Key() {
		plan.By = ""
	}
	return plan
}

// axis is a list of positions, each of which sets the same parameters.
type axis struct {
	parameters []Parameter
	values     [][]string // by parameter, then position
	log        bool
}

func (a axis) length() int {
	if len(a.values) == 0 {
		return 1
	}
	return len(a.values[0])
}

func (a axis) set(settings map[string]string, position int) {
	for i, p := range a.parameters {
		settings[p.Key] = a.values[i][position]
	}
}

// parseAxis reads the text of the flag with the given name.
func parseAxis(s Scenario, flag, text string) (axis, error) {
	var a axis
	for part := range strings.SplitSeq(strings.Trim(text, "; "), ";") {
		key, list, found := strings.Cut(part, "=")
		if !found {
			return a, input.Errorf("%s %s is not key=values: give one such as buffer=50:200:4 or hurst=0.6,0.7,0.9", flag, input.Quote(text))
		}
		p, err := FindParameter(key)
		if err != nil {
			return a, input.Errorf("%s: %v", flag, err)
		}
		values, log, err := parseValues(s, p, strings.TrimSpace(list))
		if err != nil {
			return a, input.Errorf("%s %s: %v", flag, input.Quote(strings.TrimSpace(part)), err)
		}
		if len(a.values) == 0 {
			a.log = log
		} else if len(values) != a.length() {
			return a, input.Errorf("%s %s moves %d values together with %d: give each key as many", flag, input.Quote(text), len(values), a.length())
		}
		a.parameters, a.values = append(a.parameters, p), append(a.values, values)
	}
	return a, nil
}

func parseValues(s Scenario, p Parameter, text string) (values []string, log bool, err error) {
	if p.numeric != nil && strings.Contains(text, ":") {
		return parseRange(s, p, strings.Split(text, ":"))
	}
	separator := ","
	if strings.Contains(text, "|") || strings.Contains(text, ":") {
		separator = "|"
	}
	for value := range strings.SplitSeq(text, separator) {
		value = strings.TrimSpace(value)
		// A number out of range is a point to mark; anything else is a slip to report.
		scratch := s
		if err := p.set(&scratch, value); err != nil {
			if p.numeric == nil {
				return nil, false, err
			}
			if _, err := p.numeric.parse(&scratch, p.Key, value); err != nil {
				return nil, false, err
			}
		}
		values = append(values, value)
	}
	return values, false, nil
}

func parseRange(s Scenario, p Parameter, fields []string) (values []string, log bool, err error) {
	if len(fields) == 4 && (fields[3] == "log" || fields[3] == "linear") {
		log, fields = fields[3] == "log", fields[:3]
	}
	if len(fields) != 3 {
		return nil, false, input.Errorf("a range is from:to:points or from:to:points:log")
	}
	from, errFrom := p.numeric.parse(&s, p.Key, fields[0])
	to, errTo := p.numeric.parse(&s, p.Key, fields[1])
	if err := cmp.Or(errFrom, errTo); err != nil {
		return nil, false, err
	}
	points, err := strconv.Atoi(strings.TrimSpace(fields[2]))
	switch {
	case err != nil || points < 1 || points > maxSweepPoints:
		return nil, false, input.Errorf("points %s is not a whole number from 1 to %d", input.Quote(fields[2]), maxSweepPoints)
	case log && (from <= 0 || to <= 0):
		return nil, false, input.Errorf("a logarithmic range needs ends above 0")
	}
	for i := range points {
		share := float64(i) / float64(max(points-1, 1))
		x := roundTo(from*(1-share)+to*share, 12)
		if log {
			x = roundTo(math.Pow(from, 1-share)*math.Pow(to, share), 12)
		}
		if p.numeric.span(s).whole {
			x = math.Round(x)
		}
		values = append(values, formatExact(x))
	}
	return values, log, nil
}

// SuggestAxis returns a range that shows the parameter's effect around its
// value in s, or its choices, as a [SweepPlan] takes them.
func (p Parameter) SuggestAxis(s Scenario, points int) (string, error) {
	switch {
	case p.Key == "estimator":
		return p.Key + "=" + strings.Join(s.estimators(), ","), nil
	case p.choices != nil:
		return p.Key + "=" + strings.Join(p.choices(), ","), nil
	case p.numeric == nil:
		return "", input.Errorf("%s has no range to suggest: type one, as %s=a|b", p.Key, p.Key)
	}
	from, to, log := p.suggestRange(s)
	limits := p.numeric.span(s)
	text := p.Key + "=" + formatExact(max(from, limits.low)) + ":" + formatExact(min(to, limits.high)) + ":" + strconv.Itoa(points)
	if log {
		text += ":log"
	}
	return text, nil
}

func (p Parameter) suggestRange(s Scenario) (from, to float64, log bool) {
	x, mean := p.numeric.read(s), s.meanRate()/s.share()
	switch p.Key {
	case "hurst":
		return 0.6, 0.88, false
	case "r1":
		return 0.1, 0.9, false
	case "load":
		return 0.5, 0.95, false
	case "bias":
		return 0, 2.8, false
	case "service":
		gap := cmp.Or(math.Abs(x-mean), 1)
		return roundTo(mean+gap/4, 4), roundTo(mean+2*gap, 4), false
	case "mean":
		return roundTo(x/2, 3), roundTo((x+s.totalService()/float64(s.Sources))/2, 3), false
	case "buffer":
		return roundTo(cmp.Or(x, 5)/5, 3), roundTo(3*cmp.Or(x, 5), 3), false
	case "seed":
		return x, x + 14, false
	case "sources":
		return math.Ceil(x / 4), max(2*x, 15), false
	case "horizon":
		return math.Ceil(cmp.Or(x, 500) / 20), 4 * cmp.Or(x, 500), true
	}
	x = cmp.Or(x, p.numeric.first, 1)
	return roundTo(x/2, 3), roundTo(2*x, 3), true
}
