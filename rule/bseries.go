package rule

import (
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
)

// TreeTerm is a rooted tree, written as its elementary differential such as F”(F,F), with a coefficient.
type TreeTerm struct {
	Tree        string
	Coefficient algebra.Expr
}

// mostNodes keeps n! within a machine word.
const mostNodes = 20

// Series returns the modified field of x′ = F(x) through h^order.
// The power k has the trees of k + 1 nodes whose coefficient is not zero.
func (t *Tableau) Series(ctx context.Context, order int) (byPower [][]TreeTerm, err error) {
	defer ring.Begin().End(&err)
	t.pin.Hold()
	if order < 0 || order >= mostNodes {
		fault.Raisef("the order of a tableau's series is between 0 and %d, not %d", mostNodes-1, order)
	}
	const bytesPerTree, growth = 100, 2.85 // each further node multiplies the number of trees by about so much
	fault.Check(limit.Fit(ctx, fmt.Sprint("order ", order), bytesPerTree*math.Pow(growth, float64(order+1))))
	f := newForest()
	for range order {
		f.grow(true)
	}
	coefficient, spellings := t.coefficients(ctx, f), make([]string, len(f.trees))
	byPower = make([][]TreeTerm, order+1)
	for i, tree := range f.trees {
		if c := coefficient(i); !c.IsZero() {
			term := TreeTerm{f.spell(int32(i), spellings), bridge.Expr(c)}
			byPower[tree.nodes-1] = append(byPower[tree.nodes-1], term)
		}
	}
	return byPower, nil
}

// coefficients works on whole numbers where it can: with a common denominator D, a tree of n nodes has Dⁿ below it.
func (t *Tableau) coefficients(ctx context.Context, f *forest) func(tree int) ring.Poly {
	entries, common := slices.Concat(t.rows...), big.NewInt(1)
	if slices.ContainsFunc(entries, func(p ring.Poly) bool { return len(p.Gens()) > 0 }) {
		method := &weigher[ring.Poly]{numbers: polynomials, a: t.rows[:t.Stages()], b: t.rows[t.Stages()]}
		weights := modifiedWeights(ctx, f, method)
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
	method := &weigher[*big.Int]{numbers: integers, a: whole[:t.Stages()], b: whole[t.Stages()]}
	weights := modifiedWeights(ctx, f, method)
	below := []*big.Int{big.NewInt(1)}
	for n := 1; n < len(f.ends); n++ {
		below = append(below, integers.mul(below[n-1], integers.mul(common, big.NewInt(int64(n)))))
	}
	return func(i int) ring.Poly {
		denominator := integers.mul(below[f.trees[i].nodes], big.NewInt(f.trees[i].symmetry))
		return ring.Constant(ring.FromBig(new(big.Rat).SetFrac(weights[i], denominator)))
	}
}

// Accuracy is the order of a tableau.
type Accuracy struct {
	Order int
	// AtLeast says that the search ended with no condition failing.
	AtLeast bool
	// Failing holds the trees of Order + 1 nodes whose condition fails, each with its weight
	// less that of the exact flow.
	Failing []TreeTerm
	// Tolerance is the largest residual that the rounding of the entries explains, in the conditions that hold.
	Tolerance float64
	// TooFewDigits says that the rounding is so coarse that the next conditions can neither be confirmed nor refuted.
	TooFewDigits bool
	// AtMost bounds the order of a tableau with too few digits, unless it is 0.
	AtMost int
	// Digits is the number of significant digits to which the order of a tableau holds; 0 if it holds exactly.
	Digits int
	// Residual is the largest one in the conditions of a tableau that count as met.
	Residual float64
	// Slip is the mistake that costs a tableau its order, if one is found.
	Slip *Slip
}
