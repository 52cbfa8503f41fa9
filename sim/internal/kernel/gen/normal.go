package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// normals makes two passes over dst. Between them, its registers' worth of values
// hold in turn −log u for the radius and a random word for the angle. The
// processor overlaps the iterations of two short loops far better than those of
// one long chain. With wide registers it takes two blocks at a time, and gives
// the same variates.
func normals() {
	function("normals", "(state *[4][4]uint64, dst, deviation []float64)")
	dst, deviation, n, bytes := base("dst"), base("deviation"), length("dst"), int(8*width())
	state := Mem{Base: Load(Param("state"), GP64())}
	var s [4]VecVirtual
	for k := range s {
		s[k] = YMM()
		VMOVUPD(state.Offset(32*k), s[k])
	}
	loop("logarithm", n, 2*width(), func(i Register) {
		forRadius, forAngle := nextWords(s), nextWords(s)
		if wide {
			forRadius, forAngle = concatenate(forRadius, nextWords(s)), concatenate(forAngle, nextWords(s))
		}
		VMOVUPD(forAngle, at(dst, i).Offset(bytes))
		VMOVUPD(minusLog(sub(mantissa(forRadius), number(1-0x1p-53))), at(dst, i))
	})
	for k := range s {
		VMOVUPD(s[k], state.Offset(32*k))
	}
	loop("angle", n, 2*width(), func(i Register) {
		xy := variates(at(dst, i), at(dst, i).Offset(bytes))
		if wide {
			xy = transposeHalves(xy)
		}
		for k, x := range xy {
			VMOVUPD(mul(x, at(deviation, i).Offset(bytes*k)), at(dst, i).Offset(bytes*k))
		}
	})
	finish()
}

// nextWords returns a vector from xoshiro256+, and advances its state.
func nextWords(s [4]VecVirtual) VecVirtual {
	words, shifted, mixed := YMM(), YMM(), YMM()
	VPADDQ(s[0], s[3], words)
	VPSLLQ(Imm(17), s[1], shifted)
	VXORPD(s[1], s[3], mixed)
	if wide {
		const xor3 = 0x96 // the truth table of a ^ b ^ c
		VPTERNLOGQ(Imm(xor3), s[0], s[2], s[1])
		VPTERNLOGQ(Imm(xor3), s[0], shifted, s[2])
		VPROLQ(Imm(45), mixed, s[3])
	} else {
		VXORPD(s[0], s[2], s[2])
		VXORPD(s[2], s[1], s[1])
		VXORPD(shifted, s[2], s[2])
		VORPD(apply(VPSLLQ, mixed, Imm(45)), apply(VPSRLQ, mixed, Imm(19)), s[3])
	}
	VXORPD(mixed, s[0], s[0])
	return words
}

// concatenate puts two vectors in one wide register.
func concatenate(lower, upper VecVirtual) VecVirtual {
	v := ZMM()
	VINSERTF64X4(Imm(1), upper, lower.AsZ(), v)
	return v
}

// transposeHalves returns the lower halves of two wide registers, and their upper halves.
func transposeHalves(v [2]VecVirtual) (halves [2]VecVirtual) {
	for k, selector := range []uint64{0b01000100, 0b11101110} {
		halves[k] = ZMM()
		VSHUFF64X2(Imm(selector), v[1], v[0], halves[k])
	}
	return halves
}

// variates makes two standard normal variates in each lane, from −log u and a random word.
func variates(logarithm, angle Mem) (xy [2]VecVirtual) {
	radius, bits := register(), load(angle)
	VSQRTPD(logarithm, radius)
	sin, cos := quarterTurn(sub(mantissa(bits), number(1.5)))
	for k, x := range []VecVirtual{add(cos, sin), sub(cos, sin)} {
		sign := apply(VANDPD, apply(VPSLLQ, bits, Imm(uint64(52+k))), word(1<<63))
		xy[k] = mul(x, apply(VXORPD, radius, sign))
	}
	return xy
}

// mantissa makes a number in [1, 2) from the top 52 bits of a word.
func mantissa(bits VecVirtual) VecVirtual {
	return apply(VORPD, apply(VPSRLQ, bits, Imm(12)), number(1))
}

// minusLog writes u as 2^e·m with m within √2 of 1, and takes
// log m = 2·atanh((m − 1)/(m + 1)) by its series.
func minusLog(u VecVirtual) VecVirtual {
	rootHalf := math.Float64bits(math.Sqrt2 / 2)
	moved := apply(VPADDQ, u, word(math.Float64bits(1)-rootHalf))
	m := apply(VPADDQ, apply(VANDPD, moved, word(1<<52-1)), word(rootHalf))
	e := sub(apply(VORPD, apply(VPSRLQ, moved, Imm(52)), number(0x1p52)), number(0x1p52+1023))
	f := apply(VDIVPD, sub(m, number(1)), add(m, number(1)))
	result := mul(f, polynomial(mul(f, f), 9, func(k float64) float64 { return -2 / (2*k + 1) }))
	VFNMADD231PD(number(math.Ln2), e, result)
	return result
}

// quarterTurn is the sine and cosine of x·π/2 for |x| ≤ ½, by Taylor's series.
func quarterTurn(x VecVirtual) (sin, cos VecVirtual) {
	series := func(odd int) func(k float64) float64 {
		return func(k float64) float64 {
			term := math.Pow(-1, k)
			for n := 1; n <= 2*int(k)+odd; n++ {
				term *= math.Pi / 2 / float64(n)
			}
			return term
		}
	}
	square := mul(x, x)
	return mul(x, polynomial(square, 7, series(1))), polynomial(square, 8, series(0))
}
