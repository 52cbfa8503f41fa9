package kernel

import (
	"math"
	"math/bits"

	"github.com/burstlab/burstlab/sim/internal/random"
)

const (
	// NormalBlock is the number of variates that are drawn together.
	NormalBlock = 2 * Lanes

	// normalChunk keeps the assembly's passes within the first-level cache.
	normalChunk = 512
)

// Normals draws normal variates by Box and Muller's method, which has no
// branch and so suits vectors, from one xoshiro256+ generator in each lane.
// The radius comes from 52 bits, so the tails are exact out to 8.5.
type Normals struct{ state [4][Lanes]uint64 }

// Seed restarts n from the next numbers of a stream.
func (n *Normals) Seed(rng *random.Stream) {
	key := rng.Uint64()
	for word := range n.state {
		for lane := range Lanes {
			// Raw outputs would leave the lanes related by xoshiro's own recurrence.
			n.state[word][lane] = random.Derive(key, rng.Uint64())
		}
	}
}

// Fill sets dst[i] to a normal variate of mean 0 and the given deviation. The
// length is a multiple of NormalBlock.
func (n *Normals) Fill(dst, deviation []float64) {
	for from := 0; from < len(dst); from += normalChunk {
		to := min(from+normalChunk, len(dst))
		normals(&n.state, dst[from:to], deviation[from:to])
	}
}

func normalsGo(state *[4][Lanes]uint64, dst, deviation []float64) {
	for i := 0; i < len(dst); i += NormalBlock {
		for lane := range Lanes {
			first, second := i+lane, i+lane+Lanes
			x, y := boxMuller(nextWord(state, lane), nextWord(state, lane))
			dst[first], dst[second] = x*deviation[first], y*deviation[second]
		}
	}
}

func nextWord(s *[4][Lanes]uint64, lane int) uint64 {
	a, b, c, d := s[0][lane], s[1][lane], s[2][lane], s[3][lane]
	word := a + d
	c, d = c^a, d^b
	s[0][lane], s[1][lane], s[2][lane], s[3][lane] = a^d, b^c, c^b<<17, bits.RotateLeft64(d, 45)
	return word
}

// boxMuller takes an angle within ±π/4, where short polynomials serve, turns
// it into the first quadrant, and gives each coordinate a random sign. The
// lowest bits of xoshiro256+ are weak, and go unused.
func boxMuller(forRadius, forAngle uint64) (x, y float64) {
	radius := math.Sqrt(-math.Log((float64(forRadius>>12) + 0.5) * 0x1p-52))
	sin, cos := math.Sincos((float64(forAngle>>12)*0x1p-52 - 0.5) * (math.Pi / 2))
	return math.Copysign(radius*(cos+sin), math.Float64frombits(forAngle<<52)),
		math.Copysign(radius*(cos-sin), math.Float64frombits(forAngle<<53))
}
