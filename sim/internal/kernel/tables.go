package kernel

import "math"

// The layout of a float64.
const (
	mantissaBits = 52
	exponentBias = 1023
)

// The Go twins take logarithms, sines and exponentials from the nearest point of
// a table and a few terms of a series. That is several times quicker than
// package math, and as accurate to within a few roundings.
const (
	tableBits  = 8
	tableSize  = 1 << tableBits
	tableShift = mantissaBits - tableBits
)

var (
	// logTable holds evenly spaced points c in [1, 2).
	logTable [tableSize]struct{ c, inverse, log float64 }

	// angleTable holds √2 times the sine and cosine of (at − 1)·π/2, at the middles
	// of equal parts of [1, 2).
	angleTable [tableSize]struct{ at, sin, cos float64 }

	// powerTable holds the bits of 2^(i/tableSize).
	powerTable [tableSize]uint64
)

func init() {
	for i := range tableSize {
		l, a := &logTable[i], &angleTable[i]
		l.c, a.at = 1+float64(i)/tableSize, 1+(float64(i)+0.5)/tableSize
		l.inverse, l.log = 1/l.c, math.Log(l.c)
		sin, cos := math.Sincos((a.at - 1) * math.Pi / 2)
		a.sin, a.cos = math.Sqrt2*sin, math.Sqrt2*cos
		powerTable[i] = math.Float64bits(math.Exp2(float64(i) / tableSize))
	}
}
