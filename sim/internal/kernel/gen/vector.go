package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// dot takes four vectors at a time, to hide the latency of the additions, then
// single vectors, then single values.
func dot() {
	function("dot", "(a, b []float64) float64")
	a, b, left := Mem{Base: base("a")}, Mem{Base: base("b")}, length("a")
	stage := func(step uint64, body func()) {
		start, end := fmt.Sprint("by", step), fmt.Sprint("after", step)
		CMPQ(left, Imm(step))
		JLT(LabelRef(end))
		Label(start)
		body()
		ADDQ(U32(8*step), a.Base)
		ADDQ(U32(8*step), b.Base)
		SUBQ(Imm(step), left)
		CMPQ(left, Imm(step))
		JGE(LabelRef(start))
		Label(end)
	}
	sums := []VecVirtual{zero(), zero(), zero(), zero()}
	stage(4*lanes, func() {
		for k, sum := range sums {
			VFMADD231PD(b.Offset(32*k), load(a.Offset(32*k)), sum)
		}
	})
	stage(lanes, func() { VFMADD231PD(b, load(a), sums[0]) })
	total := reduce(VADDPD, add(add(sums[0], sums[1]), add(sums[2], sums[3]))).AsX()
	stage(1, func() {
		x := XMM()
		VMOVSD(a, x)
		VFMADD231SD(b, x, total)
	})
	VZEROUPPER()
	Store(total, ReturnIndex(0))
	RET()
}

// correlate takes four values of a that lie a vector apart, since they need the
// same vectors of b. Each load then serves up to four multiplications.
func correlate() {
	const vectors, group = 8, 4
	function("correlate", "(dst *[32]float64, a, b []float64)")
	a, b := base("a"), base("b")
	var sums [vectors]VecVirtual
	for j := range sums {
		sums[j] = zero()
	}
	loop("next", length("a"), group*lanes, func(i Register) {
		for lane := range lanes {
			var factors [group]VecVirtual
			for g := range factors {
				factors[g] = YMM()
				VBROADCASTSD(at(a, i).Offset(8*(lane+g*lanes)), factors[g])
			}
			for v := range vectors + group - 1 {
				y := load(at(b, i).Offset(8 * (lane + v*lanes)))
				for g := max(0, v-vectors+1); g <= min(v, group-1); g++ {
					VFMADD231PD(y, factors[g], sums[v-g])
				}
			}
		}
	})
	dst := Mem{Base: Load(Param("dst"), GP64())}
	for j, sum := range sums {
		VMOVUPD(sum, dst.Offset(8*lanes*j))
	}
	finish()
}

func lattice() {
	function("lattice", "(a, b []float64, kappa float64)")
	a, b, kappa := base("a"), base("b"), broadcast("kappa")
	loop("next", length("a"), lanes, func(i Register) {
		x, y := load(at(a, i)), load(at(b, i))
		VFNMADD231PD(at(b, i), kappa, x)
		VFNMADD231PD(at(a, i), kappa, y)
		VMOVUPD(x, at(a, i))
		VMOVUPD(y, at(b, i))
	})
	finish()
}

// accumulate sums within a vector by two shifts, so that only one addition a
// vector waits for the vector before.
func accumulate() {
	function("accumulate", "(x []float64)")
	x, carry := base("x"), zero()
	loop("next", length("x"), lanes, func(i Register) {
		v := load(at(x, i))
		v = add(v, apply(VUNPCKLPD, zero(), v))
		seconds, raised := apply(VPERMILPD, v, Imm(0b1111)), YMM()
		VPERM2F128(Imm(0x08), seconds, seconds, raised)
		v = add(v, raised)
		VMOVUPD(add(v, carry), at(x, i))
		VADDPD(apply(VPERMPD, v, Imm(0xff)), carry, carry)
	})
	finish()
}

func covariances() {
	function("covariances", "(dst, variance, apart []float64, own float64)")
	dst, variance, apart := base("dst"), base("variance"), base("apart")
	own := broadcast("own")
	half := load(number(0.5))
	loop("next", length("dst"), lanes, func(i Register) {
		VMOVUPD(mul(sub(add(own, at(variance, i)), at(apart, i)), half), at(dst, i))
	})
	finish()
}

func clearance() {
	function("clearance", "(least *[2][4]float64, path, barrier, twist, scale []float64, theta float64)")
	path, barrier, twist, scale := base("path"), base("barrier"), base("twist"), base("scale")
	theta := broadcast("theta")
	plain, mirrored := load(number(math.Inf(1))), load(number(math.Inf(1)))
	loop("next", length("path"), lanes, func(i Register) {
		room, s, factor := load(at(barrier, i)), load(at(path, i)), load(at(scale, i))
		VFNMADD231PD(at(twist, i), theta, room)
		VMINPD(mul(sub(room, s), factor), plain, plain)
		VMINPD(mul(add(room, s), factor), mirrored, mirrored)
	})
	least := Mem{Base: Load(Param("least"), GP64())}
	VMOVUPD(plain, least)
	VMOVUPD(mirrored, least.Offset(32))
	finish()
}

func sumExp() {
	function("sumExp", "(x []float64) (sum, largest float64)")
	x, n := base("x"), length("x")
	greatest := load(Mem{Base: x})
	loop("compare", n, lanes, func(i Register) { VMAXPD(at(x, i), greatest, greatest) })
	largest, sum := reduce(VMAXPD, greatest), zero()
	loop("next", n, lanes, func(i Register) {
		// exp(y) = 2^k·exp(r), and adding the rounder leaves k + 1023 in the lowest bits.
		const rounder = 0x1.8p52 + 1023
		y, biased := apply(VMAXPD, sub(load(at(x, i)), largest), number(-200)), load(number(rounder))
		VFMADD231PD(number(math.Log2E), y, biased)
		VFNMADD231PD(number(math.Ln2), sub(biased, number(rounder)), y)
		series := polynomial(y, 12, func(k float64) float64 { return 1 / math.Gamma(k+1) })
		VFMADD231PD(apply(VPSLLQ, biased, Imm(52)), series, sum)
	})
	total := reduce(VADDPD, sum)
	VZEROUPPER()
	Store(total.AsX(), Return("sum"))
	Store(largest.AsX(), Return("largest"))
	RET()
}

func affine() {
	function("affine", "(dst, x []float64, scale, offset float64)")
	dst, x := base("dst"), base("x")
	scale, offset := broadcast("scale"), broadcast("offset")
	loop("next", length("dst"), lanes, func(i Register) {
		v := load(at(x, i))
		VFMADD213PD(offset, scale, v)
		VMOVUPD(v, at(dst, i))
	})
	finish()
}
