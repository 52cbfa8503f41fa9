package kernel

// join4 merges one point of each of four transforms, in bit-reversed order,
// given the root w at that point and its square.
func join4(a, b, c, d, w, square complex128) (_, _, _, _ complex128) {
	b, d = b*square, d*square
	a, b, c, d = a+b, a-b, (c+d)*w, (c-d)*w
	d = complex(-imag(d), real(d))
	return a + c, b + d, a - c, b - d
}

// firstPassGo does transforms of four points. In each block, one takes a
// column of the 4×4 square and leaves its result in a row.
func firstPassGo(re, im []float64) {
	for from := 0; from < len(re); from += smallest {
		x, y := [smallest]float64(re[from:]), [smallest]float64(im[from:])
		for j := range Lanes {
			var z [4]complex128
			z[0], z[1], z[2], z[3] = join4(
				complex(x[j], y[j]), complex(x[j+4], y[j+4]), complex(x[j+8], y[j+8]), complex(x[j+12], y[j+12]), 1, 1)
			for i, value := range z {
				re[from+4*j+i], im[from+4*j+i] = real(value), imag(value)
			}
		}
	}
}

// radix4Go merges each run of four transforms into one. The roots span a
// quarter of the circle, and their squares a half.
func radix4Go(re, im, roots, squares []float64) {
	quarter := len(roots) / 2
	for from := 0; from < len(re); from += 4 * quarter {
		for j := range quarter {
			p, q, r, s := from+j, from+j+quarter, from+j+2*quarter, from+j+3*quarter
			a, b, c, d := join4(
				complex(re[p], im[p]), complex(re[q], im[q]), complex(re[r], im[r]), complex(re[s], im[s]),
				rootAt(roots, j), rootAt(squares, j))
			re[p], re[q], re[r], re[s] = real(a), real(b), real(c), real(d)
			im[p], im[q], im[r], im[s] = imag(a), imag(b), imag(c), imag(d)
		}
	}
}

// radix2Go merges two transforms into one.
func radix2Go(re, im, roots []float64) {
	half := len(re) / 2
	for j := range half {
		a, b := complex(re[j], im[j]), complex(re[j+half], im[j+half])*rootAt(roots, j)
		re[j], im[j], re[j+half], im[j+half] = real(a+b), imag(a+b), real(a-b), imag(a-b)
	}
}

// unfoldGo turns Y_j and Y_{n−j} (read backwards from the mirror slices) into
// the Hartley value Re U + Im U, where U = E + w·O is the Fourier transform of
// the real sequence, 2E = Y_j + conj Y_{n−j} and 2iO = Y_j − conj Y_{n−j}.
func unfoldGo(dst, re, im, mirrorRe, mirrorIm, roots []float64) {
	for j := range dst {
		back := len(dst) - 1 - j
		p, q := re[j]+im[j], im[j]-re[j]
		r, s := mirrorRe[back]+mirrorIm[back], mirrorRe[back]-mirrorIm[back]
		w := rootAt(roots, j)
		dst[j] = (p + s + real(w)*(q+r) + imag(w)*(p-s)) / 2
	}
}
