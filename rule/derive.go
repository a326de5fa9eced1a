package rule

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Series is the modified equation of a rule through some power of the step h.
type Series struct {
	// Coordinates are the variables that stay, and Slaved those that were solved for.
	Coordinates, Slaved []string
	// Conditions, such as "|mu| < 1", make the slaved variables forget their start.
	Conditions []string
	// Field holds, for each power of h, the velocity of each coordinate.
	// Manifold holds the value of each slaved variable.
	Field, Manifold [][]algebra.Expr
	// Structure is "" unless the coordinates are positions and momenta.
	Structure Structure
	// Proved says that the structure is that of the step itself. Otherwise it was seen only through the order derived.
	Proved bool
	// Breach is, for None, the first power of h that breaks the structure, and BreachTerm one of its terms that does.
	Breach     int
	BreachTerm string
	// Hamiltonian holds H̃ and Loss holds L̃, with x′ = −∇L̃, for as many powers as there is one in closed form.
	Hamiltonian, Loss []algebra.Expr
	// Rate holds the conformal rate ∂sH̃.
	Rate []algebra.Expr
	// Splitting is set if the rule is one.
	Splitting *Splitting
	// Misses lists where the equation of h⁰ is not the one that the rule should solve: see Rule.For.
	Misses []Miss
	// InEveryDimension says that the expressions are in vector notation.
	InEveryDimension bool

	shifts []shift
	// roundingThrough is the last power whose correction is only the rounding of the decimals.
	roundingThrough int
	tolerance       float64
}

// Derive returns the modified equation through h^order.
func Derive(ctx context.Context, r *Rule, order int) (_ *Series, err error) {
	defer ring.Begin().End(&err)
	return derive(ctx, r, order, true), nil
}

// Leading returns the modified equation through its first correction, for which it looks as far as h⁸.
func Leading(ctx context.Context, r *Rule) (series *Series, err error) {
	defer ring.Begin().End(&err)
	const furthest = 8
	for order := 1; order <= furthest; order++ {
		series = derive(ctx, r, order, true)
		if _, found := series.FirstCorrection(); found {
			break
		}
	}
	return series, nil
}

// FirstCorrection returns the lowest power of h above 0 with a term that is more than the
// rounding of the rule's decimals can cause. That is the order of the rule. If there is none, ok is false.
// It is 0 for a rule that solves another equation than it should.
func (s *Series) FirstCorrection() (power int, ok bool) {
	defer ring.Begin().End(nil)
	if s.Misses != nil {
		return 0, true
	}
	isNonzero := func(e algebra.Expr) bool { return !zero.Proved(bridge.Poly(e)) }
	for k := s.roundingThrough + 1; k < len(s.Field); k++ {
		if slices.ContainsFunc(s.Field[k], isNonzero) {
			return k, true
		}
	}
	return 0, false
}

// Tolerance is the size up to which a coefficient was counted as rounding. Each is judged by what the decimals
// can change in it, and this is the largest. It is 0 unless the rule has decimals of six digits or more.
func (s *Series) Tolerance() float64 { return s.tolerance }

// Collected returns an expression of the series with one fraction in the momentum parameters
// for each monomial, as one would write it.
func (s *Series) Collected(e algebra.Expr) algebra.Expr {
	defer ring.Begin().End(nil)
	return bridge.Named(bridge.Names(e), unshifted(shifted(bridge.Poly(e), s.shifts), s.shifts, true))
}

// Order returns the order of a rule as a method for its limit as h goes to 0, or for the equation that it should solve.
func (r *Rule) Order(ctx context.Context) (a Accuracy, err error) {
	series, err := Leading(ctx, r)
	if err != nil {
		return a, err
	}
	return series.Accuracy(), nil
}

// Accuracy returns the order as far as the series shows it. What fails are the terms of its first correction.
func (s *Series) Accuracy() Accuracy {
	defer ring.Begin().End(nil)
	order, found := s.FirstCorrection()
	if !found {
		return Accuracy{Order: len(s.Field), AtLeast: true, Tolerance: s.Tolerance()}
	}
	a := Accuracy{Order: order, Tolerance: s.Tolerance()}
	// A correction may be 0 in a way that the zero test cannot see, as √(4 + x²) − 2√(1 + x²/4) is.
	isNotZero := func(velocity algebra.Expr) bool { return equation.IsPlainlyNotZero(bridge.Poly(velocity)) }
	a.AtLeast = order > 0 && !slices.ContainsFunc(s.Field[order], isNotZero)
	for i := 0; i < len(s.Coordinates) && order > 0; i++ {
		for _, t := range s.Field[order][i].Terms() {
			coefficient := bridge.Expr(ring.Constant(ring.FromBig(t.Coefficient)))
			label := s.Coordinates[i] + "': " + t.Monomial.String()
			a.Failing = append(a.Failing, TreeTerm{Tree: label, Coefficient: coefficient})
		}
	}
	return a
}
