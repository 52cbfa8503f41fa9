package kernel

import (
	"context"
	"math"
	"math/bits"
	"sync"
)

const (
	// minLength is the block that the first pass transposes: Lanes transforms of four points.
	minLength = 4 * Lanes

	// maxUnsplit is the largest transform that is done pass by pass. Longer ones
	// are split, so that most passes work within the first-level cache.
	maxUnsplit = 1 << 10

	// stagger parts the real half from the imaginary, which would otherwise
	// compete for the same cache sets.
	stagger = 40

	// sharedLevels is the number of tables of roots that outlive a transform.
	sharedLevels = 17

	// checkEvery is the number of values computed between looks at a context.
	checkEvery = 1 << 15
)

// Hartley is the transform x_j = Σ u_k·(cos + sin)(πjk/n) of 2n real values,
// for j < n. It is a complex Fourier transform of the n pairs u_2k + i·u_2k+1,
// decimated in time, and a pass that unfolds the result (Sorensen and others,
// 1985). Its input is in the order that suits it, since white noise needs no
// shuffling. It is safe for concurrent use, each user with a buffer of their own.
type Hartley struct {
	n     int
	roots [][]float64 // roots[l] is the table for a circle of 2^l points
}

// NewHartley prepares a transform that yields at least the given number of values.
func NewHartley(ctx context.Context, length int) (*Hartley, error) {
	levels := bits.Len(uint(max(length, minLength) - 1))
	h := &Hartley{n: 1 << levels, roots: make([][]float64, levels+2)}
	for level := bits.Len(Lanes); level < len(h.roots); level++ {
		if level < sharedLevels {
			shared := &sharedRoots[level]
			shared.once.Do(func() { shared.table = rootTable(context.WithoutCancel(ctx), level) })
			h.roots[level] = shared.table
		} else {
			h.roots[level] = rootTable(ctx, level)
		}
	}
	return h, ctx.Err()
}

var sharedRoots [sharedLevels]struct {
	once  sync.Once
	table []float64
}

// rootTable holds exp(2πij/2^level) over half a circle, as Lanes cosines, then
// Lanes sines, and so on. Each is the product of a coarse and a fine root.
func rootTable(ctx context.Context, level int) []float64 {
	root := func(j int) complex128 {
		sin, cos := math.Sincos(math.Ldexp(2*math.Pi*float64(j), -level))
		return complex(cos, sin)
	}
	fine := make([]complex128, 1<<(level/2))
	for j := range fine {
		fine[j] = root(j)
	}
	table := make([]float64, 1<<level)
	for from := 0; from < len(table)/2 && ctx.Err() == nil; from += len(fine) {
		coarse := root(from)
		for j, f := range fine {
			at, w := rootIndex(from+j), coarse*f
			table[at], table[at+Lanes] = real(w), imag(w)
		}
	}
	return table
}

func rootIndex(j int) int { return j + j&^(Lanes-1) }

// Len is n, the number of values that the transform yields.
func (h *Hartley) Len() int { return h.n }

// NewBuffer returns room for the transform's input.
func (h *Hartley) NewBuffer() []float64 { return make([]float64, 2*(h.n+stagger)) }

func (h *Hartley) halves(buffer []float64) (re, im []float64) {
	return buffer[:h.n], buffer[h.n+stagger:][:h.n]
}

// Load fills a buffer with the even sequence u_k = u_{2n−k} = half[k], k ≤ n.
func (h *Hartley) Load(ctx context.Context, buffer, half []float64) {
	re, im := h.halves(buffer)
	shift := bits.LeadingZeros(uint(h.n)) + 1
	for at := range re {
		if at%checkEvery == 0 && ctx.Err() != nil {
			return
		}
		transposed := at&^(minLength-1) | at%Lanes*Lanes | at/Lanes%Lanes
		k := 2 * int(bits.Reverse(uint(transposed))>>shift)
		re[at], im[at] = half[min(k, 2*h.n-k)], half[min(k+1, 2*h.n-k-1)]
	}
}

// LoadNoise fills a buffer with independent normal variates, whose deviations
// are in another buffer.
func (h *Hartley) LoadNoise(buffer, deviations []float64, source *Normals) {
	re, im := h.halves(buffer)
	ofRe, ofIm := h.halves(deviations)
	source.Fill(re, ofRe)
	source.Fill(im, ofIm)
}

// Transform writes x_0 … x_n to dst, and spoils the buffer. It gives up early
// if ctx ends.
func (h *Hartley) Transform(ctx context.Context, dst, buffer []float64) {
	re, im := h.halves(buffer)
	h.fourier(ctx, re, im)
	// Unfolding pairs j with n − j, and the transform has period n.
	re, im = re[:h.n+1], im[:h.n+1]
	re[h.n], im[h.n] = re[0], im[0]
	dst[h.n] = re[0] - im[0]
	roots := h.roots[len(h.roots)-1]
	for from := 0; from < h.n && (from == 0 || ctx.Err() == nil); from += checkEvery {
		to := min(from+checkEvery, h.n)
		unfold(dst[from:to], re[from:to], im[from:to], re[h.n-to+1:h.n-from+1], im[h.n-to+1:h.n-from+1], roots[2*from:2*to])
	}
}

// fourier is the complex transform with the positive exponent, in place.
func (h *Hartley) fourier(ctx context.Context, re, im []float64) {
	n := len(re)
	level := bits.TrailingZeros(uint(n))
	if n > maxUnsplit {
		for from := 0; from < n; from += n / 4 {
			h.fourier(ctx, re[from:from+n/4], im[from:from+n/4])
			if n >= checkEvery && ctx.Err() != nil {
				return
			}
		}
		radix4(re, im, h.roots[level][:n/2], h.roots[level-1])
		return
	}
	firstPass(re, im)
	for l := 4; l <= level; l += 2 {
		radix4(re, im, h.roots[l][:1<<(l-1)], h.roots[l-1])
	}
	if level%2 == 1 {
		radix2(re, im, h.roots[level])
	}
}
