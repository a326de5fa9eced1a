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
type Expr struct{ handle ring.Handle }

func wrap(p ring.Poly) Expr { return Expr{ring.NewHandle(p)} }

func (e Expr) poly() ring.Poly { return e.handle.Poly() }

// Parse reads an expression. Each setting, such as "gamma=1/2" or "f(x)=x^4/4",
// gives a parameter or an opaque function a value.
//
// The symbols x and p are vectors if the text allows it, and scalars otherwise.
func Parse(text string, settings ...string) (_ Expr, err error) {
	defer ring.Begin().End(&err)
	r := reader.New(settings)
	_, polys := r.Read(0, r.Parse("", text))
	return wrap(polys[0]), nil
}

// Add returns e + other. If one is in vector notation and the other in components, the sum is in those.
func (e Expr) Add(other Expr) Expr {
	defer ring.Begin().End(nil)
	a, b := e.poly(), other.poly()
	// What cannot be brought to one dimension is added as it stands.
	_ = fault.Try(func() { a, b = inOneDimension(a, b) })
	return wrap(a.AddUnbounded(b))
}

// Sub returns e - other.
func (e Expr) Sub(other Expr) Expr {
	defer ring.Begin().End(nil)
	return e.Add(wrap(other.poly().Neg()))
}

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
	defer ring.Begin().End(&err)
	a, b := inOneDimension(e.poly(), other.poly())
	return wrap(a.Mul(b)), nil
}

// Diff returns the derivative by a scalar: a coordinate or a parameter.
func (e Expr) Diff(variable string) (_ Expr, err error) {
	defer ring.Begin().End(&err)
	return wrap(e.poly().Diff(e.scalarSymbol(variable))), nil
}

// Substitute returns e with value in place of a scalar coordinate or parameter.
func (e Expr) Substitute(variable string, value Expr) (_ Expr, err error) {
	defer ring.Begin().End(&err)
	symbol := e.scalarSymbol(variable)
	p, replacement := inOneDimension(e.poly(), value.poly())
	return wrap(p.Substitute(map[*ring.Gen]ring.Poly{symbol: replacement})), nil
}

func (e Expr) scalarSymbol(variable string) *ring.Gen {
	name := fault.Must(syntax.ParseName(variable))
	if ring.IsVectorName(name) && e.poly().HasTree() {
		fault.Raisef("%s is a vector in this expression; take its Components first", name)
	}
	if slices.ContainsFunc(ring.AllGens(e.poly()), func(g *ring.Gen) bool { return g.Kind == ring.KindJet && g.Name == name }) {
		fault.Raisef("%s is a function in this expression, and not a scalar; Set gives it a value", name)
	}
	return ring.Symbol(name)
}

// Components writes an expression in vector notation in dim components: x and p
// for one, x1, x2, … above.
func (e Expr) Components(dim int) (_ Expr, err error) {
	defer ring.Begin().End(&err)
	if dim < 1 || dim > limit.Dimension {
		fault.Raisef("the dimension must be between 1 and %d, not %d", limit.Dimension, dim)
	}
	if e.poly().ScalarVector() != "" && dim > 1 {
		fault.Raisef("the expression is written for one dimension")
	}
	return wrap(ring.Dim(dim).Expand(e.poly())), nil
}

// Term is a monomial with its coefficient.
type Term struct {
	Coefficient *big.Rat
	Monomial    Expr
}

// Terms returns the terms in the order in which they print.
func (e Expr) Terms() []Term {
	defer ring.Begin().End(nil)
	terms := make([]Term, e.poly().Len())
	for i, t := range e.poly().Sorted() {
		monomial := ring.FromTerms([]ring.Term{{Mono: t.Mono, Coef: ring.Integer(1)}})
		terms[i] = Term{new(big.Rat).Set(t.Coef.Big()), wrap(monomial)}
	}
	return terms
}

// Equal reports whether e and other have the same terms. Compare also applies
// relations such as sin² + cos² = 1.
func (e Expr) Equal(other Expr) bool {
	defer ring.Begin().End(nil)
	return e.poly().Equal(other.poly())
}

// String returns the expression in a form that Parse reads back.
func (e Expr) String() string {
	defer ring.Begin().End(nil)
	return render.String(e.poly())
}

// LaTeX returns the expression for math mode. Parse reads this back too.
func (e Expr) LaTeX() string {
	defer ring.Begin().End(nil)
	return render.Printer{Notation: render.LaTeX}.String(e.poly())
}
