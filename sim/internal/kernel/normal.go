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

// normalsGo draws each lane's variates in turn, so that its generator stays in
// registers. Like the assembly it makes short passes, which the processor
// overlaps better than one long chain, and keeps the random words in dst between them.
func normalsGo(state *[4][Lanes]uint64, dst, deviation []float64) {
	for lane := range Lanes {
		a, b, c, d := state[0][lane], state[1][lane], state[2][lane], state[3][lane]
		for i := lane; i < len(dst); i += Lanes {
			dst[i] = math.Float64frombits(a + d)
			c, d = c^a, d^b
			a, b, c, d = a^d, b^c, c^b<<17, bits.RotateLeft64(d, 45)
		}
		state[0][lane], state[1][lane], state[2][lane], state[3][lane] = a, b, c, d
	}
	toRadii(dst)
	toVariates(dst, deviation)
}

// toRadii turns the first vector of each block from random words into √(−log u), for a uniform u from the top 52
// bits of each. With u = 2^e·m and c the table's point nearest to m, log u is
// e·log 2 + log c + log(1 + r), where r = m/c − 1 is small enough for five terms.
func toRadii(blocks []float64) {
	for ; len(blocks) >= NormalBlock; blocks = blocks[NormalBlock:] {
		for lane, word := range blocks[:Lanes] {
			u := math.Float64bits(unitInterval(math.Float64bits(word)) - (1 - 0x1p-53))
			// Rounding to the nearest point may carry into the exponent, so that a u just
			// below 1 has e = 0 and c = 1, and its small logarithm keeps every digit.
			nearest := (u + 1<<(tableShift-1)) >> tableShift
			e, point := int64(nearest>>tableBits)-exponentBias, &logTable[nearest%tableSize]
			r := (math.Float64frombits(u-uint64(e)<<mantissaBits) - point.c) * point.inverse
			square := r * r
			series := square*(1.0/2-r*(1.0/3)+square*(1.0/4-r*(1.0/5))) - r
			blocks[lane] = math.Sqrt(series - (float64(e)*math.Ln2 + point.log))
		}
	}
}

// toVariates turns each block from radii and random words into normal
// variates. A word's top bits give an angle in the first quadrant, as a point of
// the table and a small turn from it, and its next two bits give the signs. The
// lowest bits of xoshiro256+ are weak, and go unused.
func toVariates(blocks, deviations []float64) {
	const signBit = 1 << 63
	for i := 0; i < len(blocks); i += NormalBlock {
		block, deviation := (*[NormalBlock]float64)(blocks[i:]), (*[NormalBlock]float64)(deviations[i:])
		for lane := range Lanes {
			radius, word := math.Float64bits(block[lane]), math.Float64bits(block[lane+Lanes])
			point := &angleTable[word>>(64-tableBits)]
			turn := (unitInterval(word) - point.at) * (math.Pi / 2)
			square := turn * turn
			sin, cos := turn-turn*square*(1.0/6), 1-square*(1.0/2-square*(1.0/24))
			x := math.Float64frombits(radius^word<<52&signBit) * deviation[lane]
			y := math.Float64frombits(radius^word<<53&signBit) * deviation[lane+Lanes]
			block[lane], block[lane+Lanes] = x*(point.sin*cos+point.cos*sin), y*(point.cos*cos-point.sin*sin)
		}
	}
}

// unitInterval makes a number in [1, 2) from the top bits of a word.
func unitInterval(word uint64) float64 {
	return math.Float64frombits(word>>(64-mantissaBits) | exponentBias<<mantissaBits)
}
