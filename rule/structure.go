package rule

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/primitive"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Structure is what a rule on positions and momenta does to the form dx ∧ dp.
type Structure string

// The structures.
const (
	Symplectic Structure = "symplectic" // it keeps the form
	Conformal  Structure = "conformal"  // it shrinks the form by a factor that is free of the state
	None       Structure = "none"
)

// found is what the field shows of itself.
type found struct {
	structure               Structure
	breach                  int
	breachTerm              ring.Poly
	hamiltonian, rate, loss []ring.Poly
}

// hasMomenta reports whether the coordinates are positions and then as many momenta:
// by their names, or because the first move at velocities that only the others set.
func (d *derivation) hasMomenta(names []string) bool {
	n := len(names) / 2
	if len(names)%2 == 1 || slices.Contains(names, contact.T.Name) { // a field keeps the time as a coordinate
		return false
	}
	isNamed, isSecondOrder, positions := true, true, placesOf(d.phase[:n])
	for i := range n {
		velocity := d.field[0][i]
		followsMomentum := velocity.DependsOn(d.phase[n+i])
		followsPositions := positions.in(velocity) != nil
		if d.isVector {
			followsMomentum, followsPositions = velocity.DependsOn(momentum), velocity.DependsOn(position)
		}
		hasUsualNames := equation.IsPositionName(names[i]) && equation.IsMomentumName(names[n+i])
		belongTogether := n == 1 || followsMomentum || equation.AreNamedAsPair(names[i], names[n+i])
		isNamed = isNamed && hasUsualNames && belongTogether
		isSecondOrder = isSecondOrder && followsMomentum && !followsPositions
	}
	return isNamed || isSecondOrder
}

// examine takes the time, which stands last, for a parameter.
func (d *derivation) examine(s *Series) (f found) {
	if slices.Contains(d.kept[:len(d.kept)-1], contact.T) {
		return f
	}
	if !d.hasMomenta(s.Coordinates[:len(d.phase)]) {
		for _, velocities := range d.field {
			loss, _, isClosed := d.potential(ring.Vector(velocities[:len(d.phase)]).Map(ring.Poly.Neg))
			if !isClosed {
				break
			}
			f.loss = append(f.loss, loss)
		}
		return f
	}
	f.structure = Symplectic
	n := len(d.phase) / 2
	for k, velocities := range d.field {
		// With the rate c, the field is x′ = H_p and p′ = −H_x − c·p.
		rate := d.rateOf(velocities)
		undamped := ring.Vector(velocities[n : 2*n]).Add(ring.Vector(d.coordinates[n : 2*n]).Scale(rate))
		gradient := slices.Concat(undamped.Map(ring.Poly.Neg), velocities[:n])
		h, obstacle, isClosed := d.potential(gradient)
		if !obstacle.IsZero() {
			return found{structure: None, breach: k, breachTerm: obstacle.Sorted()[0].Poly()}
		}
		if isClosed && len(f.hamiltonian) == k {
			f.hamiltonian = append(f.hamiltonian, h.Add(rate.Mul(contact.S.Poly())))
		}
		f.rate = append(f.rate, rate)
		if !zero.Proved(rate) {
			f.structure = Conformal
		}
	}
	return f
}

// rateOf returns the part of −div f̃ that is free of the state, for each pair of a position and a momentum.
func (d *derivation) rateOf(velocities []ring.Poly) ring.Poly {
	n := len(d.phase) / 2
	varies := func(g *ring.Gen) bool { return g.Kind == ring.KindBranch || slices.ContainsFunc(d.phase, g.DependsOn) }
	// The slope of tanh has a constant part too, so the whole divergence decides where it can.
	if !d.isVector {
		var divergence ring.Builder
		for i, g := range d.phase {
			divergence.Add(velocities[i].Diff(g))
		}
		if sum := divergence.Poly(); placesOf(d.phase).in(sum) == nil {
			return sum.Neg().Over(n)
		}
	}
	var rate ring.Poly
	for _, i := range []int{0, n} {
		own := d.coordinates[i].Terms()[0].Mono
		rate = rate.Sub(velocities[i].Collect(varies)[own])
	}
	return rate
}

// potential returns the function with this gradient. The obstacle is not zero if there is none.
// If there is one and no closed form is found, isClosed is false all the same.
func (d *derivation) potential(gradient []ring.Poly) (function, obstacle ring.Poly, isClosed bool) {
	if d.isVector {
		function = byHomogeneity(gradient)
		for i, component := range gradient {
			if miss := component.Sub(ring.AnyDim.Gradient(function, []string{"x", "p"}[i])[0]); !zero.Proved(miss) {
				return function, miss, false
			}
		}
		return function, ring.Poly{}, true
	}
	for i, coupled := range d.couplings(gradient) {
		for _, j := range coupled {
			if curl := gradient[j].Diff(d.phase[i]).Sub(gradient[i].Diff(d.phase[j])); !zero.Proved(curl) {
				return function, curl, false
			}
		}
	}
	function, isClosed = primitive.Of(gradient, d.phase)
	return function, ring.Poly{}, isClosed && !jumps(function)
}

// couplings lists, for each coordinate, the earlier ones that stand in its component, or in whose component it stands.
func (d *derivation) couplings(components []ring.Poly) [][]int {
	earlier, phase := make([][]int, len(d.phase)), placesOf(d.phase)
	for i, component := range components {
		for _, j := range phase.in(component) {
			if i != j {
				earlier[max(i, j)] = append(earlier[max(i, j)], min(i, j))
			}
		}
	}
	return list.Map(earlier, func(coupled []int) []int { return slices.Compact(slices.Sorted(slices.Values(coupled))) })
}

