//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func init() {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return
	}
	normals = normalsAVX2
	firstPass = firstPassAVX2
	radix4 = radix4AVX2
	radix2 = radix2AVX2
	unfold = unfoldAVX2
	dot = dotAVX2
	correlate = correlateAVX2
	lattice = latticeAVX2
	accumulate = accumulateAVX2
	covariances = covariancesAVX2
	clearance = clearanceAVX2
	sumExp = sumExpAVX2
	affine = affineAVX2
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		normals = normalsWide
	}
}

// normalsWide draws pairs of blocks with AVX-512, and an odd one with AVX2.
func normalsWide(state *[4][Lanes]uint64, dst, deviation []float64) {
	paired := len(dst) &^ (2*NormalBlock - 1)
	if paired > 0 {
		normalsAVX512(state, dst[:paired], deviation)
	}
	if paired < len(dst) {
		normalsAVX2(state, dst[paired:], deviation[paired:])
	}
}
