package kernel

import "math"

// linearIsStiff reports whether the matrix at the start of work has a rate above 8, by a measure that the units of
// the coordinates do not change. Rounding would cost its slow modes a factor of the square of that rate.
func linearIsStiff(work []float64, side int) bool {
	for i := range side {
		square := 0.0
		for j := range side {
			square += math.Abs(work[i*side+j] * work[j*side+i])
		}
		if square > 64 {
			return true
		}
	}
	return false
}

// linearGather sums tau times the values from the place entry on into a matrix at the start of work, while their
// places belong to the matrix that starts at first. It returns the place of the next value.
func linearGather(work []float64, first, area, low int, places []int, values []float64, entry, entries int,
	tau float64) int {
	for i := range area {
		work[i] = 0
		work[i+low] = 0
	}
	for entry < entries && places[entry] < first+area {
		linearAddProduct(work, places[entry]-first, low, tau, values[entry])
		entry++
	}
	return entry
}

// linearPrepare fills m with the exponential of each kind of block, for the time tau. The table blocks holds the size
// and the number of the blocks of each kind. A matrix has two more rows and columns than that: for the constant 1,
// and for what the block adds to s. The field is given, kind by kind, by places in m and the values to add there.
// If parts is 2 and not 1, a stiff block is computed with twice the digits.
func linearPrepare(m []float64, blocks []int, kinds int, places []int, values []float64, entries int, tau float64,
	parts int, work []float64) {
	first := 0
	entry := 0
	for kind := range kinds {
		side := blocks[2*kind] + 2
		low := 0
		after := linearGather(work, first, side*side, low, places, values, entry, entries, tau)
		if parts == 2 && linearIsStiff(work, side) {
			low = 3 * side * side
			linearGather(work, first, side*side, low, places, values, entry, entries, tau)
		}
		linearExponential(m, first, side, low, work)
		first += side * (side + 1)
		entry = after
	}
}

// linearIsNear reports whether the positions are nearer to their centre than to the origin.
func linearIsNear(z []float64, at []int, pairs int, values []float64, centre int) bool {
	saved := 0.0
	for i := range pairs {
		saved += math.Abs(z[at[2*i]]) - math.Abs(z[at[2*i]]-values[centre+i])
	}
	return saved > 0
}

// linearShift adds a multiple of the centre to the positions.
func linearShift(z []float64, at []int, pairs int, values []float64, centre int, factor float64) {
	for i := range pairs {
		z[at[2*i]] += factor * values[centre+i]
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
//
// The kinds from centred on, if there are any, are the same flow for positions that are counted from a centre.
// That lies in values from the place centre. They replace the others near it, where those would lose digits.
func linearAdvance(z, m []float64, blocks []int, kinds, centred int, at []int, pairs, action int, values []float64,
	centre int, work []float64) {
	isNear := centred < kinds && linearIsNear(z, at, pairs, values, centre)
	if isNear {
		linearShift(z, at, pairs, values, centre, -1)
	}
	if pairs > 0 {
		z[action] -= linearHalfProduct(z, at, pairs)
	}
	gain := 0.0
	first := 0
	member := 2 * pairs
	for kind := range kinds {
		size := blocks[2*kind]
		side := size + 2
		count := blocks[2*kind+1]
		if (isNear && kind < centred) || (!isNear && kind >= centred) {
			member += count * size
			count = 0
		}
		for range count {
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
	if isNear {
		linearShift(z, at, pairs, values, centre, 1)
	}
}
