package sim

import (
	"cmp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/model/gaussian"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

const maxComponents = 16

// parseTuples reads groups of numbers such as "0.9:1,0.5:2". Semicolons may
// part the groups, which frees the comma to be a decimal mark.
func parseTuples(text string, size int) (tuples [][]float64, ok bool) {
	separator := ","
	if strings.Contains(text, ";") {
		separator = ";"
	}
	for group := range strings.SplitSeq(strings.Trim(text, " ,;"), separator) {
		var tuple []float64
		for field := range strings.SplitSeq(group, ":") {
			q, err := input.ParseQuantity(field)
			if err != nil || q.Dimension != input.Plain {
				return nil, false
			}
			tuple = append(tuple, q.Value)
		}
		if len(tuple) != size {
			return nil, false
		}
		tuples = append(tuples, tuple)
	}
	return tuples, true
}

func formatTuples(tuples [][]float64) string {
	groups := make([]string, len(tuples))
	for i, tuple := range tuples {
		fields := make([]string, len(tuple))
		for j, x := range tuple {
			fields[j] = formatExact(x)
		}
		groups[i] = strings.Join(fields, ":")
	}
	return strings.Join(groups, ",")
}

func normaliseComponents(text string) (string, error) {
	parts, ok := parseTuples(text, 2)
	if !ok || len(parts) > maxComponents {
		return "", input.Errorf("components %s is not a list of H:sigma: give up to %d, such as 0.9:1,0.5:2", input.Quote(text), maxComponents)
	}
	for _, part := range parts {
		if err := cmp.Or(unitInterval.check("components: H", part[0]), positiveWork.check("components: sigma", part[1])); err != nil {
			return "", err
		}
	}
	return formatTuples(parts), nil
}

func buildMultipleFBM(s Scenario) traffic.Model {
	tuples, _ := parseTuples(s.Components, 2)
	parts := make([]gaussian.Component, len(tuples))
	for i, t := range tuples {
		parts[i] = gaussian.Component{Hurst: t[0], Sigma: s.summed(t[1])}
	}
	return gaussian.MultipleFBM(s.meanRate(), parts)
}

// burstiest returns the components and, among them, the one with the largest H.
func burstiest(s Scenario) (all [][]float64, largest []float64) {
	all, ok := parseTuples(s.Components, 2)
	if !ok {
		return nil, []float64{0.5, 0}
	}
	return all, slices.MaxFunc(all, func(a, b []float64) int { return cmp.Compare(a[0], b[0]) })
}

func largestHurst(s Scenario) float64 {
	_, largest := burstiest(s)
	return largest[0]
}

// setLargestHurst moves the burstiest component, and takes down any that it passes.
func setLargestHurst(s *Scenario, hurst float64) error {
	all, largest := burstiest(*s)
	largest[0] = hurst
	for _, part := range all {
		part[0] = min(part[0], hurst)
	}
	s.Components = formatTuples(all)
	return nil
}
