package algebra

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Expr is an exact expression. It is immutable, and its zero value is 0.
type Expr ring.Poly

// Parse reads an expression. Each setting, such as "gamma=1/2" or "f(x)=x^4/4",
// gives a parameter or an opaque function a value.
//
// The symbols x and p are vectors if the text allows it, and scalars otherwise.
func Parse(text string, settings ...string) (_ Expr, err error) {
	defer fault.Catch(&err)
	r := reader.New(settings)
	_, polys := r.Read(0, r.Parse("", text))
	return Expr(polys[0]), nil
}

// Add returns e + other. If one is in vector notation and the other in components, the sum is in those.
func (e Expr) Add(other Expr) Expr {
	a, b := ring.Poly(e), ring.Poly(other)
	// What cannot be brought to one dimension is added as it stands.
	_ = fault.Try(func() { a, b = inOneDimension(a, b) })
	return Expr(a.AddUnbounded(b))
}

// Sub returns e - other.
func (e Expr) Sub(other Expr) Expr { return e.Add(Expr(ring.Poly(other).Neg())) }

// dimension returns the number of components that an expression implies, or 0 if it holds in any.
func dimension(p ring.Poly) (dim ring.Dim) {
	for _, g := range p.Symbols() {
		if _, index, ok := syntax.Component(g.Name); ok {
			dim = max(dim, ring.Dim(index), 2)
		}
	}
	if dim == 0 && p.ScalarVector() != "" {
		return 1
	}
	return dim
}

// inOneDimension expands vector notation that meets components, as Parse would in one text.
func inOneDimension(a, b ring.Poly) (_, _ ring.Poly) {
	first, second := dimension(a), dimension(b)
	switch {
	case first == 0 && second > 0:
		return second.Expand(a), b
	case second == 0 && first > 0:
		return a, first.Expand(b)
	}
	return a, b
}

// Mul returns e·other, or an error if the expansion exceeds a limit.
func (e Expr) Mul(other Expr) (_ Expr, err error) {
	defer fault.Catch(&err)
	a, b := inOneDimension(ring.Poly(e), ring.Poly(other))
	return Expr(a.Mul(b)), nil
}

// Diff returns the derivative by a scalar: a coordinate or a parameter.
func (e Expr) Diff(variable string) (_ Expr, err error) {
	defer fault.Catch(&err)
	return Expr(ring.Poly(e).Diff(e.scalarSymbol(variable))), nil
}

// Substitute returns e with value in place of a scalar coordinate or parameter.
func (e Expr) Substitute(variable string, value Expr) (_ Expr, err error) {
	defer fault.Catch(&err)
	symbol := e.scalarSymbol(variable)
	p, replacement := inOneDimension(ring.Poly(e), ring.Poly(value))
	return Expr(p.Substitute(map[*ring.Gen]ring.Poly{symbol: replacement})), nil
}

func (e Expr) scalarSymbol(variable string) *ring.Gen {
	name := fault.Must(syntax.ParseName(variable))
	if ring.IsVectorName(name) && ring.Poly(e).HasTree() {
		fault.Raisef("%s is a vector in this expression; take its Components first", name)
	}
	if slices.ContainsFunc(ring.AllGens(ring.Poly(e)), func(g *ring.Gen) bool { return g.Kind == ring.KindJet && g.Name == name }) {
		fault.Raisef("%s is a function in this expression, and not a scalar", name)
	}
	return ring.Symbol(name)
}

// Components writes an expression in vector notation in dim components: x and p
// for one, x1, x2, … above.
func (e Expr) Components(dim int) (_ Expr, err error) {
	defer fault.Catch(&err)
	if dim < 1 || dim > limit.Dimension {
		fault.Raisef("the dimension must be between 1 and %d, not %d", limit.Dimension, dim)
	}
	if ring.Poly(e).ScalarVector() != "" && dim > 1 {
		fault.Raisef("the expression is written for one dimension")
	}
	return Expr(ring.Dim(dim).Expand(ring.Poly(e))), nil
}

// Term is a monomial with its coefficient.
type Term struct {
	Coefficient *big.Rat
	Monomial    Expr
}

// Terms returns the terms in the order in which they print.
func (e Expr) Terms() []Term {
	terms := make([]Term, ring.Poly(e).Len())
	for i, t := range ring.Poly(e).Sorted() {
		monomial := ring.FromTerms([]ring.Term{{Mono: t.Mono, Coef: ring.Integer(1)}})
		terms[i] = Term{new(big.Rat).Set(t.Coef.Big()), Expr(monomial)}
	}
	return terms
}

// Equal reports whether e and other have the same terms. Compare also applies
// relations such as sin² + cos² = 1.
func (e Expr) Equal(other Expr) bool { return ring.Poly(e).Equal(ring.Poly(other)) }

// String returns the expression in a form that Parse reads back.
func (e Expr) String() string { return render.String(ring.Poly(e)) }

// LaTeX returns the expression for math mode. Parse reads this back too.
func (e Expr) LaTeX() string { return render.Printer{Notation: render.LaTeX}.String(ring.Poly(e)) }
