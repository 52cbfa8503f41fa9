// Command gen writes the kernel's assembly. It is a module of its own, so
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
	widely(normals)
	firstPass()
	radix4()
	radix2()
	unfold()
	dot()
	correlate()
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

// wide says that the function being written uses AVX-512, whose registers hold two vectors.
var wide bool

// widely writes a function with AVX-512.
func widely(write func()) {
	wide = true
	write()
	wide = false
}

// width is the number of values in a register.
func width() uint64 {
	if wide {
		return 2 * lanes
	}
	return lanes
}

func register() VecVirtual {
	if wide {
		return ZMM()
	}
	return YMM()
}

// word returns an operand with the same bits in each lane.
func word(bits uint64) Op {
	if !wide {
		return stored(bits)
	}
	v := ZMM()
	VBROADCASTSD(stored(bits), v)
	return v
}

// stored returns a vector in memory with the same bits in each lane.
func stored(bits uint64) Mem {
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

func number(x float64) Op { return word(math.Float64bits(x)) }

func function(name, parameters string) {
	suffix := "AVX2"
	if wide {
		suffix = "AVX512"
	}
	TEXT(name+suffix, NOSPLIT, "func"+parameters)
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
	v := register()
	VMOVUPD(m, v)
	return v
}

func zero() VecVirtual {
	v := YMM()
	VXORPD(v, v, v)
	return v
}

func apply(instruction func(...Op), a, b Op) VecVirtual {
	v := register()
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
		if c := stored(math.Float64bits(coefficient(float64(k)))); wide {
			VFMADD213PD_BCST(c, x, sum)
		} else {
			VFMADD213PD(c, x, sum)
		}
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
