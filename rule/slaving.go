package rule

import (
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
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

// findSlaving tries the fewest slaved variables first, and among as many keeps those at which
// the functions are evaluated.
// The components of one variable go together.
func findSlaving(p *update.Program, hasComponents bool, spell func(ring.Poly) string) *slaving {
	const (
		mostCandidates = 10
		costOfSlaving  = 100 // above any attachment, so that the number of variables counts first
	)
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
				isSlaved[i], cost = true, cost+costOfSlaving+attachment(p, p.State[i])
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
		fault.Raisef("%s: the rule is not near the identity: with h = 0 it still takes %s to %s, "+
			"and no variable forgets its start so that the others rest",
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
	const isEvaluatedAt, isComputed = 4, 2 // each outweighs all that follows
	takesIt := func(call *ring.Gen) bool { return call.Args != nil && call.Kind != ring.KindRoot && call.DependsOn(g) }
	if slices.ContainsFunc(ring.AllGens(p.Polys()...), takesIt) {
		score += isEvaluatedAt
	}
	if s := lastAssignment(p, g); !slices.Contains(p.State, s.Values[slices.Index(s.Targets, g)].Symbol()) {
		score += isComputed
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
	place := placesOf(symbols)
	return ring.NewRewriter(func(_ *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		if i, ok := place[g]; ok {
			return values[i], true
		}
		return ring.Poly{}, false
	}).Of
}

// fixedPoint solves b = G(b) by Newton's method from 0, which ends where G is linear, or is so
// in one variable after another.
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
