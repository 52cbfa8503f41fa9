package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// scanKernels writes the loops of the kernel's scan.go.
func scanKernels() {
	interpolate()
	addDifference()
	selectAbove()
	evens()
	lindley()
	countAbove()
}

// greaterThan is VCMPPD's predicate for an ordered, quiet a > b.
const greaterThan = 0x1e

// above returns one bit for each lane in which a is above b.
func above(a, b VecVirtual) GPVirtual {
	mask, bits := YMM(), GP64()
	VCMPPD(Imm(greaterThan), b, a, mask)
	VMOVMSKPD(mask, bits.As32())
	return bits
}

// blend takes the lanes whose bits are set from b, and the others from a.
func blend(a, b Op, lanesOfB uint64) VecVirtual {
	v := YMM()
	VBLENDPD(Imm(lanesOfB), b, a, v)
	return v
}

// interpolate loads each lane's segment on its own, since that is faster than
// two gathers on most processors.
func interpolate() {
	function("interpolate", "(dst, x []float64, segments [][2]float64, scale, offset float64)")
	dst, x, segments := base("dst"), base("x"), base("segments")
	scale, offset, nothing := broadcast("scale"), broadcast("offset"), zero()
	count, last := length("segments"), zero()
	DECQ(count)
	VCVTSI2SDQ(count, last.AsX(), last.AsX())
	VBROADCASTSD(last.AsX(), last)
	loop("next", length("dst"), lanes, func(i Register) {
		position, indices, whole := load(at(x, i)), XMM(), YMM()
		VFMADD213PD(offset, scale, position)
		position = apply(VMAXPD, position, nothing)
		VCVTTPD2DQY(apply(VMINPD, position, last), indices)
		VCVTDQ2PD(indices, whole)
		VPADDD(indices, indices, indices) // a segment is two values
		pairs := [2]VecVirtual{YMM(), YMM()}
		for half := range 2 {
			first, second := GP64(), GP64()
			VPEXTRQ(Imm(uint64(half)), indices, second)
			MOVL(second.As32(), first.As32())
			SHRQ(Imm(32), second)
			for k, index := range []Register{first, second} {
				if half == 0 {
					VMOVUPD(at(segments, index), pairs[k].AsX())
				} else {
					VINSERTF128(Imm(1), at(segments, index), pairs[k], pairs[k])
				}
			}
		}
		value := apply(VUNPCKLPD, pairs[0], pairs[1])
		VFMADD231PD(sub(position, whole), apply(VUNPCKHPD, pairs[0], pairs[1]), value)
		VMOVUPD(value, at(dst, i))
	})
	finish()
}

func addDifference() {
	function("addDifference", "(dst, a, b []float64, scale float64)")
	dst, a, b, scale := base("dst"), base("a"), base("b"), broadcast("scale")
	loop("next", length("dst"), lanes, func(i Register) {
		v := sub(load(at(a, i)), at(b, i))
		VFMADD213PD(at(dst, i), scale, v)
		VMOVUPD(v, at(dst, i))
	})
	finish()
}

// selectAbove passes over four vectors at a time while none is selected. Where
// one is, it stores each and moves on only past those it keeps, so that a dense
// stretch costs no wrong guesses at a branch.
func selectAbove() {
	function("selectAbove", "(dst, a, b []float64, threshold float64) (count int)")
	dst, a, b, n, threshold := base("dst"), base("a"), base("b"), length("b"), broadcast("threshold")
	i, count, end := GP64(), GP64(), GP64()
	difference := func(k int) VecVirtual { return sub(load(at(a, i).Offset(32*k)), at(b, i).Offset(32*k)) }
	keep := func(v VecVirtual) {
		VMOVUPD(v, at(dst, count))
		further, bits := GP64(), above(v, threshold)
		LEAQ(Mem{Base: count, Disp: lanes}, further)
		TESTQ(bits, bits)
		CMOVQNE(further, count)
	}
	XORQ(i, i)
	XORQ(count, count)
	LEAQ(Mem{Base: n, Disp: -4 * lanes}, end)
	JMP(LabelRef("more"))
	Label("four")
	v := []VecVirtual{difference(0), difference(1), difference(2), difference(3)}
	ADDQ(Imm(4*lanes), i)
	bits := above(apply(VMAXPD, apply(VMAXPD, v[0], v[1]), apply(VMAXPD, v[2], v[3])), threshold)
	TESTQ(bits, bits)
	JZ(LabelRef("more"))
	for _, each := range v {
		keep(each)
	}
	Label("more")
	CMPQ(i, end)
	JLE(LabelRef("four"))
	Label("one")
	CMPQ(i, n)
	JGE(LabelRef("done"))
	keep(difference(0))
	ADDQ(Imm(lanes), i)
	JMP(LabelRef("one"))
	Label("done")
	Store(count, Return("count"))
	finish()
}

func evens() {
	function("evens", "(dst, x []float64)")
	dst, x := base("dst"), Mem{Base: base("x")}
	loop("next", length("dst"), lanes, func(i Register) {
		VMOVUPD(apply(VPERMPD, apply(VUNPCKLPD, load(x), x.Offset(32)), Imm(0b11_01_10_00)), at(dst, i))
		ADDQ(Imm(64), x.Base)
	})
	finish()
}

// lindley uses that a slot maps the queue q to clamp(q + sum, low, high), and that
// two such maps compose into another. Each lane gets the map of the slots up to
// its own, in two steps, so only the last clamp waits for the vector before.
func lindley() {
	function("lindley", "(lengths, net []float64, start, limit float64)")
	lengths, net, carry, full, empty := base("lengths"), base("net"), broadcast("start"), broadcast("limit"), zero()
	clamp := func(v, low, high VecVirtual) VecVirtual { return apply(VMINPD, apply(VMAXPD, v, low), high) }
	noLow, noHigh := number(math.Inf(-1)), number(math.Inf(1))
	// The even lanes come first in their pairs, so nothing has clamped their queue.
	lowBefore, highBefore := blend(empty, noLow, 0b0101), blend(full, noHigh, 0b0101)
	loop("next", length("lengths"), lanes, func(i Register) {
		v := load(at(net, i))
		sum := add(v, apply(VUNPCKLPD, empty, v))
		low, high := clamp(add(lowBefore, v), empty, full), clamp(add(highBefore, v), empty, full)
		firstPair := func(v VecVirtual, identity Op) VecVirtual {
			return blend(apply(VPERMPD, v, Imm(0x55)), identity, 0b0011)
		}
		low, high = clamp(add(firstPair(low, noLow), sum), low, high), clamp(add(firstPair(high, noHigh), sum), low, high)
		q := clamp(add(carry, add(firstPair(sum, empty), sum)), low, high)
		VMOVUPD(q, at(lengths, i))
		VPERMPD(Imm(0xff), q, carry)
	})
	finish()
}

// countAbove subtracts the comparison's masks, each of which is the integer −1.
func countAbove() {
	function("countAbove", "(x []float64, level float64) (count int)")
	x, level, counts := base("x"), broadcast("level"), zero()
	loop("next", length("x"), lanes, func(i Register) {
		mask := YMM()
		VCMPPD(Imm(greaterThan), level, load(at(x, i)), mask)
		VPSUBQ(mask, counts, counts)
	})
	count := GP64()
	VMOVQ(reduce(VPADDQ, counts).AsX(), count)
	Store(count, Return("count"))
	finish()
}
