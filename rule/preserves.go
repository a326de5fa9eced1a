package rule

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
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

// Preserves decides what the step preserves, given its series.
// That refutes most properties, and the others need a proof.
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

// turned negates the second half of a state or of its velocities.
func turned(z []ring.Poly) []ring.Poly {
	return slices.Concat(z[:len(z)/2], ring.Vector(z[len(z)/2:]).Map(ring.Poly.Neg))
}

func polysOf(symbols []*ring.Gen) []ring.Poly { return list.Map(symbols, (*ring.Gen).Poly) }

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
		step, state := r.program.ComposedWithin(r.program.Budget()), r.program.State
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
	isStage := func(g *ring.Gen) bool { return !slices.Contains(after, g) }
	if len(unknowns) != len(after) || slices.ContainsFunc(unknowns, isStage) {
		return zero.Undecided
	}
	var span ring.Span
	for _, equation := range relation {
		span.Add(equation)
	}
	exchanged := slices.Concat(turned(polysOf(after)), turned(polysOf(p.State)))
	exchange := substitution(slices.Concat(p.State, after), exchanged)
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
