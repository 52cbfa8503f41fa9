package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// pair is a vector of complex numbers, in registers or in memory.
type pair struct{ re, im Op }

func (p pair) load() pair { return pair{load(p.re), load(p.im)} }

func (p pair) store(to pair) {
	VMOVUPD(p.re, to.re)
	VMOVUPD(p.im, to.im)
}

func (p pair) plus(q pair) pair  { return pair{add(p.re, q.re), add(p.im, q.im)} }
func (p pair) minus(q pair) pair { return pair{sub(p.re, q.re), sub(p.im, q.im)} }

func (p pair) times(q pair) pair {
	re, im := mul(p.re, q.re), mul(p.re, q.im)
	VFNMADD231PD(q.im, p.im, re)
	VFMADD231PD(q.re, p.im, im)
	return pair{re, im}
}

// root is the vector of roots from j, given twice j.
func root(table, twice Register) pair {
	return pair{at(table, twice), at(table, twice).Offset(32)}
}

func doubled(i Register) Register {
	twice := GP64()
	LEAQ(Mem{Base: i, Index: i, Scale: 1}, twice)
	return twice
}

// join is the last stage of join4: a ± c and b ± i·d.
func join(a, b, c, d pair) [4]pair {
	return [4]pair{a.plus(c), {sub(b.re, d.im), add(b.im, d.re)}, a.minus(c), {add(b.re, d.im), sub(b.im, d.re)}}
}

func firstPass() {
	function("firstPass", "(re, im []float64)")
	re, im := base("re"), base("im")
	loop("block", length("re"), 4*lanes, func(i Register) {
		row := func(k int) pair { return pair{at(re, i).Offset(32 * k), at(im, i).Offset(32 * k)}.load() }
		a, b, c, d := row(0), row(1), row(2), row(3)
		z := join(a.plus(b), a.minus(b), c.plus(d), c.minus(d))
		storeTransposed(at(re, i), z[0].re, z[1].re, z[2].re, z[3].re)
		storeTransposed(at(im, i), z[0].im, z[1].im, z[2].im, z[3].im)
	})
	finish()
}

func storeTransposed(to Mem, a, b, c, d Op) {
	for k, interleave := range []func(...Op){VUNPCKLPD, VUNPCKHPD} {
		front, back := apply(interleave, a, b), apply(interleave, c, d)
		for half, selector := range []uint64{0x20, 0x31} {
			row := YMM()
			VPERM2F128(Imm(selector), back, front, row)
			VMOVUPD(row, to.Offset(32*k+64*half))
		}
	}
}

func radix4() {
	function("radix4", "(re, im, roots, squares []float64)")
	re, im, left := base("re"), base("im"), length("re")
	roots, squares, half := base("roots"), base("squares"), length("roots")
	Comment("The bytes in a quarter of a run, and in three.")
	one, three := GP64(), GP64()
	MOVQ(half, one)
	SHLQ(Imm(2), one)
	LEAQ(Mem{Base: one, Index: one, Scale: 2}, three)
	quarter := func(k int) pair {
		m := []Mem{{}, {Index: one, Scale: 1}, {Index: one, Scale: 2}, {Index: three, Scale: 1}}[k]
		return pair{Mem{Base: re, Index: m.Index, Scale: m.Scale}, Mem{Base: im, Index: m.Index, Scale: m.Scale}}
	}
	Label("run")
	loop("point", half, 2*lanes, func(twice Register) {
		square := root(squares, twice).load()
		b, d := quarter(1).load().times(square), quarter(3).load().times(square)
		c, w := quarter(2).load(), root(roots, twice).load()
		c, d = c.plus(d).times(w), c.minus(d).times(w)
		a := quarter(0).load()
		for k, z := range join(a.plus(b), a.minus(b), c, d) {
			z.store(quarter(k))
		}
		ADDQ(Imm(32), re)
		ADDQ(Imm(32), im)
	})
	ADDQ(three, re)
	ADDQ(three, im)
	SUBQ(doubled(half), left)
	JGT(LabelRef("run"))
	finish()
}

func radix2() {
	function("radix2", "(re, im, roots []float64)")
	re, im, roots, half := base("re"), base("im"), base("roots"), length("re")
	SHRQ(Imm(1), half)
	upperRe, upperIm := GP64(), GP64()
	LEAQ(at(re, half), upperRe)
	LEAQ(at(im, half), upperIm)
	loop("point", half, lanes, func(i Register) {
		lower, upper := pair{at(re, i), at(im, i)}, pair{at(upperRe, i), at(upperIm, i)}
		a, b := lower.load(), upper.load().times(root(roots, doubled(i)).load())
		a.plus(b).store(lower)
		a.minus(b).store(upper)
	})
	finish()
}

func unfold() {
	function("unfold", "(dst, re, im, mirrorRe, mirrorIm, roots []float64)")
	dst, re, im, roots := base("dst"), base("re"), base("im"), base("roots")
	mirrorRe, mirrorIm, back := base("mirrorRe"), base("mirrorIm"), length("dst")
	half := load(number(0.5))
	loop("point", length("dst"), lanes, func(i Register) {
		SUBQ(Imm(lanes), back)
		y := pair{at(re, i), at(im, i)}.load()
		mirror := pair{apply(VPERMPD, at(mirrorRe, back), Imm(0b00011011)), apply(VPERMPD, at(mirrorIm, back), Imm(0b00011011))}
		p, q, r, s := add(y.re, y.im), sub(y.im, y.re), add(mirror.re, mirror.im), sub(mirror.re, mirror.im)
		sum, w := add(p, s), root(roots, doubled(i))
		VFMADD231PD(w.re, add(q, r), sum)
		VFMADD231PD(w.im, sub(p, s), sum)
		VMOVUPD(mul(sum, half), at(dst, i))
	})
	finish()
}
