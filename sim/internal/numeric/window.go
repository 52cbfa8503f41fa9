package numeric

// Busiest returns where the length consecutive values with the largest sum
// start; of equal ones, the first. The length is from 1 to len(values).
func Busiest(values []float64, length int) (start int) {
	var gain, best float64 // of the window's sum over that of the first window
	for i := length; i < len(values); i++ {
		gain += values[i] - values[i-length]
		if gain > best {
			best, start = gain, i-length+1
		}
	}
	return start
}