// byHomogeneity returns the only function that can have this gradient by x and p.
//
// A tree with n leaves p gives n terms in the gradient by p, so each term, closed to a tree again, gets the share 1/n.
// A tree with none gives one term by x for each function in it, and one with a leaf less for each leaf x: ∇f·x gives
// f″(x,·) + ∇f. So the terms with the most leaves x are closed first, and what their trees give is taken away.
func byHomogeneity(gradient []ring.Poly) (function ring.Poly) {
	x, p := ring.Symbol("x"), ring.Symbol("p")
	leaves := func(g, leaf *ring.Gen) int { return g.Count(func(head *ring.Gen) bool { return head == leaf }) }
	dotted := func(branch, leaf *ring.Gen) *ring.Gen {
		return ring.AnyDim.Dot(ring.Vector{branch.Poly()}, ring.AnyDim.Variable(leaf.Name)).Gen()
	}
	if len(gradient) > 1 {
		var sum ring.Builder
		for branch, coefficient := range byBranch(gradient[1]) {
			tree := dotted(branch, p)
			sum.Add(coefficient.Mul(tree.Poly()).Over(leaves(tree, p)))
		}
		function = sum.Poly()
	}
	rest, most := gradient[0].Sub(ring.AnyDim.Gradient(function, "x")[0]), 0
	for branch := range byBranch(rest) {
		most = max(most, leaves(branch, x))
	}
	for count := most; count >= 0; count-- {
		var sum ring.Builder
		for branch, coefficient := range byBranch(rest) {
			switch {
			case leaves(branch, x) != count || leaves(branch, p) > 0:
			case branch.Head.Kind == ring.KindJet:
				functions := branch.Count(func(head *ring.Gen) bool { return head.Kind == ring.KindJet })
				sum.Add(coefficient.Mul(branch.Closed().Poly()).Over(functions))
			default:
				sum.Add(coefficient.Mul(dotted(branch, x).Poly()).Over(count + 1))
			}
		}
		part := sum.Poly()
		function, rest = function.Add(part), rest.Sub(ring.AnyDim.Gradient(part, "x")[0])
	}
	return function
}

// byBranch returns what multiplies each branch of a vector.
func byBranch(vector ring.Poly) map[*ring.Gen]ring.Poly {
	coefficients := map[*ring.Gen]ring.Poly{}
	for m, coefficient := range vector.Collect(func(g *ring.Gen) bool { return g.Kind == ring.KindBranch }) {
		coefficients[m.At(0).ID.Gen()] = coefficient
	}
	return coefficients
}

// isProved reports whether the Jacobian J of the step itself has JᵀΩJ = c·Ω with c free of the state.
// It treats each function value as free, which is enough for a proof.
func (d *derivation) isProved() (proved bool) {
	if d.isVector && !hasOneGradient(d.program) || d.slaved != nil {
		return false
	}
	_ = fault.Try(func() { // what outgrows a limit is not proved
		current, versions := map[*ring.Gen]ring.Poly{}, make([]map[*ring.Gen]ring.Poly, len(d.program.Statements))
		var moving []*ring.Gen
		for n, s := range d.program.Statements {
			versions[n] = s.Read(current)
			for _, target := range s.Targets {
				moving = append(moving, ring.Symbol(fmt.Sprint("#", n, target.Name)))
				current[target] = moving[len(moving)-1].Poly()
			}
			if s.IsImplicit {
				versions[n] = s.Read(current)
			}
		}
		inPhaseSpace := *d.program
		inPhaseSpace.State = d.phase
		atStatement := func(n int, entry ring.Poly) ring.Poly { return entry.Substitute(versions[n]) }
		factor, isMultiple := factorOfForm(inPhaseSpace.Tangent(atStatement, d.program.Budget()))
		isConstant := placesOf(slices.Concat(moving, d.phase)).in(factor) == nil
		proved = isMultiple && (zero.Proved(factor.Sub(ring.Int(1))) || isConstant && d.hasRate())
	})
	return proved
}

// factorOfForm returns the c of JᵀΩJ = c·Ω, if there is one. The left side is Σ dXᵢ ∧ dPᵢ of the new state.
func factorOfForm(jacobian []update.Row) (factor ring.Poly, isMultiple bool) {
	n := len(jacobian) / 2
	pulled := map[[2]int]ring.Poly{} // above the diagonal
	for i := range n {
		for j, dx := range jacobian[i] {
			for k, dp := range jacobian[n+i] {
				if j < k {
					pulled[[2]int{j, k}] = pulled[[2]int{j, k}].Add(dx.Mul(dp))
				} else if k < j {
					pulled[[2]int{k, j}] = pulled[[2]int{k, j}].Sub(dx.Mul(dp))
				}
			}
		}
	}
	factor = pulled[[2]int{0, n}]
	for i := range n {
		pulled[[2]int{i, n + i}] = pulled[[2]int{i, n + i}].Sub(factor)
	}
	for _, miss := range pulled {
		if !zero.Proved(miss) {
			return factor, false
		}
	}
	return factor, true
}

// hasOneGradient reports whether a rule takes its gradient at one point. Every block of its Jacobian is then a function
// of one symmetric matrix, so that what holds for a scalar holds in every dimension.
func hasOneGradient(p *update.Program) bool {
	count := 0
	for _, s := range p.Statements {
		for _, g := range ring.AllGens(s.Values...) {
			if g.Kind == ring.KindJet {
				count++
			}
		}
	}
	return count <= 1
}

// hasRate keeps a rule whose damping starts beyond the order derived from being proved symplectic.
func (d *derivation) hasRate() bool {
	return slices.ContainsFunc(d.field, func(velocities []ring.Poly) bool { return !d.rateOf(velocities).IsZero() })
}
