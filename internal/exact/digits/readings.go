package digits

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
)

// Finest is the least uncertainty that double-double arithmetic resolves.
const Finest = 1e-27

// notZero keeps a divisor from being 0.
const notZero = 1e-300

// Reading gives each number an uncertainty.
type Reading []float64

// readings returns the ways to take the digits, from the strictest: short numbers among
// long ones as exact; each number by its own last place; and long numbers as a digit
// rougher than they look, or no finer than a computation in float64 leaves them.
func readings(p Problem) []Reading {
	const (
		muchShorter = 300
		computed    = 1e-12 // Yoshida's weights of order 8 show 15 digits, and hold to 12
	)
	own := ownReading(p.Numbers)
	strict, typical := slices.Clone(own), typicalOf(own)
	for i, u := range strict {
		if u > muchShorter*typical {
			strict[i] = typical
		}
	}
	if p.Widen != nil {
		strict, own = p.Widen(strict), p.Widen(own)
	}
	loose, loosest := slices.Clone(strict), slices.Clone(strict)
	for i, u := range strict {
		loose[i] = rounding.Loosened(u)
		if loose[i] > u {
			loosest[i] = max(loose[i], computed)
		}
	}
	return slices.CompactFunc([]Reading{strict, own, loose, loosest}, slices.Equal)
}

func ownReading(numbers []Number) Reading {
	return list.Map(numbers, func(n Number) float64 { return n.Uncertainty })
}

// typicalOf returns the lower median of the uncertainties that are not zero.
func typicalOf(r Reading) float64 {
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(r)), func(u float64) bool { return u == 0 })
	if len(sorted) == 0 {
		return 0
	}
	return sorted[(len(sorted)-1)/2]
}

// Significant returns the number of significant digits of a typical number, or 0 if all are exact.
func Significant(numbers []Number) int { return ownReading(numbers).significant(numbers) }

func (r Reading) significant(numbers []Number) int {
	var counts []int
	for i, n := range numbers {
		if r[i] > 0 {
			counts = append(counts, int(math.Log10(cmplx.Abs(n.Value.Rough())/r[i])+1.0001))
		}
	}
	if counts == nil {
		return 0
	}
	slices.Sort(counts)
	return counts[len(counts)/2]
}

// isFine reports whether the rounding is too small to hide a condition that fails.
func (r Reading) isFine() bool {
	const fine = 1e-11
	return slices.Max(r) < fine
}

// curvature bounds what the linear estimate leaves out in a degree, relative to the largest change there.
func (r Reading) curvature(degree int) float64 {
	return 2*float64(degree-1)*floats.Norm(r, 2) + 1e-9
}

// reach returns the most that rounding can change each of the conditions of one degree.
func (r Reading) reach(degree int, conditions []Condition) []float64 {
	reach, arithmetic := make([]float64, len(conditions)), 0.0
	for k, c := range conditions {
		for i, slope := range c.Gradient {
			size := math.Abs(real(slope)) + math.Abs(imag(slope))
			reach[k] += size * r[i]
			arithmetic = max(arithmetic, size*Finest/10)
		}
	}
	if len(conditions) > 0 {
		floats.AddConst(r.curvature(degree)*floats.Max(reach)+arithmetic+notZero, reach)
	}
	return reach
}

// excess returns how many times the worst of the conditions stands out of its rounding.
func (r Reading) excess(degree int, conditions []Condition) (worst float64) {
	for k, reach := range r.reach(degree, conditions) {
		worst = max(worst, cmplx.Abs(conditions[k].Residual)/reach)
	}
	return worst
}

// jointExcess bounds from below how many times their rounding some numbers must move
// to meet all these conditions at once. It is 0 if there are too many to examine.
//
// Let δ be the shortest move in the Euclidean norm, in units of the rounding. By duality
// no move has all its entries below |δ|²/Σ|δ_i|.
func (r Reading) jointExcess(degrees [][]Condition, isComplex bool) float64 {
	parts := 1
	if isComplex {
		parts = 2
	}
	rows, columns := 0, parts*len(r)
	for _, conditions := range degrees {
		rows += parts * len(conditions)
	}
	const mostOperations = 1e8 // of the least squares below
	if float64(rows+columns)*float64(columns*columns) > mostOperations || rows == 0 {
		return 0
	}
	// Each condition may also miss by what the linear estimate leaves out. The rows are in that unit.
	system, right := mat.NewDense(rows+columns, columns, nil), mat.NewVecDense(rows+columns, nil)
	row := 0
	for n, conditions := range degrees {
		if len(conditions) == 0 {
			continue
		}
		const leastShare = 1e-6 // keeps the system well conditioned
		share := max(r.curvature(n+1), leastShare)
		unit := max(share*floats.Max(r.reach(n+1, conditions)), Finest/100)
		for _, c := range conditions {
			for _, turn := range []complex128{1, -1i}[:parts] {
				right.SetVec(row, -real(turn*c.Residual)/unit)
				for i, slope := range c.Gradient {
					system.Set(row, parts*i, real(turn*slope)*r[i]/unit)
					if isComplex {
						system.Set(row, 2*i+1, real(turn*slope*1i)*r[i]/unit)
					}
				}
				row++
			}
		}
	}
	for i := range columns {
		system.Set(rows+i, i, 1)
	}
	var move, missed mat.VecDense
	if move.SolveVec(system, right) != nil {
		return 0
	}
	missed.MulVec(system, &move)
	missed.SubVec(&missed, right) // the misses of the conditions, and then the move itself
	return mat.Dot(&missed, &missed) / (mat.Norm(&missed, 1) + notZero)
}
