package digits

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/bch/internal/words"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// Finest is the least uncertainty that the arithmetic of package words resolves.
const Finest = 1e-27

// reading gives each weight an uncertainty.
type reading []float64

// readings returns the ways to take the digits, from the strictest: short weights among
// long ones as exact; each weight by its own last place; and long weights as a digit
// rougher than they look, or no finer than a computation in float64 leaves them.
func readings(stages []words.Stage) []reading {
	own := make(reading, len(stages))
	for i, s := range stages {
		own[i] = s.Uncertainty
	}
	strict, typical := slices.Clone(own), typicalOf(own)
	for i, u := range strict {
		if u > 300*typical {
			strict[i] = typical
		}
	}
	strict, own = withDerived(stages, strict), withDerived(stages, own)
	loose, loosest := slices.Clone(strict), slices.Clone(strict)
	for i, u := range strict {
		loose[i] = rounding.Loosened(u)
		if loose[i] > u {
			loosest[i] = max(loose[i], 1e-12) // Yoshida's weights of order 8 show 15 digits, and hold to 12
		}
	}
	return slices.CompactFunc([]reading{strict, own, loose, loosest}, slices.Equal)
}

// typicalOf returns the lower median of the uncertainties that are not zero.
func typicalOf(r reading) float64 {
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(r)), func(u float64) bool { return u == 0 })
	if len(sorted) == 0 {
		return 0
	}
	return sorted[(len(sorted)-1)/2]
}

// withDerived makes a weight that was computed from others as rough as they are. It shows
// by a relation that holds far better than the digits: it is the mean of its neighbours,
// as between Strang steps, or it brings a sum to one.
func withDerived(stages []words.Stage, given reading) reading {
	r := slices.Clone(given)
	holds := func(defect dd.Complex, uncertainty float64) bool {
		return cmplx.Abs(defect.Rough()) < min(1e-14, 1e-3*uncertainty)
	}
	places := map[string][]int{}
	for i, s := range stages {
		places[s.Term] = append(places[s.Term], i)
	}
	for _, ofTerm := range places {
		excess, total := dd.Complex{Re: dd.Of(-1)}, 0.0
		for _, i := range ofTerm {
			excess, total = excess.Add(stages[i].Weight), total+given[i]
		}
		if centre := ofTerm[len(ofTerm)/2]; holds(excess, total) && len(ofTerm) > 2 {
			for _, i := range []int{centre, ofTerm[(len(ofTerm)-1)/2]} {
				if given[i] > 0 {
					r[i] = max(given[i], (total-given[i])/float64(2-len(ofTerm)%2))
				}
			}
		}
	}
	for i := 0; i < len(stages); i += 2 {
		defect, mean := stages[i].Weight, 0.0
		for _, k := range []int{i - 1, i + 1} {
			if 0 <= k && k < len(stages) {
				defect, mean = defect.Sub(stages[k].Weight.Times(0.5)), mean+r[k]/2
			}
		}
		if holds(defect, mean) {
			r[i] = max(r[i], mean)
		}
	}
	return r
}

// significant returns the number of significant digits of a typical weight.
func (r reading) significant(stages []words.Stage) int {
	var counts []int
	for i, s := range stages {
		if r[i] > 0 {
			counts = append(counts, int(math.Log10(cmplx.Abs(s.Weight.Rough())/r[i])+1.0001))
		}
	}
	if counts == nil {
		return 0
	}
	slices.Sort(counts)
	return counts[len(counts)/2]
}

// curvature bounds what the linear estimate leaves out in a degree, relative to the largest change there.
func (r reading) curvature(degree int) float64 {
	return 2*float64(degree-1)*floats.Norm(r, 2) + 1e-9
}

// reach returns the most that rounding can change each of the conditions of one degree.
func (r reading) reach(conditions []words.Condition) []float64 {
	reach, arithmetic := make([]float64, len(conditions)), 0.0
	for k, c := range conditions {
		for i, slope := range c.Gradient {
			size := math.Abs(real(slope)) + math.Abs(imag(slope))
			reach[k] += size * r[i]
			arithmetic = max(arithmetic, size*Finest/10)
		}
	}
	if len(conditions) > 0 {
		floats.AddConst(r.curvature(len(conditions[0].Word))*floats.Max(reach)+arithmetic+1e-300, reach)
	}
	return reach
}

// excess returns how many times the worst of the conditions stands out of its rounding.
func (r reading) excess(conditions []words.Condition) (worst float64) {
	for k, reach := range r.reach(conditions) {
		worst = max(worst, cmplx.Abs(conditions[k].Residual)/reach)
	}
	return worst
}

// jointExcess bounds from below how many times their rounding some weights must move
// to meet all these conditions at once. It is 0 if there are too many to examine.
//
// Let δ be the shortest move in the Euclidean norm, in units of the rounding. By duality
// no move has all its entries below |δ|²/Σ|δ_i|.
func (r reading) jointExcess(degrees [][]words.Condition, isComplex bool) float64 {
	parts := 1
	if isComplex {
		parts = 2
	}
	rows, columns := 0, parts*len(r)
	for _, conditions := range degrees {
		rows += parts * len(conditions)
	}
	if float64(rows+columns)*float64(columns*columns) > 1e8 || rows == 0 {
		return 0
	}
	// Each condition may also miss by what the linear estimate leaves out. The rows are in that unit.
	system, right := mat.NewDense(rows+columns, columns, nil), mat.NewVecDense(rows+columns, nil)
	row := 0
	for n, conditions := range degrees {
		if len(conditions) == 0 {
			continue
		}
		unit := max(max(r.curvature(n+1), 1e-6)*floats.Max(r.reach(conditions)), Finest/100)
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
	return mat.Dot(&missed, &missed) / (mat.Norm(&missed, 1) + 1e-300)
}
