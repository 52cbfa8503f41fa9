package kernel

//go:generate go run -C gen . -out ../avx2_amd64.s -stubs ../avx2_amd64.go -pkg kernel

// These name the loops in use: the Go twins, until start-up finds AVX2.
var (
	normals     = normalsGo
	firstPass   = firstPassGo
	radix4      = radix4Go
	radix2      = radix2Go
	unfold      = unfoldGo
	dot         = dotGo
	correlate   = correlateGo
	lattice     = latticeGo
	accumulate  = accumulateGo
	covariances = covariancesGo
	clearance   = clearanceGo
	sumExp      = sumExpGo
	affine      = affineGo
)
