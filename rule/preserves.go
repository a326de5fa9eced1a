package rule

import (
	"context"
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Property is something that a step may preserve.
type Property string

// The properties. Reversal means that turning the momenta round, p → −p, makes a step undo itself.
const (
	SymplecticForm Property = "symplectic"
	Volume         Property = "volume"
	Reversal       Property = "reversal"
)

// Preserved lists what a step preserves. A property in neither list is refuted, or has no meaning for the coordinates.
type Preserved struct {
	// Proved holds for the step itself. Undecided holds for its series as far as that was derived, and has no proof.
	Proved, Undecided []Property
}

func (p *Preserved) add(property Property, verdict zero.Verdict) {
	if verdict == zero.Zero {
		p.Proved = append(p.Proved, property)
	} else if verdict != zero.NotZero {
		p.Undecided = append(p.Undecided, property)
	}
}

// Preserves decides what the step preserves, given its series. That refutes most properties, and the others need a proof.
func (r *Rule) Preserves(ctx context.Context, s *Series) (p Preserved, err error) {
	defer ring.Begin().End(&err)
	r.pin.Hold()
	scalar := s
	if s.InEveryDimension { // what fails on a line fails in general
		line := *r
		line.dim = 1
		scalar, _ = deriveField(ctx, &line, len(s.Field)-1, true)
	}
	e := scalar.equation()
	isSymplectic := s.Structure == Symplectic && s.Proved
	volume := zero.Zero
	if !isSymplectic {
		volume = r.keepsVolume(e.Without(contact.T.Name), s)
	}
	switch hasOnePair := len(e.Without(contact.T.Name).Coordinates) == 2 && !s.InEveryDimension; {
	case s.Structure != Symplectic:
	case isSymplectic || hasOnePair || volume == zero.NotZero:
		p.add(SymplecticForm, volume)
	default:
		p.add(SymplecticForm, zero.Undecided)
	}
	p.add(Volume, volume)
	if s.Structure != "" && !slices.Contains(e.Coordinates, contact.T.Name) {
		p.add(Reversal, r.isReversible(e, s))
	}
	return p, ctx.Err()
}

// verdictOn is NotZero if any of the residuals is, and Zero if all are.
func verdictOn(residuals ...ring.Poly) zero.Verdict {
	verdict := zero.Zero
	for _, residual := range residuals {
		switch own := zero.Test(residual).Verdict; {
		case own == zero.NotZero:
			return own
		case own != zero.Zero:
			verdict = own
		}
	}
	return verdict
}

// attempt leaves undecided what outgrows a limit.
func attempt(decide func() zero.Verdict) zero.Verdict {
	verdict := zero.Undecided
	_ = fault.Try(func() { verdict = decide() })
	return verdict
}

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

// hasUnitDeterminant compares the determinant of the step's Jacobian with ±1, of which a step near the identity has +1.
//
// With a symbol for each value that is assigned, the step is the system of equations F = value − formula = 0. By the
// implicit function theorem its determinant is that of F by all symbols but the new state, over that of F by all but the
// old state. These matrices are sparse, and a shear such as x += h·v leaves nothing in them once its 1 has been a pivot.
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

// determinant is right up to its sign. It eliminates the pivots that are numbers, those that cause the least fill first.
func determinant(m matrix.Matrix) ring.Poly {
	const mostRows, mostLeft = 200, 6
	product := ring.Int(1)
	for len(m) > 0 && len(m) <= mostRows {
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
			if _, isRational := entry.Rational(); isRational && !entry.IsZero() && (!ok || fill(i, j) < fill(row, column)) {
				row, column, ok = i, j, true
			}
		}
	}
	return row, column, ok
}

// turned negates the second half of a state or of its velocities.
func turned(z []ring.Poly) []ring.Poly {
	return slices.Concat(z[:len(z)/2], ring.Vector(z[len(z)/2:]).Map(ring.Poly.Neg))
}

func polysOf(symbols []*ring.Gen) (polys []ring.Poly) {
	for _, g := range symbols {
		polys = append(polys, g.Poly())
	}
	return polys
}

