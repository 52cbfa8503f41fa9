package hurst

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"
)

// spectrum is a periodogram, scaled so that white noise of variance 1 has
// power 1.
type spectrum struct {
	samples, size int       // the length of the series, and with its padding
	power         []float64 // power[j] is at frequency 2πj/size, up to π
}

// newSpectrum transforms a series of mean 0 as a table of rows × columns
// (Bailey's four steps), so that each of gonum's transforms is short: they stay
// in cache, need little memory, and leave chances to heed the context.
func newSpectrum(ctx context.Context, x []float64) spectrum {
	size := transformSize(len(x))
	rows := int(math.Sqrt(float64(size)))
	for size%rows != 0 {
		rows--
	}
	columns := size / rows
	table := make([]complex128, (rows/2+1)*columns)
	s := spectrum{len(x), size, make([]float64, size/2+1)}

	down, column, half := fourier.NewFFT(rows), make([]float64, rows), make([]complex128, rows/2+1)
	for c := 0; c < columns && ctx.Err() == nil; c++ {
		clear(column)
		for r := 0; r*columns+c < len(x); r++ {
			column[r] = x[r*columns+c]
		}
		turn, twiddle := cmplx.Rect(1, -2*math.Pi*float64(c)/float64(size)), complex(1, 0)
		for r, z := range down.Coefficients(half, column) {
			table[r*columns+c] = z * twiddle
			twiddle *= turn
		}
	}
	across := fourier.NewCmplxFFT(columns)
	for r := 0; r < len(half) && ctx.Err() == nil; r++ {
		row := table[r*columns : (r+1)*columns]
		for c, z := range across.Coefficients(row, row) {
			j := r + c*rows
			s.power[min(j, size-j)] = max(minPower, (real(z)*real(z)+imag(z)*imag(z))/float64(len(x)))
		}
	}
	return s
}

// transformSize is n where any length is cheap, and otherwise the next number
// with no prime factor above 5: a large factor p costs n·p.
func transformSize(n int) int {
	const maxDirect = 2048 // up to which even a prime length takes about a millisecond
	if n <= maxDirect {
		return n
	}
	best := math.MaxInt
	for fives := 1; fives < 2*n; fives *= 5 {
		for odd := fives; odd < 2*n; odd *= 3 {
			size := odd
			for size < n {
				size *= 2
			}
			best = min(best, size)
		}
	}
	return best
}

// count is the number of frequencies strictly between 0 and π.
func (s spectrum) count() int { return (s.size - 1) / 2 }

// effectiveCount is the number of independent ordinates among count, which padding lowers.
func (s spectrum) effectiveCount(count int) float64 {
	return float64(count) * float64(s.samples) / float64(s.size)
}

// band is the mean of neighbouring ordinates.
type band struct {
	frequency, power float64
	weight           float64 // the number of independent ordinates in it
}

// bands pools the first count ordinates, each band spanning so little that a
// density is all but straight across it. A likelihood then costs O(log n).
func (s spectrum) bands(count int) []band {
	const relativeWidth = 64 // a band spans 1/64 of its frequency
	var bands []band
	for from := 1; from <= count; {
		to := min(from+1+from/relativeWidth, count+1)
		bands = append(bands, band{
			frequency: math.Pi * float64(from+to-1) / float64(s.size),
			power:     floats.Sum(s.power[from:to]) / float64(to-from),
			weight:    s.effectiveCount(to - from),
		})
		from = to
	}
	return bands
}
