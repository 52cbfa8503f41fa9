package cell

import "strings"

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
	digits, fraction, hasFraction := strings.Cut(text, ".")
	places := strings.Count(string(c), "#")
	if strings.HasPrefix(string(c), "##:") && len(digits) < places && digits != "" {
		digits = strings.Repeat("0", places-len(digits)) + digits // as a number, it lost its leading zeros
	}
	hasCentury := strings.HasPrefix(digits, "20") || strings.HasPrefix(digits, "19")
	if len(digits) != places || CountDigits(digits) != places || strings.HasPrefix(string(c), "####") && !hasCentury {
		return text
	}
	expanded := []byte(c)
	for i, b := range expanded {
		if b == '#' {
			expanded[i], digits = digits[0], digits[1:]
		}
	}
	if hasFraction {
		return string(expanded) + "." + fraction
	}
	return string(expanded)
}

// Fits reports whether each of the cells is a time that exists, written in this way.
func (c Compact) Fits(cells ...string) bool {
	for _, text := range cells {
		st, ok := ParseStamp(c.Expand(text))
		if _, exists := st.Instant(); !ok || st.Dated && !exists || st.Clock >= Day {
			return false
		}
	}
	return len(cells) > 0
}
