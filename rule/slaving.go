package rule

import (
	"math"
	"math/big"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// slaving splits a state into the variables that stay, and those that forget their start.
//
// At h = 0 the step (z, b) → (Φ, G) must rest on a manifold b = B₀(z). A change δ of b moves off it,
// and the next step leaves T·δ of that, where T = G_b − B₀′·Φ_b. So the manifold attracts if all
// eigenvalues of T are below 1 in size, and each further power of B follows from a linear system with 1 − T.
// For b = μb + f′(x), x = x − h·b that gives B₀ = f′/(1 − μ) and T = μ.
type slaving struct {
	kept, slaved []*ring.Gen
	rest         []ring.Poly   // B₀
	pull         matrix.Matrix // Φ_b
	decay        matrix.Matrix // T
	inverse      matrix.Matrix // of 1 − T
}

// findSlaving tries the fewest slaved variables first, and among as many keeps those at which the functions are evaluated.
// The components of one variable go together.
func findSlaving(p *update.Program, hasComponents bool, spell func(ring.Poly) string) *slaving {
	const mostCandidates = 10
	limit := frozen(p).Composed()
	moves := func(i int) bool { return !zero.Proved(limit[i].Sub(p.State[i].Poly())) }
	candidates := slices.DeleteFunc(variablesOf(p, hasComponents), func(components []int) bool {
		return !slices.ContainsFunc(components, moves)
	})
	if len(candidates) == 0 {
		return &slaving{kept: p.State}
	}
	var best *slaving
	bestCost := math.MaxInt
	for subset := 1; subset < 1<<len(candidates) && len(candidates) <= mostCandidates; subset++ {
		isSlaved, cost := make([]bool, len(p.State)), 0
		for bit, components := range candidates {
			if subset>>bit&1 == 0 {
				continue
			}
			for _, i := range components {
				isSlaved[i], cost = true, cost+100+attachment(p, p.State[i])
			}
		}
		if cost < bestCost {
			if s := trySlaving(p.State, limit, isSlaved); s != nil {
				best, bestCost = s, cost
			}
		}
	}
	if best == nil {
		first := candidates[0][slices.IndexFunc(candidates[0], moves)]
		g := p.State[first]
		fault.Raisef("%s: the rule is not near the identity: with h = 0 it still takes %s to %s, and no variable forgets its start so that the others rest",
			lastAssignment(p, g).Text, p.Names.Outer(g.Name), spell(limit[first]))
	}
	return best
}

// variablesOf returns the places in the state of each variable's components.
func variablesOf(p *update.Program, hasComponents bool) (variables [][]int) {
	before := ""
	for i, g := range p.State {
		name := strings.TrimRight(p.Names.Outer(g.Name), "0123456789")
		if hasComponents && name == before {
			variables[len(variables)-1] = append(variables[len(variables)-1], i)
		} else {
			variables = append(variables, []int{i})
		}
		before = name
	}
	return variables
}

func lastAssignment(p *update.Program, g *ring.Gen) (last update.Statement) {
	for _, s := range p.Statements {
		if slices.Contains(s.Targets, g) {
			last = s
		}
	}
	return last
}

// attachment is high for a variable at which functions are evaluated, and low for a plain copy of an earlier value.
func attachment(p *update.Program, g *ring.Gen) (score int) {
	if slices.ContainsFunc(ring.AllGens(p.Polys()...), func(call *ring.Gen) bool { return call.Args != nil && call.Kind != ring.KindRoot && call.DependsOn(g) }) {
		score += 4
	}
	if s := lastAssignment(p, g); !slices.Contains(p.State, s.Values[slices.Index(s.Targets, g)].Symbol()) {
		score += 2
	}
	return score + 1 - rank(p.Names.Outer(g.Name))
}

func trySlaving(state []*ring.Gen, limit []ring.Poly, isSlaved []bool) *slaving {
	s := new(slaving)
	var moved, followed []ring.Poly
	for i, g := range state {
		if isSlaved[i] {
			s.slaved, followed = append(s.slaved, g), append(followed, limit[i])
		} else {
			s.kept, moved = append(s.kept, g), append(moved, limit[i])
		}
	}
	if s.kept == nil || fault.Try(func() { s.rest = fixedPoint(followed, s.slaved) }) != nil || s.rest == nil {
		return nil
	}
	onManifold := substitution(s.slaved, s.rest)
	for i, g := range s.kept {
		if !zero.Proved(onManifold(moved[i]).Sub(g.Poly())) {
			return nil
		}
	}
	s.pull = matrix.Jacobian(moved, s.slaved).Map(onManifold)
	s.decay = matrix.Jacobian(followed, s.slaved).Map(onManifold).Sub(matrix.Jacobian(s.rest, s.kept).Mul(s.pull))
	s.inverse = matrix.Identity(len(s.slaved)).Sub(s.decay).Inverse()
	if s.inverse == nil {
		return nil
	}
	return s
}

func substitution(symbols []*ring.Gen, values []ring.Poly) func(ring.Poly) ring.Poly {
	return ring.NewRewriter(func(_ *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		if i := slices.Index(symbols, g); i >= 0 {
			return values[i], true
		}
		return ring.Poly{}, false
	}).Of
}

// fixedPoint solves b = G(b) by Newton's method from 0, which ends where G is linear, or is so in one variable after another.
func fixedPoint(g []ring.Poly, b []*ring.Gen) []ring.Poly {
	point, slopes := make(ring.Vector, len(b)), matrix.Jacobian(g, b)
	for range len(b) + 1 {
		at := substitution(b, point)
		miss := ring.Vector(g).Map(at).Add(point.Map(ring.Poly.Neg))
		inverse := matrix.Identity(len(b)).Sub(slopes.Map(at)).Inverse()
		if inverse == nil {
			return nil
		}
		if (matrix.Matrix{miss}).IsZero() {
			return point
		}
		point = point.Add(inverse.Apply(miss))
	}
	return nil
}

// conditions says when the manifold attracts, and raises an error if it plainly does not.
func (s *slaving) conditions(p *update.Program, spell func(ring.Poly) string) (list []string) {
	if s.slaved == nil {
		return nil
	}
	repels := func(g *ring.Gen, size float64) {
		if size >= 1 {
			fault.Raisef("%s: the rule has no attracting manifold: in each step %s keeps %.6g times its distance from it", lastAssignment(p, g).Text, p.Names.Outer(g.Name), size)
		}
	}
	if s.decay.IsTriangular() {
		for i, g := range s.slaved {
			if size, isNumber := rounding.Value(s.decay[i][i]); isNumber {
				repels(g, math.Abs(size))
			} else if isNeverSmall(s.decay[i][i]) {
				fault.Raisef("%s: the rule has no attracting manifold: in each step %s keeps %s times its distance from it, which is never below 1 in size",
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
			isBounded = isBounded && exp > 0 && g.Kind == ring.KindFunction && slices.Contains([]string{"sin", "cos", "tanh"}, g.Name)
			isPositive := g.Kind == ring.KindRoot && g.Index > 1 || g.Kind == ring.KindFunction && (g.Name == "exp" || g.Name == "cosh")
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

// shift writes a parameter μ as 1 − ν. The ring cancels powers of ν, and would not cancel those of 1 − μ.
type shift struct{ parameter, excess *ring.Gen }

// shiftsOf finds the parameters by which a variable multiplies itself.
func shiftsOf(p *update.Program) (shifts []shift) {
	unknowns := p.Unknowns()
	for _, s := range p.Statements {
		for _, v := range atZeroStep(s) {
			for _, g := range p.State {
				for _, factor := range v.Diff(g).Gens() {
					isNew := !slices.ContainsFunc(shifts, func(s shift) bool { return s.parameter == factor })
					if factor.Kind == ring.KindSymbol && slices.Contains(unknowns, factor) && isNew {
						shifts = append(shifts, shift{factor, ring.Symbol("#" + factor.Name)})
					}
				}
			}
		}
	}
	return shifts
}

func shifted(p ring.Poly, shifts []shift) ring.Poly {
	for _, s := range shifts {
		p = p.Substitute(map[*ring.Gen]ring.Poly{s.parameter: ring.Int(1).Sub(s.excess.Poly())})
	}
	return p
}

// unshifted brings the coefficient of each monomial to one fraction in the parameters. For reading, its numerator stays in brackets.
func unshifted(p ring.Poly, shifts []shift, forReading bool) ring.Poly {
	if shifts == nil {
		return p
	}
	back := map[*ring.Gen]ring.Poly{}
	for _, s := range shifts {
		back[s.excess] = ring.Int(1).Sub(s.parameter.Poly())
	}
	var sum ring.Builder
	for m, coefficient := range p.Collect(func(g *ring.Gen) bool { return back[g].IsZero() }) {
		rest := ring.Term{Mono: m, Coef: ring.Integer(1)}.Poly()
		for _, s := range shifts {
			lowest := 0
			for _, t := range coefficient.Terms() {
				lowest = min(lowest, t.Mono.Exponent(s.excess))
			}
			coefficient, rest = coefficient.Mul(s.excess.Poly().Pow(-lowest)), rest.Mul(s.excess.Poly().Pow(lowest))
		}
		numerator := coefficient.Substitute(back)
		if forReading && numerator.Len() > 1 {
			sorted := numerator.Sorted()
			leading := sorted[0]
			if len(sorted) == 2 && sorted[1].Mono == "" { // it prints as 1 − μ
				leading = sorted[1]
			}
			scale := ring.FromBig(new(big.Rat).SetInt(numerator.Denominator())).Mul(ring.Integer(leading.Coef.Sign()))
			numerator = ring.Apply(ring.Group, numerator.Scale(scale)).Scale(scale.Inv())
		}
		sum.Add(numerator.Mul(rest.Substitute(back)))
	}
	return sum.Poly()
}
