package bridge

import (
	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/sealed"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// Poly returns the polynomial of an expression, for the running job.
func Poly(e algebra.Expr) ring.Poly { return sealed.Open(e).Handle.Poly() }

// Names returns the names in which an expression speaks.
func Names(e algebra.Expr) *value.Names { return sealed.Open(e).Names }

// PolyIn returns the polynomial of an expression for a system with these names.
func PolyIn(names *value.Names, e algebra.Expr) ring.Poly { return names.Adopt(Poly(e), Names(e)) }

// Expr returns a polynomial as an expression in the inner names.
func Expr(p ring.Poly) algebra.Expr { return Named(nil, p) }

// Named returns a polynomial as an expression that speaks a system's names.
func Named(names *value.Names, p ring.Poly) algebra.Expr { return Typed(names, p, nil) }

// Typed is Named for a formula that numerics can read again as it was typed.
func Typed(names *value.Names, p ring.Poly, typed func() ring.Poly) (e algebra.Expr) {
	sealed.Fill(&e, value.Value{Handle: ring.NewHandle(p), Names: names, Typed: typed})
	return e
}
