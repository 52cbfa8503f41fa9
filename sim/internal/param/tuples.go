package param

import (
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// ParseTuples reads groups of so many numbers, such as "0.9:1,0.5:2". Semicolons
// may separate the groups, which frees the comma to be a decimal mark.
func ParseTuples(text string, size int) (tuples [][]float64, ok bool) {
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

// FormatTuples writes what ParseTuples reads back exactly.
func FormatTuples(tuples [][]float64) string {
	groups := make([]string, len(tuples))
	for i, tuple := range tuples {
		fields := make([]string, len(tuple))
		for j, x := range tuple {
			fields[j] = Exact(x)
		}
		groups[i] = strings.Join(fields, ":")
	}
	return strings.Join(groups, ",")
}
