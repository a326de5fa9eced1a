package rule

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

func (r *Rule) keepsVolume(e equation.Equation, s *Series) zero.Verdict {
	for _, velocities := range e.Field {
		var divergence ring.Builder
		for i, name := range e.Coordinates {
			divergence.Add(velocities[i].Diff(ring.Symbol(name)))
		}
		if verdictOn(divergence.Poly()) == zero.NotZero {
			return zero.NotZero
		}
	}
	if s.Slaved != nil {
		return zero.Undecided
	}
	verdict := attempt(func() zero.Verdict { return hasUnitDeterminant(r.program) })
	if verdict == zero.Zero && s.InEveryDimension && !hasOneGradient(r.program) {
		return zero.Undecided
	}
	return verdict
}

// mostRows bounds the determinant of a proof, which has a row for each assigned value.
const mostRows = 200

// hasUnitDeterminant compares the determinant of the step's Jacobian with ±1, of which a step near the identity has +1.
//
// With a symbol for each value that is assigned, the step is the system of equations F = value − formula = 0. By the
// implicit function theorem its determinant is that of F by all symbols but the new state, over that of F by all but
// the old state. These matrices are sparse, and a shear such as x += h·v leaves nothing in them once its 1 has been a
// pivot.
func hasUnitDeterminant(p *update.Program) zero.Verdict {
	current, formulas := map[*ring.Gen]ring.Poly{}, map[*ring.Gen]ring.Poly{}
	var assigned []*ring.Gen
	var equations []ring.Poly
	for n, s := range p.Statements {
		values := slices.Clone(s.Values)
		if !s.IsImplicit {
			values = ring.Vector(values).Map(func(v ring.Poly) ring.Poly { return v.Substitute(current) })
		}
		for _, target := range s.Targets {
			assigned = append(assigned, ring.Symbol(fmt.Sprint("#", n, target.Name)))
			current[target] = assigned[len(assigned)-1].Poly()
		}
		for i, target := range s.Targets {
			if s.IsImplicit {
				values[i] = values[i].Substitute(current)
			} else {
				formulas[current[target].Symbol()] = values[i]
			}
			equations = append(equations, current[target].Sub(values[i]))
		}
	}
	if len(equations) > mostRows {
		return zero.Undecided
	}
	before := slices.DeleteFunc(slices.Concat(p.State, assigned), func(g *ring.Gen) bool {
		return slices.ContainsFunc(p.State, func(variable *ring.Gen) bool { return current[variable].Symbol() == g })
	})
	above, below := determinant(matrix.Jacobian(equations, before)), determinant(matrix.Jacobian(equations, assigned))
	writtenOut := ring.NewRewriter(func(r *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		formula, ok := formulas[g]
		return r.Of(formula), ok
	})
	if zero.Proved(above.Sub(below)) || zero.Proved(above.Add(below)) {
		return zero.Zero
	}
	above, below = writtenOut.Of(above), writtenOut.Of(below)
	plus, minus := verdictOn(above.Sub(below)), verdictOn(above.Add(below))
	switch {
	case plus == zero.Zero || minus == zero.Zero:
		return zero.Zero
	case plus == zero.NotZero && minus == zero.NotZero && !p.IsImplicit(): // an implicit value is not free
		return zero.NotZero
	}
	return zero.Undecided
}

// determinant is right up to its sign.
// It eliminates the pivots that are numbers, those that cause the least fill first.
func determinant(m matrix.Matrix) ring.Poly {
	const mostLeft = 6
	product := ring.Int(1)
	for len(m) > 0 {
		row, column, ok := cheapestPivot(m)
		if !ok {
			break
		}
		pivot, others := m[row], slices.Delete(slices.Clone(m), row, row+1)
		for i, other := range others {
			multiple := ring.Vector(pivot).Scale(other[column].Div(pivot[column]).Neg())
			others[i] = slices.Delete(ring.Vector(other).Add(multiple), column, column+1)
		}
		m, product = others, product.Mul(pivot[column])
	}
	if len(m) > mostLeft {
		fault.Raisef("the determinant is too large")
	}
	if len(m) == 0 {
		return product
	}
	rest, _ := m.Determinant()
	return product.Mul(rest)
}

func cheapestPivot(m matrix.Matrix) (row, column int, ok bool) {
	inRow, inColumn := make([]int, len(m)), make([]int, len(m))
	for i := range m {
		for j, entry := range m[i] {
			inRow[i], inColumn[j] = inRow[i]+entry.Len(), inColumn[j]+entry.Len()
		}
	}
	fill := func(i, j int) int { return (inRow[i] - 1) * (inColumn[j] - 1) }
	for i := range m {
		for j, entry := range m[i] {
			_, isRational := entry.Rational()
			if isRational && !entry.IsZero() && (!ok || fill(i, j) < fill(row, column)) {
				row, column, ok = i, j, true
			}
		}
	}
	return row, column, ok
}
