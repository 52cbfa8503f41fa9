package kernel

// The loops here cut their slices to one length first, which lets the compiler
// drop most checks of the bounds.

// firstPassGo does transforms of four points. In each block, one takes a
// column of the 4×4 square and leaves its result in a row.
func firstPassGo(re, im []float64) {
	for from := 0; from < len(re); from += minLength {
		toRe, toIm := (*[minLength]float64)(re[from:]), (*[minLength]float64)(im[from:])
		x, y := *toRe, *toIm
		for j := range Lanes {
			a, b := complex(x[j]+x[j+4], y[j]+y[j+4]), complex(x[j]-x[j+4], y[j]-y[j+4])
			c, d := complex(x[j+8]+x[j+12], y[j+8]+y[j+12]), complex(y[j+12]-y[j+8], x[j+8]-x[j+12])
			rowRe, rowIm := toRe[4*j:][:4], toIm[4*j:][:4]
			rowRe[0], rowRe[1], rowRe[2], rowRe[3] = real(a+c), real(b+d), real(a-c), real(b-d)
			rowIm[0], rowIm[1], rowIm[2], rowIm[3] = imag(a+c), imag(b+d), imag(a-c), imag(b-d)
		}
	}
}

// radix4Go merges each run of four transforms, in bit-reversed order, into one.
// The roots span a quarter of the circle, and their squares a half.
func radix4Go(re, im, roots, squares []float64) {
	quarter := len(roots) / 2
	squares = squares[:len(roots)]
	for from := 0; from < len(re); from += 4 * quarter {
		x, y := re[from:], im[from:]
		aRe, bRe, cRe, dRe := x[:quarter], x[quarter:][:quarter], x[2*quarter:][:quarter], x[3*quarter:][:quarter]
		aIm, bIm, cIm, dIm := y[:quarter], y[quarter:][:quarter], y[2*quarter:][:quarter], y[3*quarter:][:quarter]
		for j := range aRe {
			at := rootIndex(j)
			square := complex(squares[at], squares[at+Lanes])
			b, d := complex(bRe[j], bIm[j])*square, complex(dRe[j], dIm[j])*square
			c, w := complex(cRe[j], cIm[j]), complex(roots[at], roots[at+Lanes])
			c, d = (c+d)*w, (c-d)*w
			a := complex(aRe[j], aIm[j])
			a, b = a+b, a-b
			aRe[j], aIm[j], cRe[j], cIm[j] = real(a+c), imag(a+c), real(a-c), imag(a-c)
			bRe[j], bIm[j], dRe[j], dIm[j] = real(b)-imag(d), imag(b)+real(d), real(b)+imag(d), imag(b)-real(d)
		}
	}
}

// radix2Go merges two transforms into one.
func radix2Go(re, im, roots []float64) {
	half := len(re) / 2
	aRe, aIm, bRe, bIm := re[:half], im[:half], re[half:][:half], im[half:][:half]
	for j := range aRe {
		at := rootIndex(j)
		a, b := complex(aRe[j], aIm[j]), complex(bRe[j], bIm[j])*complex(roots[at], roots[at+Lanes])
		aRe[j], aIm[j], bRe[j], bIm[j] = real(a+b), imag(a+b), real(a-b), imag(a-b)
	}
}

// unfoldGo turns Y_j and Y_{n−j} (read backwards from the mirror slices) into
// the Hartley value Re U + Im U, where U = E + w·O is the Fourier transform of
// the real sequence, 2E = Y_j + conj Y_{n−j} and 2iO = Y_j − conj Y_{n−j}.
func unfoldGo(dst, re, im, mirrorRe, mirrorIm, roots []float64) {
	n := len(dst)
	re, im, mirrorRe, mirrorIm = re[:n], im[:n], mirrorRe[:n], mirrorIm[:n]
	for j := range dst {
		back, at := n-1-j, rootIndex(j)
		p, q := re[j]+im[j], im[j]-re[j]
		r, s := mirrorRe[back]+mirrorIm[back], mirrorRe[back]-mirrorIm[back]
		dst[j] = (p + s + roots[at+Lanes]*(p-s) + roots[at]*(q+r)) / 2
	}
}
