// Command gen writes the kernel's AVX2 assembly. It is a module of its own, so
// that avo is no dependency of burstlab. Each function here follows the Go twin
// of the same name, which says what it computes.
package main

import (
	"log"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const lanes = 4

func main() {
	ConstraintExpr("!purego")
	constants = GLOBL("constants", RODATA|NOPTR)
	normals()
	firstPass()
	radix4()
	radix2()
	unfold()
	dot()
	lattice()
	accumulate()
	covariances()
	clearance()
	sumExp()
	affine()
	scanKernels()
	Generate()
}

var (
	constants Mem
	offsets   = map[uint64]int{}
)

// word returns a vector in memory with the same bits in each lane.
func word(bits uint64) Mem {
	offset, known := offsets[bits]
	if !known {
		offset = 8 * lanes * len(offsets)
		offsets[bits] = offset
		for lane := range lanes {
			DATA(offset+8*lane, U64(bits))
		}
	}
	return constants.Offset(offset)
}

func number(x float64) Mem { return word(math.Float64bits(x)) }

func function(name, parameters string) {
	TEXT(name+"AVX2", NOSPLIT, "func"+parameters)
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}

func base(slice string) Register   { return Load(Param(slice).Base(), GP64()) }
func length(slice string) Register { return Load(Param(slice).Len(), GP64()) }

// at is the vector that starts at element i of a slice.
func at(slice, i Register) Mem { return Mem{Base: slice, Index: i, Scale: 8} }

func broadcast(parameter string) VecVirtual {
	argument, err := Param(parameter).Resolve()
	if err != nil {
		log.Fatal(err)
	}
	v := YMM()
	VBROADCASTSD(argument.Addr, v)
	return v
}

// loop runs its body for i = 0, step, … below the limit, and at least once.
func loop(label string, limit Register, step uint64, body func(i Register)) {
	i := GP64()
	XORQ(i, i)
	Label(label)
	body(i)
	ADDQ(Imm(step), i)
	CMPQ(i, limit)
	JLT(LabelRef(label))
}

// These helpers put each result in a new register, and take their operands in
// the order of the formula, which is the reverse of the assembler's.

func load(m Op) VecVirtual {
	v := YMM()
	VMOVUPD(m, v)
	return v
}

func zero() VecVirtual {
	v := YMM()
	VXORPD(v, v, v)
	return v
}

func apply(instruction func(...Op), a, b Op) VecVirtual {
	v := YMM()
	instruction(b, a, v)
	return v
}

func add(a, b Op) VecVirtual { return apply(VADDPD, a, b) }
func sub(a, b Op) VecVirtual { return apply(VSUBPD, a, b) }
func mul(a, b Op) VecVirtual { return apply(VMULPD, a, b) }

// polynomial evaluates Σ coefficient(k)·x^k over k < terms, by Horner's rule.
func polynomial(x VecVirtual, terms int, coefficient func(k float64) float64) VecVirtual {
	sum := load(number(coefficient(float64(terms - 1))))
	for k := terms - 2; k >= 0; k-- {
		VFMADD213PD(number(coefficient(float64(k))), x, sum)
	}
	return sum
}

// halves returns v with its two halves exchanged.
func halves(v VecVirtual) VecVirtual {
	swapped := YMM()
	VPERM2F128(Imm(1), v, v, swapped)
	return swapped
}

// reduce combines all lanes of v, and leaves the result in each.
func reduce(instruction func(...Op), v VecVirtual) VecVirtual {
	v = apply(instruction, v, halves(v))
	return apply(instruction, v, apply(VPERMILPD, v, Imm(0b0101)))
}