// isReversible asks whether R Φ R is the inverse of the step Φ, where R turns the momenta round.
// The modified field f̃ then has f̃(Rz) = −R f̃(z).
func (r *Rule) isReversible(e equation.Equation, s *Series) zero.Verdict {
	var symbols []*ring.Gen
	for _, name := range e.Coordinates {
		symbols = append(symbols, ring.Symbol(name))
	}
	turn := substitution(symbols, turned(polysOf(symbols)))
	for _, velocities := range e.Field {
		if verdictOn(ring.Vector(velocities).Map(turn).Add(turned(velocities))...) == zero.NotZero {
			return zero.NotZero
		}
	}
	switch {
	case s.Slaved != nil:
		return zero.Undecided
	case r.tableau.isSymmetric(), s.Splitting.isSymmetric():
		return zero.Zero
	case r.program.IsImplicit():
		return attempt(func() zero.Verdict { return isRelationReversible(r.program) })
	}
	return attempt(func() zero.Verdict {
		step, state := r.program.Composed(), r.program.State
		back := ring.Vector(step).Map(substitution(state, turned(step)))
		return verdictOn(back.Add(ring.Vector(turned(polysOf(state))).Map(ring.Poly.Neg))...)
	})
}

// isSymmetric reports whether the stages are a palindrome of terms that are even in the momenta and free of h.
func (sp *Splitting) isSymmetric() bool {
	if sp == nil {
		return false
	}
	bound := splitting.Bind(sp.System, sp.Scheme)
	return !bound.HoldsStep() && bound.IsSymmetric(bch.Symmetric)
}

// isRelationReversible takes an implicit step whose unknowns are the new state, as a relation E(z, z′) = 0.
// It is reversible if E(Rz′, Rz) is a combination of the same equations.
func isRelationReversible(p *update.Program) zero.Verdict {
	values := map[*ring.Gen]ring.Poly{}
	var unknowns []*ring.Gen
	var relation []ring.Poly
	for _, s := range p.Statements {
		next := ring.Vector(s.Values).Map(func(v ring.Poly) ring.Poly { return v.Substitute(values) })
		for i, target := range s.Targets {
			if s.IsImplicit {
				unknowns, relation = append(unknowns, target), append(relation, target.Poly().Sub(next[i]))
			} else {
				values[target] = next[i]
			}
		}
	}
	var after []*ring.Gen
	for _, g := range p.State {
		after = append(after, values[g].Symbol())
	}
	if len(unknowns) != len(after) || slices.ContainsFunc(unknowns, func(g *ring.Gen) bool { return !slices.Contains(after, g) }) {
		return zero.Undecided
	}
	var span ring.Span
	for _, equation := range relation {
		span.Add(equation)
	}
	exchange := substitution(slices.Concat(p.State, after), slices.Concat(turned(polysOf(after)), turned(polysOf(p.State))))
	if slices.ContainsFunc(relation, func(equation ring.Poly) bool { return !span.Add(exchange(equation)) }) {
		return zero.Undecided
	}
	return zero.Zero
}

// isSymplectic reports whether bᵢaᵢⱼ + bⱼaⱼᵢ = bᵢbⱼ (Cooper 1987). A nil tableau is not.
func (t *Tableau) isSymplectic() bool {
	return t.holdsForAll(func(a [][]ring.Poly, b []ring.Poly, i, j int) ring.Poly {
		return b[i].Mul(a[i][j]).Add(b[j].Mul(a[j][i])).Sub(b[i].Mul(b[j]))
	})
}

// isSymmetric reports whether the stages in reverse order give the adjoint method: aᵢⱼ plus its mirror image is bⱼ.
func (t *Tableau) isSymmetric() bool {
	return t.holdsForAll(func(a [][]ring.Poly, b []ring.Poly, i, j int) ring.Poly {
		last := len(b) - 1
		return a[i][j].Add(a[last-i][last-j]).Sub(b[j])
	})
}

func (t *Tableau) holdsForAll(residual func(a [][]ring.Poly, b []ring.Poly, i, j int) ring.Poly) bool {
	if t == nil {
		return false
	}
	t.pin.Hold()
	n := t.Stages()
	return matrix.New(n, n, func(i, j int) ring.Poly { return residual(t.rows[:n], t.rows[n], i, j) }).IsZero()
}
