package dense

import (
	"context"
	"math/cmplx"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// Matrix lists the columns of a square matrix.
type Matrix [][]complex128

// New returns the matrix of zeros.
func New(size int) Matrix {
	entries, m := make([]complex128, size*size), make(Matrix, size)
	for j := range m {
		m[j] = entries[j*size:][:size]
	}
	return m
}

// Entries returns the columns of a matrix from New, one after the other.
func (m Matrix) Entries() []complex128 { return m[0][:len(m)*len(m)] }

// Adjoint returns the conjugate transpose.
func (m Matrix) Adjoint() Matrix {
	adjoint := New(len(m))
	for j, column := range m {
		for i, entry := range column {
			adjoint[i][j] = cmplx.Conj(entry)
		}
	}
	return adjoint
}

// A product is made of tiles of four real rows and eight real columns. The real and the imaginary
// part of an entry count as two rows or columns, so a tile holds the four products of 2 × 4 entries.
const tileRows, tileColumns = 4, 8

// plainTile writes the sum over k of a[k][row]·b[k][column].
func plainTile(out *[32]float64, a, b []float64) {
	clear(out[:])
	for k := range len(a) / tileRows {
		right := (*[tileColumns]float64)(b[k*tileColumns:])
		for row, left := range a[k*tileRows:][:tileRows] {
			sums := (*[tileColumns]float64)(out[row*tileColumns:])
			for column, entry := range right {
				sums[column] += left * entry
			}
		}
	}
}

// pack lays out some lines from first on in the order in which a tile reads them. Lines beyond the matrix stay 0.
func pack(size, first, lines int, entry func(line, k int) complex128) []float64 {
	panel := make([]float64, 2*lines*size)
	for line := range min(lines, size-first) {
		for k := range size {
			z := entry(first+line, k)
			panel[2*(k*lines+line)], panel[2*(k*lines+line)+1] = real(z), imag(z)
		}
	}
	return panel
}

// Mul returns m·other.
//
// Both are cut into panels, of rows and of columns, and each pair of panels gives one tile of the product.
// The kernel is real: it takes the real and the imaginary parts as separate lines, and gives their four products.
func (m Matrix) Mul(ctx context.Context, other Matrix) Matrix {
	const (
		rows, columns = tileRows / 2, tileColumns / 2 // of a tile, in complex numbers
		together      = 8                             // so many panels of columns fit into the cache
	)
	size, product := len(m), New(len(m))
	left := make([][]float64, (size+rows-1)/rows)
	work.Each(ctx, len(left), func(_, i int) {
		left[i] = pack(size, i*rows, rows, func(row, k int) complex128 { return m[k][row] })
	})
	work.Each(ctx, (size-1)/(columns*together)+1, func(_, block int) {
		var right [][]float64
		first := block * columns * together
		for j := first; j < min(size, first+columns*together); j += columns {
			right = append(right, pack(size, j, columns, func(column, k int) complex128 { return other[column][k] }))
		}
		var out [32]float64
		for i, a := range left {
			for j, b := range right {
				tile(&out, a, b)
				for column := range min(columns, size-first-j*columns) {
					for row := range min(rows, size-i*rows) {
						re, im := out[2*row*tileColumns+2*column:], out[(2*row+1)*tileColumns+2*column:]
						product[first+j*columns+column][i*rows+row] = complex(re[0]-im[1], re[1]+im[0])
					}
				}
			}
		}
	})
	return product
}
