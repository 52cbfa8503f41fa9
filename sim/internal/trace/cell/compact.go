package cell

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Compact is a way to write a time in digits alone, which might be a number. It is a
// template in which each # stands for a digit. The last may have a fraction.
type Compact string

// The times of day.
const (
	CompactMinutes Compact = "##:##"
	CompactSeconds Compact = "##:##:##"
)

// LongCompacts have more digits than a count is likely to. ShortCompacts have as many
// as a count of seconds or the like, so it takes many rows, all valid, to show one.
var (
	LongCompacts  = []Compact{"####-##-## ##:##:##", "####-##-## ##:##:##.###", "####-##-## ##:##"}
	ShortCompacts = []Compact{"20##-##-## ##:##:##", "####-##-## ##:00", "####-##-##"}
)

// Expand returns text in the template, or as it is if it does not fit.
func (c Compact) Expand(text string) string {
	digits, fraction := input.CutDigits(text)
	places := strings.Count(string(c), "#")
	if strings.HasPrefix(string(c), "##:") && digits != "" {
		digits = strings.Repeat("0", max(0, places-len(digits))) + digits // as a number, it lost its leading zeros
	}
	hasCentury := strings.HasPrefix(digits, "20") || strings.HasPrefix(digits, "19")
	if len(digits) != places || fraction != "" && fraction[0] != '.' || strings.HasPrefix(string(c), "####") && !hasCentury {
		return text
	}
	expanded := []byte(c)
	for i, b := range expanded {
		if b == '#' {
			expanded[i], digits = digits[0], digits[1:]
		}
	}
	return string(expanded) + fraction
}

// Fits reports whether there are cells, and each is a time that exists, written in this way.
func (c Compact) Fits(cells ...string) bool {
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(text string) bool {
		st, ok := ParseStamp(c.Expand(text))
		_, exists := st.Instant()
		return !ok || st.Dated && !exists || st.Clock >= Day
	})
}
