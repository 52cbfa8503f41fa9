package sweep

import (
	"math"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/scenario"
)

// axis is a list of positions, each of which sets the same parameters.
type axis struct {
	parameters []scenario.Parameter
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
func parseAxis(s scenario.Scenario, flag, text string) (axis, error) {
	var a axis
	for part := range strings.SplitSeq(strings.Trim(text, "; "), ";") {
		key, list, found := strings.Cut(part, "=")
		if !found {
			return a, input.Errorf("%s %s is not key=values: give one such as buffer=50:200:4 or hurst=0.6,0.7,0.9",
				flag, input.Quote(text))
		}
		p, err := scenario.Find(key)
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
			return a, input.Errorf("%s %s moves %d values together with %d: give each key as many",
				flag, input.Quote(text), len(values), a.length())
		}
		a.parameters, a.values = append(a.parameters, p), append(a.values, values)
	}
	return a, nil
}

func parseValues(s scenario.Scenario, p scenario.Parameter, text string) (values []string, log bool, err error) {
	if p.Numeric() && strings.Contains(text, ":") {
		return parseRange(s, p, strings.Split(text, ":"))
	}
	separator := ","
	if strings.Contains(text, "|") || strings.Contains(text, ":") {
		separator = "|"
	}
	for value := range strings.SplitSeq(text, separator) {
		value = strings.TrimSpace(value)
		// A number out of range makes an invalid point. Any other fault refuses the whole sweep.
		if _, err := s.Assign(map[string]string{p.Key: value}); err != nil {
			if !p.Numeric() {
				return nil, false, err
			}
			if _, err := p.Parse(s, value); err != nil {
				return nil, false, err
			}
		}
		values = append(values, value)
	}
	return values, false, nil
}

func parseRange(s scenario.Scenario, p scenario.Parameter, fields []string) (values []string, log bool, err error) {
	if len(fields) == 4 && (fields[3] == "log" || fields[3] == "linear") {
		log, fields = fields[3] == "log", fields[:3]
	}
	if len(fields) != 3 {
		return nil, false, input.Errorf("a range is from:to:points or from:to:points:log")
	}
	from, to, suffix, err := p.ParseEnds(s, strings.TrimSpace(fields[0]), strings.TrimSpace(fields[1]))
	if err != nil {
		return nil, false, err
	}
	points, err := strconv.Atoi(strings.TrimSpace(fields[2]))
	switch {
	case err != nil || points < 1 || points > MaxPoints:
		return nil, false, input.Errorf("points %s is not a whole number from 1 to %d", input.Quote(fields[2]), MaxPoints)
	case log && (from <= 0 || to <= 0):
		return nil, false, input.Errorf("a logarithmic range needs ends above 0")
	}
	for i := range points {
		share := float64(i) / float64(max(points-1, 1))
		x := param.Tidy(from*(1-share) + to*share)
		if log {
			x = param.Tidy(math.Pow(from, 1-share) * math.Pow(to, share))
		}
		if p.Range(s).Whole {
			x = math.Round(x)
		}
		values = append(values, param.Exact(x)+suffix)
	}
	return values, log, nil
}
