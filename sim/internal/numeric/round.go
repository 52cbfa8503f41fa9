package numeric

import "strconv"

// Round rounds to a number of significant digits, by way of decimal text, so
// that the result prints with no more digits than that.
func Round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return rounded
}
