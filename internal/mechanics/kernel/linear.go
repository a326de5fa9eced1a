package kernel

import "math"

// linearProduct multiplies two square matrices of the given side, and leaves the result at the start of work.
// The left one lies in work from the place left, and may be sparse. The right one lies in m from the place right.
func linearProduct(work []float64, left int, m []float64, right, side int) {
	for i := range side {
		for j := range side {
			work[i*side+j] = 0
		}
		for k := range side {
			factor := work[left+i*side+k]
			if factor != 0 {
				for j := range side {
					work[i*side+j] += factor * m[right+k*side+j]
				}
			}
		}
	}
}

// linearExponential replaces the matrix at the place first in m by its exponential, by scaling and squaring.
//
// A diagonal entry near 1 is kept without that 1, which goes into one more row below the matrix. So the slow
// modes of a stiff flow keep their digits through any number of squarings, and so do the modes that die out.
func linearExponential(m []float64, first, side int, work []float64) {
	area := side * side
	units := first + area
	largestNorm := 0.25
	norm := 0.0
	for i := range side {
		sum := 0.0
		for j := range side {
			sum += math.Abs(m[first+i*side+j])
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
	terms := 1
	omitted := 1.0
	for omitted > roundingUnit/4 {
		terms++
		omitted *= largestNorm / float64(terms)
	}

	// Horner's rule for the series without its 1: M becomes (A + A M)/k, for k from the last term down.
	for i := range area {
		work[area+i] = scale * m[first+i]
		m[first+i] = 0
	}
	for k := range terms {
		linearProduct(work, area, m, first, side)
		for i := range area {
			m[first+i] = (work[area+i] + work[i]) / float64(terms-k)
		}
	}
	for range squarings {
		for i := range area {
			work[area+i] = m[first+i]
		}
		linearProduct(work, area, m, first, side)
		for i := range side {
			for j := range side {
				m[first+i*side+j] = work[i*side+j] + (m[units+i]+m[units+j])*m[first+i*side+j]
			}
		}
		for i := range side {
			diagonal := first + i*side + i
			unit := 0.0
			if m[units+i]+m[diagonal] > 0.5 {
				unit = 1
			}
			m[diagonal] += m[units+i] - unit
			m[units+i] = unit
		}
	}
}

// linearPrepare fills m with the exponential of each kind of block, for the time tau. The table blocks holds the size
// and the number of the blocks of each kind. A matrix has two more rows and columns than that: for the constant 1,
// and for what the block adds to s. The entries of the field are given by their places in m and their values.
func linearPrepare(m []float64, blocks []int, kinds int, places []int, values []float64, entries int, tau float64,
	work []float64) {
	length := 0
	for kind := range kinds {
		side := blocks[2*kind] + 2
		length += side * (side + 1)
	}
	for i := range length {
		m[i] = 0
	}
	for i := range entries {
		m[places[i]] = tau * values[i]
	}
	first := 0
	for kind := range kinds {
		side := blocks[2*kind] + 2
		linearExponential(m, first, side, work)
		first += side * (side + 1)
	}
}

// linearHalfProduct returns x.p/2 over the pairs of places at the start of at.
func linearHalfProduct(z []float64, at []int, pairs int) float64 {
	sum := 0.0
	for i := range pairs {
		sum += z[at[2*i]] * z[at[2*i+1]]
	}
	return sum / 2
}

// linearAdvance applies the exponentials in m. After its pairs, the table at holds the places of each block in z.
// Under a quadratic Hamiltonian s - x.p/2 moves linearly too, so it stands in for s, whose place is action.
func linearAdvance(z, m []float64, blocks []int, kinds int, at []int, pairs, action int, work []float64) {
	if pairs > 0 {
		z[action] -= linearHalfProduct(z, at, pairs)
	}
	gain := 0.0
	first := 0
	member := 2 * pairs
	for kind := range kinds {
		size := blocks[2*kind]
		side := size + 2
		for range blocks[2*kind+1] {
			gainRow := first + (size+1)*side
			gain += m[gainRow+size]
			for j := range size {
				work[j] = z[at[member+j]]
				gain += m[gainRow+j] * work[j]
			}
			for i := range size {
				row := first + i*side
				sum := m[row+size]
				for j := range size {
					sum += m[row+j] * work[j]
				}
				z[at[member+i]] = m[first+side*side+i]*work[i] + sum
			}
			member += size
		}
		first += side * (side + 1)
	}
	if pairs > 0 {
		z[action] += gain + linearHalfProduct(z, at, pairs)
	}
}
