package rule

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// TreeTerm is a rooted tree, written as its elementary differential such as F”(F,F), with a coefficient.
type TreeTerm struct {
	Tree        string
	Coefficient algebra.Expr
}

// mostNodes keeps n! within a machine word.
const mostNodes = 20

// Series returns the modified field of x′ = F(x) through h^order. The power k has the trees of k + 1 nodes whose coefficient is not zero.
func (t *Tableau) Series(ctx context.Context, order int) (byPower [][]TreeTerm, err error) {
	defer ring.Begin().End(&err)
	t.pin.Hold()
	if order < 0 || order >= mostNodes {
		fault.Raisef("the order of a tableau's series is between 0 and %d, not %d", mostNodes-1, order)
	}
	fault.Check(limit.Fit(ctx, fmt.Sprint("order ", order), 100*math.Pow(2.85, float64(order+1))))
	f := newForest()
	for range order {
		f.grow(true)
	}
	coefficient, spellings := t.coefficients(ctx, f), make([]string, len(f.trees))
	byPower = make([][]TreeTerm, order+1)
	for i, tree := range f.trees {
		if c := coefficient(i); !c.IsZero() {
			byPower[tree.nodes-1] = append(byPower[tree.nodes-1], TreeTerm{f.spell(int32(i), spellings), bridge.Expr(c)})
		}
	}
	return byPower, nil
}

// coefficients works on whole numbers where it can: with a common denominator D, a tree of n nodes has Dⁿ below it.
func (t *Tableau) coefficients(ctx context.Context, f *forest) func(tree int) ring.Poly {
	entries, common := slices.Concat(t.rows...), big.NewInt(1)
	if slices.ContainsFunc(entries, func(p ring.Poly) bool { return len(p.Gens()) > 0 }) {
		weights := modifiedWeights(ctx, f, &weigher[ring.Poly]{numbers: polynomials, a: t.rows[:t.Stages()], b: t.rows[t.Stages()]})
		return func(i int) ring.Poly {
			return polynomials.over(polynomials.over(weights[i], factorial(f.trees[i].nodes)), f.trees[i].symmetry)
		}
	}
	for _, entry := range entries {
		common = ring.LCM(common, entry.Denominator())
	}
	whole := list.Map(t.rows, func(row []ring.Poly) []*big.Int {
		return list.Map(row, func(entry ring.Poly) *big.Int {
			c, _ := entry.Rational()
			return new(big.Int).Mul(c.Big().Num(), new(big.Int).Quo(common, c.Big().Denom()))
		})
	})
	weights := modifiedWeights(ctx, f, &weigher[*big.Int]{numbers: integers, a: whole[:t.Stages()], b: whole[t.Stages()]})
	below := []*big.Int{big.NewInt(1)}
	for n := 1; n < len(f.ends); n++ {
		below = append(below, integers.mul(below[n-1], integers.mul(common, big.NewInt(int64(n)))))
	}
	return func(i int) ring.Poly {
		return ring.Constant(ring.FromBig(new(big.Rat).SetFrac(weights[i], integers.mul(below[f.trees[i].nodes], big.NewInt(f.trees[i].symmetry)))))
	}
}

// Accuracy is the order of a tableau.
type Accuracy struct {
	Order int
	// AtLeast says that the search ended with no condition failing.
	AtLeast bool
	// Failing holds the trees of Order + 1 nodes whose condition fails, each with its weight less that of the exact flow.
	Failing []TreeTerm
	// Tolerance is the largest residual that the rounding of the entries explains, in the conditions that hold.
	Tolerance float64
	// TooFewDigits says that the rounding is so coarse that the next conditions can neither be confirmed nor refuted.
	TooFewDigits bool
}

// Order audits the conditions tree by tree. A residual counts as zero if the rounding of the entries can cause it.
func (t *Tableau) Order(ctx context.Context) (a Accuracy, err error) {
	defer ring.Begin().End(&err)
	t.pin.Hold()
	const highest = 12
	f, exact := newForest(), &weigher[ring.Poly]{numbers: polynomials, a: t.rows[:t.Stages()], b: t.rows[t.Stages()]}
	lower, upper := t.sizes(0), t.sizes(1)
	magnification := t.magnification()
	var densities []float64 // the exact flow has the weight 1/density
	for from, to := 0, 1; a.Order < highest; from, to = f.grow(false) {
		spellings, tolerance := make([]string, to), 0.0
		for i := from; i < to; i++ {
			fault.Check(ctx.Err())
			tree, density := f.trees[i], 1.0
			if tree.stem >= 0 {
				density = densities[tree.stem] / float64(f.trees[tree.stem].nodes) * densities[tree.shoot] * float64(tree.nodes)
			}
			densities = append(densities, density)
			residual := exact.next(tree).Sub(polynomials.over(ring.Int(1), int64(math.Round(density))))
			allowed := (upper.next(tree) - lower.next(tree)) / magnification
			switch {
			case zero.Proved(residual):
			case !residual.IsNumber() || zero.Size(residual) > allowed:
				a.Failing = append(a.Failing, TreeTerm{f.spell(int32(i), spellings), bridge.Expr(residual)})
			default:
				tolerance, a.TooFewDigits = max(tolerance, allowed), a.TooFewDigits || zero.Size(residual) > 0.02/density
			}
		}
		if a.Failing != nil || a.TooFewDigits {
			a.TooFewDigits = a.Failing == nil
			return a, nil
		}
		a.Order, a.Tolerance = a.Order+1, max(a.Tolerance, tolerance)
	}
	a.AtLeast = true
	return a, nil
}

// sizes returns the weigher of the sizes of the entries, each raised by a multiple of its slack. The weights grow with
// the entries, so the difference bounds what rounding can do. A tiny slack is magnified, so that float64 shows it.
func (t *Tableau) sizes(raise float64) *weigher[float64] {
	rows := make([][]float64, len(t.rows))
	for i, row := range t.rows {
		for j, entry := range row {
			rows[i] = append(rows[i], zero.Size(entry)+raise*t.magnification()*t.slack[i][j])
		}
	}
	return &weigher[float64]{numbers: floats, a: rows[:t.Stages()], b: rows[t.Stages()]}
}

func (t *Tableau) magnification() float64 {
	const visible = 1e-8
	return max(1, visible/cmp.Or(slices.Max(slices.Concat(t.slack...)), visible))
}
