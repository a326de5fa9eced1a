package stability

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// underNoise writes a step as z ← M(ξ)·z + g(ξ), and returns its factor and where it ends on average.
//
// In a rule that is not linear, noise that pushes the state from rest must be small, and counts to first order.
// Noise that only multiplies the state is never small.
func (l *Linear) underNoise(p *update.Program, rest map[*ring.Gen]ring.Poly, quiet tangent) (factor, []ring.Poly) {
	var large update.Normal
	for k, gains := range quiet.gains.Transposed() {
		if l.isExact || (matrix.Matrix{gains}).IsZero() {
			large = append(large, p.Noise[k])
		}
	}
	f := factor{matrix: quiet.slopes, noise: quiet.gains.Mul(quiet.gains.Transposed())}
	if large == nil {
		return f, quiet.end
	}
	random := stepFrom(p, rest, large)
	if slopes := slices.Concat(random.slopes...); slices.ContainsFunc(slopes, large.OccursIn) {
		const mostCoordinates = 8
		if !large.IsPolynomial(slopes...) {
			fault.Raisef("noise that multiplies the state must do so as a polynomial, for its mean square to be known")
		} else if len(p.State) > mostCoordinates {
			fault.Raisef("noise may multiply at most %d coordinates; for more, %s", mostCoordinates, byCurvatures)
		}
		f.matrix, f.square = random.slopes.Map(large.Mean), squareOf(random.slopes).Map(large.Mean)
	}
	if !l.isExact || !large.IsPolynomial(random.end...) {
		l.isExact = false
		return f, quiet.end
	}
	mean := ring.Vector(random.end).Map(large.Mean)
	f.noise = matrix.New(len(mean), len(mean), func(i, j int) ring.Poly {
		return large.Mean(random.end[i].Sub(mean[i]).Mul(random.end[j].Sub(mean[j])))
	})
	return f, mean
}

// pairsOf lists the entries of a symmetric matrix on and above the diagonal.
func pairsOf(n int) (pairs [][2]int) {
	for i := range n {
		for j := i; j < n; j++ {
			pairs = append(pairs, [2]int{i, j})
		}
	}
	return pairs
}

// squareOf returns the matrix of Σ ← MΣMᵀ on those entries.
func squareOf(m matrix.Matrix) matrix.Matrix {
	pairs := pairsOf(len(m))
	return matrix.New(len(pairs), len(pairs), func(row, column int) ring.Poly {
		i, j, k, l := pairs[row][0], pairs[row][1], pairs[column][0], pairs[column][1]
		if k == l {
			return m[i][k].Mul(m[j][k])
		}
		return m[i][k].Mul(m[j][l]).Add(m[i][l].Mul(m[j][k]))
	})
}

// carriedBySquare applies such a matrix to a covariance.
func carriedBySquare(square, covariance matrix.Matrix) matrix.Matrix {
	pairs, image := pairsOf(len(covariance)), matrix.Zero(len(covariance))
	var entries []ring.Poly
	for _, pair := range pairs {
		entries = append(entries, covariance[pair[0]][pair[1]])
	}
	for k, entry := range square.Apply(entries) {
		image[pairs[k][0]][pairs[k][1]], image[pairs[k][1]][pairs[k][0]] = entry, entry
	}
	return image
}
