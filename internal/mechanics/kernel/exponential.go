package kernel

import "math"

// An entry of a matrix in work may have twice the digits: it is then the sum of work[at] and of a small part in
// work[at+low]. If low is 0, it has no such part.

// linearHead returns the first 26 bits of a. A product of two such halves is exact, whether or not it is fused.
func linearHead(a float64) float64 {
	large := 134217728*a + a
	return large - (large - a)
}

// linearAdd adds a value to an entry, whose small part takes the rounding error.
func linearAdd(work []float64, at, low int, value float64) {
	sum := work[at] + value
	taken := sum - work[at]
	work[at+low] += (work[at] - (sum - taken)) + (value - taken)
	work[at] = sum
}

// linearAddProduct adds a times b to an entry.
func linearAddProduct(work []float64, at, low int, a, b float64) {
	if low == 0 {
		work[at] += a * b
	} else {
		aHead := linearHead(a)
		bHead := linearHead(b)
		linearAdd(work, at, low, aHead*bHead)
		linearAdd(work, at, low, aHead*(b-bHead)+(a-aHead)*bHead)
		work[at+low] += (a - aHead) * (b - bHead)
	}
}

// linearCopy sets an entry to another times a factor, which is 0 or a power of 2.
func linearCopy(work []float64, at, source, low int, factor float64) {
	work[at] = factor * work[source]
	work[at+low] = factor * work[source+low]
}

// linearDivide sets an entry to another over a divisor. The other is overwritten.
func linearDivide(work []float64, at, source, low int, divisor float64) {
	if low == 0 {
		work[at] = work[source] / divisor
	} else {
		work[at] = (work[source] + work[source+low]) / divisor
		linearAddProduct(work, source, low, -work[at], divisor)
		work[at+low] = (work[source] + work[source+low]) / divisor
	}
}

// linearAddEntry adds to an entry another times a factor.
func linearAddEntry(work []float64, at, source, low int, factor float64) {
	linearAddProduct(work, at, low, factor, work[source])
	if low > 0 {
		work[at+low] += factor * work[source+low]
	}
}

// linearProduct leaves the product of the square matrices at the places left and right at the start of work.
// The left one may be sparse.
func linearProduct(work []float64, left, right, side, low int) {
	for i := range side {
		for j := range side {
			work[i*side+j] = 0
			work[i*side+j+low] = 0
		}
		for k := range side {
			factor := work[left+i*side+k]
			row := right + k*side
			if factor != 0 && low == 0 {
				for j := range side {
					work[i*side+j] += factor * work[row+j]
				}
			} else if factor != 0 {
				small := work[left+i*side+k+low]
				for j := range side {
					linearAddEntry(work, i*side+j, row+j, low, factor)
					work[i*side+j+low] += small * work[row+j]
				}
			}
		}
	}
}

// linearExponential takes a matrix at the start of work, and leaves its exponential at the place first in m.
// It works by scaling and squaring.
//
// A diagonal entry near 1 is kept without that 1, which goes into one more row below the matrix. So the slow
// modes of a stiff flow keep their digits through any number of squarings, and so do the modes that die out.
func linearExponential(m []float64, first, side, low int, work []float64) {
	area := side * side
	field := area
	result := 2 * area
	units := first + area
	largestNorm := 0.25
	norm := 0.0
	for i := range side {
		sum := 0.0
		for j := range side {
			sum += math.Abs(work[i*side+j])
		}
		if sum > norm {
			norm = sum
		}
		m[units+i] = 1
	}
	squarings := 0
	scale := 1.0
	for norm*scale > largestNorm {
		scale /= 2
		squarings++
	}
	tolerance := roundingUnit / 4
	if low > 0 {
		tolerance *= roundingUnit
	}
	terms := 1
	omitted := 1.0
	for omitted > tolerance {
		terms++
		omitted *= largestNorm / float64(terms)
	}

	// Horner's rule for the series without its 1: M becomes (A + A M)/k, for k from the last term down.
	for i := range area {
		linearDivide(work, result+i, i, low, 1)
		linearCopy(work, field+i, result+i, low, scale)
		linearCopy(work, result+i, field+i, low, 0)
	}
	for k := range terms {
		linearProduct(work, field, result, side, low)
		for i := range area {
			linearAddEntry(work, i, field+i, low, 1)
			linearDivide(work, result+i, i, low, float64(terms-k))
		}
	}
	for range squarings {
		linearProduct(work, result, result, side, low)
		for i := range side {
			for j := range side {
				linearAddEntry(work, i*side+j, result+i*side+j, low, m[units+i]+m[units+j])
			}
		}
		for i := range side {
			unit := 0.0
			if m[units+i]+work[i*side+i] > 0.5 {
				unit = 1
			}
			linearAddProduct(work, i*side+i, low, m[units+i]-unit, 1)
			m[units+i] = unit
		}
		for i := range area {
			linearDivide(work, result+i, i, low, 1)
		}
	}
	for i := range area {
		m[first+i] = work[result+i]
	}
}
