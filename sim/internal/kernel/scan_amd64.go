//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

func init() {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return
	}
	interpolate = interpolateAVX2
	addDifference = addDifferenceAVX2
	selectAbove = selectAboveAVX2
	evens = evensAVX2
	lindley = lindleyAVX2
	countAbove = countAboveAVX2
}
