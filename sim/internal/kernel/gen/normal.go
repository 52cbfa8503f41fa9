package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// normals makes several short passes over dst, whose blocks hold a vector for
// the radius and one for the angle. The processor overlaps the iterations of a
// short loop far better than those of one long chain.
func normals() {
	function("normals", "(state *[4][4]uint64, dst, deviation []float64)")
	dst, deviation, n := base("dst"), base("deviation"), length("dst")
	randomWords(dst, n)
	loop("logarithm", n, 2*lanes, func(i Register) {
		u := sub(mantissa(load(at(dst, i))), number(1-0x1p-53))
		VMOVUPD(minusLog(u), at(dst, i))
	})
	loop("angle", n, 2*lanes, func(i Register) {
		radius, bits := YMM(), load(at(dst, i).Offset(32))
		VSQRTPD(at(dst, i), radius)
		sin, cos := quarterTurn(sub(mantissa(bits), number(1.5)))
		for k, x := range []VecVirtual{add(cos, sin), sub(cos, sin)} {
			sign := apply(VANDPD, apply(VPSLLQ, bits, Imm(uint64(52+k))), word(1<<63))
			scale := mul(apply(VXORPD, radius, sign), at(deviation, i).Offset(32*k))
			VMOVUPD(mul(x, scale), at(dst, i).Offset(32*k))
		}
	})
	finish()
}

// randomWords fills dst from xoshiro256+.
func randomWords(dst, n Register) {
	state := Mem{Base: Load(Param("state"), GP64())}
	var s [4]VecVirtual
	for k := range s {
		s[k] = load(state.Offset(32 * k))
	}
	loop("words", n, lanes, func(i Register) {
		VMOVUPD(apply(VPADDQ, s[0], s[3]), at(dst, i))
		shifted := apply(VPSLLQ, s[1], Imm(17))
		VXORPD(s[0], s[2], s[2])
		VXORPD(s[1], s[3], s[3])
		VXORPD(s[2], s[1], s[1])
		VXORPD(s[3], s[0], s[0])
		VXORPD(shifted, s[2], s[2])
		VORPD(apply(VPSLLQ, s[3], Imm(45)), apply(VPSRLQ, s[3], Imm(19)), s[3])
	})
	for k := range s {
		VMOVUPD(s[k], state.Offset(32*k))
	}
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
