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
	lattice = latticeAVX2
	accumulate = accumulateAVX2
	covariances = covariancesAVX2
	clearance = clearanceAVX2
	sumExp = sumExpAVX2
	affine = affineAVX2
}
