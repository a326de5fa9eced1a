package bridge

import (
	"unsafe"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// An algebra.Expr is a struct that holds one ring.Handle, as a test checks.

// Poly returns the polynomial of an expression, for the running job.
func Poly(e algebra.Expr) ring.Poly { return (*ring.Handle)(unsafe.Pointer(&e)).Poly() }

// Expr returns a polynomial as an expression.
func Expr(p ring.Poly) algebra.Expr {
	handle := ring.NewHandle(p)
	return *(*algebra.Expr)(unsafe.Pointer(&handle))
}
