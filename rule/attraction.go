package rule

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// conditions says when the manifold attracts, and raises an error if it plainly does not.
func (s *slaving) conditions(p *update.Program, spell func(ring.Poly) string) (list []string) {
	if s.slaved == nil {
		return nil
	}
	const repelling = "%s: the rule has no attracting manifold: in each step %s keeps "
	repels := func(g *ring.Gen, size float64) {
		if size >= 1 {
			fault.Raisef(repelling+"%.6g times its distance from it",
				lastAssignment(p, g).Text, p.Names.Outer(g.Name), size)
		}
	}
	if s.decay.IsTriangular() {
		for i, g := range s.slaved {
			if size, isNumber := rounding.Value(s.decay[i][i]); isNumber {
				repels(g, math.Abs(size))
			} else if isNeverSmall(s.decay[i][i]) {
				fault.Raisef(repelling+"%s times its distance from it, which is never below 1 in size",
					lastAssignment(p, g).Text, p.Names.Outer(g.Name), spell(s.decay[i][i]))
			} else {
				list = append(list, "|"+spell(s.decay[i][i])+"| < 1")
			}
		}
		return slices.Compact(list)
	}
	var entries []float64
	for _, entry := range slices.Concat(s.decay...) {
		value, isNumber := rounding.Value(entry)
		if !isNumber {
			coefficients, _ := s.decay.Characteristic()
			var polynomial ring.Poly
			for _, c := range coefficients {
				polynomial = polynomial.Mul(ring.Var("z")).Add(c)
			}
			return []string{"|z| < 1 for each root z of " + spell(polynomial)}
		}
		entries = append(entries, value)
	}
	var eigen mat.Eigen
	eigen.Factorize(mat.NewDense(len(s.slaved), len(s.slaved), entries), mat.EigenNone)
	for _, eigenvalue := range eigen.Values(nil) {
		repels(s.slaved[0], cmplx.Abs(eigenvalue)*(1+1e-12))
	}
	return nil
}

// isNeverSmall reports whether a factor is plainly at least 1, or at most −1, everywhere.
func isNeverSmall(factor ring.Poly) bool {
	return lowerBound(factor) >= 1 || lowerBound(factor.Neg()) >= 1
}

// lowerBound adds up the least that each term can be, which is −Inf unless the term is bounded or has one sign.
func lowerBound(p ring.Poly) (bound float64) {
	for _, t := range p.Terms() {
		isBounded, isNonNegative := true, true
		for g, exp := range t.Mono.All() {
			isCallOf := func(names ...string) bool {
				return g.Kind == ring.KindFunction && slices.Contains(names, g.Name)
			}
			isBounded = isBounded && exp > 0 && isCallOf("sin", "cos", "tanh")
			isPositive := g.Kind == ring.KindRoot && g.Index > 1 || isCallOf("exp", "cosh")
			isNonNegative = isNonNegative && (exp%2 == 0 || isPositive)
		}
		switch c := t.Coef.Float(); {
		case t.Mono == "":
			bound += c
		case isNonNegative && c > 0:
		case isBounded:
			bound -= math.Abs(c)
		default:
			return math.Inf(-1)
		}
	}
	return bound
}
