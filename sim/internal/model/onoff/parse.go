package onoff

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// syntax is how a kind of law is written. A key that it lacks is empty.
type syntax struct{ name, shape, size, mean, example string }

var syntaxes = []syntax{
	geometric: {"geometric", "", "", "mean", "geometric:mean=5"},
	pareto:    {"pareto", "alpha", "scale", "mean", "pareto:alpha=2.5,mean=5"},
	weibull:   {"weibull", "shape", "rate", "mean", "weibull:shape=0.4,mean=5"},
	zeta:      {"zeta", "rho", "", "", "zeta:rho=1.6"},
}

var spacedEquals = regexp.MustCompile(`\s*=\s*`)

// ParseLaw reads a law such as "pareto:alpha=2.5,mean=5", in any case and spacing.
func ParseLaw(text string) (Law, error) {
	tidy := spacedEquals.ReplaceAllString(strings.ToLower(strings.Join(strings.Fields(text), " ")), "=")
	words := strings.FieldsFunc(tidy, func(r rune) bool { return strings.ContainsRune(" :,;()", r) })
	k := kind(slices.IndexFunc(syntaxes, func(s syntax) bool { return len(words) > 0 && s.name == words[0] }))
	if k < 0 {
		return Law{}, input.Errorf("%.40q is not a law: use geometric, pareto, weibull or zeta, as in %s", text, syntaxes[pareto].example)
	}
	s := syntaxes[k]
	values, err := s.read(words[1:])
	if err != nil {
		return Law{}, err
	}
	shape, hasShape := values[s.shape]
	size, hasSize := values[s.size]
	mean, hasMean := values[s.mean]
	switch {
	case s.shape != "" && !hasShape:
		return Law{}, input.Errorf("a %s law needs %s, as in %s", s.name, s.shape, s.example)
	case hasSize && hasMean:
		return Law{}, input.Errorf("a %s law takes %s or mean, not both: drop one", s.name, s.size)
	case hasMean:
		return lawOfMean(k, shape, mean)
	case hasSize || k == zeta:
		return lawOfSize(k, shape, size)
	}
	if err := (Law{kind: k, shape: shape}).checkShape(); err != nil {
		return Law{}, err
	}
	return Law{}, input.Errorf("a %s law needs its mean, as in %s", s.name, s.example)
}

// read turns key=value words into numbers by key.
func (s syntax) read(words []string) (map[string]float64, error) {
	keys := slices.DeleteFunc([]string{s.shape, s.size, s.mean}, func(key string) bool { return key == "" })
	values := map[string]float64{}
	for _, word := range words {
		key, number, paired := strings.Cut(word, "=")
		if !paired {
			return nil, input.Errorf("%.40q in a %s law is not key=value: write it as in %s", word, s.name, s.example)
		}
		if !slices.Contains(keys, key) {
			return nil, input.Errorf("a %s law has no %.40q: it takes %s, as in %s", s.name, key, strings.Join(keys, ", "), s.example)
		}
		if _, repeated := values[key]; repeated {
			return nil, input.Errorf("%s is given twice in a %s law: drop one", key, s.name)
		}
		value, err := strconv.ParseFloat(number, 64)
		if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, input.Errorf("%s %.40q is not a finite number: write it as in %s", key, number, s.example)
		}
		values[key] = value
	}
	return values, nil
}

// String writes the law in the parameters that it was given, as ParseLaw reads it.
func (l Law) String() string {
	s := syntaxes[l.kind]
	var pairs []string
	add := func(key string, value float64) {
		if key != "" {
			pairs = append(pairs, key+"="+strconv.FormatFloat(value, 'g', -1, 64))
		}
	}
	add(s.shape, l.shape)
	if l.byMean {
		add(s.mean, l.mean)
	} else {
		add(s.size, l.size)
	}
	return s.name + ":" + strings.Join(pairs, ",")
}
