package bracket

import (
	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Evaluate reads a formula that may hold brackets {A,B} and time derivatives
// ddt(E, H) along the flow of H. It returns the space in which it was read.
func Evaluate(formula string, opts ...Option) (value algebra.Expr, space Space, err error) {
	defer ring.Begin().End(&err)
	parse := func(r *reader.Reader) []reader.Formula { return []reader.Formula{r.Parse("", formula)} }
	values, space := evaluate(opts, parse)
	return values[0], space, nil
}

// Check proves an identity "left = right" between such formulas, and returns the
// space in which it was read. If it is false or undecided, the error is an
// *algebra.Mismatch, which holds the residual.
func Check(identity string, opts ...Option) (space Space, err error) {
	defer ring.Begin().End(&err)
	sides, space := evaluate(opts, func(r *reader.Reader) []reader.Formula {
		left, right := r.ParseEquation(identity)
		return []reader.Formula{left, right}
	})
	return space, algebra.Compare(sides[0], sides[1])
}

func evaluate(opts []Option, parse func(*reader.Reader) []reader.Formula) (values []algebra.Expr, space Space) {
	read(opts, func(r *reader.Reader, dim int) {
		r.Bracket, r.Poisson, r.Along = contact.Bracket, contact.Poisson, contact.Along
		found, polys := r.Read(dim, parse(r)...)
		space.Dim = int(found)
		names := chartNames(r.Chart(), space.Dim, polys)
		for _, v := range polys {
			values = append(values, bridge.Named(names, v))
			space.Lifted = space.Lifted || v.DependsOn(contact.PT)
		}
	})
	return values, space
}
