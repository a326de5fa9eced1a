package algebra

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/sealed"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// Expr is an exact expression. It is immutable, and its zero value is 0. One that comes from
// a system prints, differentiates, evaluates and marshals in that system's own names.
type Expr struct{ content }

type content = sealed.Box[value.Value]

func wrap(names *value.Names, p ring.Poly) (e Expr) {
	sealed.Fill(&e.content, value.Value{Handle: ring.NewHandle(p), Names: names})
	return e
}

func (e Expr) poly() ring.Poly     { return sealed.Open(e.content).Handle.Poly() }
func (e Expr) names() *value.Names { return sealed.Open(e.content).Names }

// with returns another polynomial in the names of e.
func (e Expr) with(p ring.Poly) Expr { return wrap(e.names(), p) }

// meet returns both polynomials in the same names.
func (e Expr) meet(other Expr) (names *value.Names, a, b ring.Poly) {
	names = cmp.Or(e.names(), other.names())
	return names, names.Adopt(e.poly(), e.names()), names.Adopt(other.poly(), other.names())
}

// Parse reads an expression. Each setting, such as "gamma=1/2" or "f(x)=x^4/4",
// gives a parameter or an opaque function a value.
//
// The symbols x and p are vectors if the text allows it, and scalars otherwise.
func Parse(text string, settings ...string) (e Expr, err error) {
	defer ring.Begin().End(&err)
	r := reader.New(settings)
	dim, polys := r.Read(0, r.Parse("", text))
	settings = slices.Clone(settings)
	// Compile wants the formula with its sums not multiplied out, and reads it again only then.
	typed := func() ring.Poly {
		r := reader.New(settings)
		r.Grouped = true
		_, polys := r.Read(max(1, int(dim)), r.Parse("", text))
		return polys[0]
	}
	sealed.Fill(&e.content, value.Value{Handle: ring.NewHandle(polys[0]), Typed: typed})
	return e, nil
}

// Add returns e + other. If one is in vector notation and the other in components, the sum is in those.
func (e Expr) Add(other Expr) Expr {
	defer ring.Begin().End(nil)
	names, a, b := e.meet(other)
	// What cannot be brought to one dimension is added as it stands.
	_ = fault.Try(func() { a, b = inOneDimension(a, b) })
	return wrap(names, a.AddUnbounded(b))
}

// Sub returns e - other.
func (e Expr) Sub(other Expr) Expr {
	defer ring.Begin().End(nil)
	return e.Add(other.with(other.poly().Neg()))
}

// dimension returns the number of components that an expression implies, or 0 if it holds in any.
func dimension(p ring.Poly) (dim ring.Dim) {
	for _, g := range p.Symbols() {
		if _, index, ok := syntax.Component(g.Name); ok {
			dim = max(dim, ring.Dim(index), 2) // one dimension writes x, never x1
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
	names, a, b := e.meet(other)
	if names != nil && names.Anticommute && holdsMatrix(a) && holdsMatrix(b) {
		fault.Raisef("operators do not commute; multiply them in a formula that their system evaluates")
	}
	a, b = inOneDimension(a, b)
	return wrap(names, a.Mul(b)), nil
}

// holdsMatrix reports whether p, which belongs to a system of operators, is more than a scalar.
func holdsMatrix(p ring.Poly) bool {
	return slices.ContainsFunc(p.Symbols(), func(g *ring.Gen) bool { return syntax.IsCoordinate(g.Name) })
}

// Diff returns the derivative by a scalar: a coordinate or a parameter.
func (e Expr) Diff(variable string) (_ Expr, err error) {
	defer ring.Begin().End(&err)
	return e.with(e.poly().Diff(e.scalarSymbol(variable))), nil
}

// Substitute returns e with value in place of a scalar coordinate or parameter.
func (e Expr) Substitute(variable string, value Expr) (_ Expr, err error) {
	defer ring.Begin().End(&err)
	symbol := e.scalarSymbol(variable)
	names, p, replacement := e.meet(value)
	symbol = ring.Symbol(names.Inner(e.names().Outer(symbol.Name)))
	p, replacement = inOneDimension(p, replacement)
	return wrap(names, p.Substitute(map[*ring.Gen]ring.Poly{symbol: replacement})), nil
}

// scalarSymbol returns the symbol that a user's name stands for, and refuses a vector or a function.
func (e Expr) scalarSymbol(variable string) *ring.Gen {
	name := e.names().Inner(fault.Must(syntax.ParseName(variable)))
	if ring.IsVectorName(name) && e.poly().HasTree() {
		fault.Raisef("%s is a vector in this expression; take its Components first", name)
	}
	isFunction := func(g *ring.Gen) bool { return g.Kind == ring.KindJet && g.Name == name }
	if slices.ContainsFunc(ring.AllGens(e.poly()), isFunction) {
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
	if names := e.names(); names != nil && names.Dim > 0 { // it has its components
		return e, nil
	}
	return e.with(ring.Dim(dim).Expand(e.poly())), nil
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
		terms[i] = Term{new(big.Rat).Set(t.Coef.Big()), e.with(monomial)}
	}
	return terms
}

// Equal reports whether e and other have the same terms. Compare also applies
// relations such as sin² + cos² = 1.
func (e Expr) Equal(other Expr) bool {
	defer ring.Begin().End(nil)
	_, a, b := e.meet(other)
	return a.Equal(b)
}

// String returns the expression in a form that Parse reads back.
func (e Expr) String() string {
	defer ring.Begin().End(nil)
	return e.names().Printer().String(e.poly())
}

// LaTeX returns the expression for math mode. Parse reads this back too.
func (e Expr) LaTeX() string {
	defer ring.Begin().End(nil)
	printer := e.names().Printer()
	printer.Notation = render.LaTeX
	return printer.String(e.poly())
}
