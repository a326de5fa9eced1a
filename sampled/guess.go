package sampled

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// force takes an unknown function of one position for the slope of a potential, or for its negative.
type force struct {
	name, potential string
	sign            int
}

func (f force) at(args []ring.Poly, derivatives int) ring.Poly {
	return ring.Jet(f.potential, args, []int{derivatives + 1}).Poly().Scale(ring.Integer(f.sign))
}

// withPotential returns the rule with its first power. Its one unknown function, such as force(x) or dU(x), is
// taken for a slope if need be, with the sign that makes the steps go down.
func (r reading) withPotential(dim ring.Dim) (found reading, leading *density) {
	err := fault.Try(func() { found, leading = r.atHighFriction(dim) })
	isParameter := func(g *ring.Gen) bool { return g.Kind != ring.KindJet }
	p := r.program(dim)
	functions := slices.DeleteFunc(p.Unknowns(), isParameter)
	if !errors.Is(err, errNoPotential) || len(functions) != 1 || len(functions[0].Args) != 1 {
		fault.Check(err)
		return found, leading
	}
	r.force = force{functions[0].Name, "V", 1}
	for slices.ContainsFunc(p.Unknowns(), func(g *ring.Gen) bool { return g.Name == r.force.potential }) {
		r.force.potential += "1"
	}
	found, leading = r.atHighFriction(dim)
	if own, ok := found.potential(dim); ok && isNegative(own.temperature) {
		r.force.sign = -1
		return r.atHighFriction(dim)
	}
	return found, leading
}

// atHighFriction returns the rule with its first power. If the noise reaches the positions only through momenta,
// it looks for a parameter γ that makes those fade once γh is held fixed.
func (r reading) atHighFriction(dim ring.Dim) (_ reading, leading *density) {
	solve := func() {
		c := r.in(dim)
		r.conditions(c) // it refuses a memory that does not fade
		leading = newDensity(c)
	}
	err := fault.Try(solve)
	if !errors.Is(err, errNoDiffusion) {
		fault.Check(err)
		return r, leading
	}
	bare, slow := r.without(r.definition.Settings).program(dim), len(r.in(dim).positions)
	for _, g := range slices.Concat(r.definition.Exact.Unknowns(), bare.Unknowns()) {
		for _, power := range []int{0, -1, 1} {
			r.friction = Friction{bare.Names.Outer(g.Name), power}
			isCandidate := g.Kind == ring.KindSymbol && !temperatureName().MatchString(r.friction.Name)
			if !isCandidate || !r.hasFewerPositions(dim, slow) {
				continue
			}
			if err = fault.Try(solve); err == nil && leading.leavesRateBehind() {
				err = errNoDiffusion
			} else if err == nil {
				return r, leading
			}
		}
	}
	if errors.Is(err, errNoDiffusion) && len(bare.State) > int(dim) {
		err = fmt.Errorf("%w; with momenta, the friction must be one parameter that the noise holds too, "+
			"as in sqrt(2*gamma*h*T)*xi", err)
	}
	fault.Raise(err)
	return r, nil
}

// leavesRateBehind reports whether a rule with momenta has a bias in h itself. That is the ratio of another rate to
// the friction, such as B/C in a noise √(2(C − B)h), which stays when h alone goes to 0.
// A parameter that makes the rule one of first order is a mass, and no friction.
func (d *density) leavesRateBehind() bool {
	first := d.through(d.perStep)
	return d.start == d.perStep || first.stop != "" || first.firstCorrection() > 0
}

func (r reading) hasFewerPositions(dim ring.Dim, than int) (has bool) {
	_ = fault.Try(func() { has = len(r.in(dim).positions) < than })
	return has
}

// conditions says when the memory fades, and raises an error if it does not.
func (r reading) conditions(d *chain) (conditions []string) {
	names := r.definition.Exact.Names
	for i, factor := range d.fading() {
		name := names.Outer(d.memory[i].Name)
		isState := func(g *ring.Gen) bool { return d.isMemory(g) || d.holdsPosition(g) }
		// A friction is positive, and a weak one must already damp.
		byPower := map[int]ring.Poly{-1: ring.Int(1).Over(10), 0: ring.Int(9).Over(10), 1: ring.Int(10)}
		weak := map[*ring.Gen]ring.Poly{ring.Symbol(names.Inner(r.friction.Name)): byPower[r.friction.Power]}
		number, isNumber := rounding.Value(factor.Substitute(weak))
		if slices.ContainsFunc(factor.Symbols(), isState) || isNumber && math.Abs(number) >= 1 {
			fault.Raisef("%s neither stays nor fades by a constant factor as h goes to 0, "+
				"so the sampled potential is not known", name)
		}
		condition := "|" + names.Printer().String(r.withFriction(reduced(factor), names)) + "| < 1"
		if !factor.IsNumber() && !slices.Contains(conditions, condition) {
			conditions = append(conditions, condition)
		}
	}
	return conditions
}

// withFriction writes γh for the parameter that has stood for it.
func (r reading) withFriction(p ring.Poly, names *value.Names) ring.Poly {
	friction := ring.Symbol(names.Inner(r.friction.Name))
	held := friction.Poly().Mul(contact.Step.Poly().Pow(-r.friction.Power))
	return p.Substitute(map[*ring.Gen]ring.Poly{friction: held})
}

// withLinearPartSolved rewrites an implicit y = R(y) that holds c·y even at h = 0, as a high friction makes it,
// as y = (R − c·y)/(1 − c). Repeating that gains a power of h each time.
func withLinearPartSolved(p *update.Program) *update.Program {
	solved := p.Map(func(v ring.Poly) ring.Poly { return v })
	for _, s := range solved.Statements {
		for i, target := range s.Targets {
			varies := func(g *ring.Gen) bool { return g.DependsOn(contact.Step) || g.DependsOn(target) }
			c := s.Values[i].Collect(varies)[target.Mono(1)]
			if s.IsImplicit && !slices.ContainsFunc(p.Variables(), c.DependsOn) {
				s.Values[i] = s.Values[i].Sub(c.Mul(target.Poly())).Div(ring.Int(1).Sub(c))
			}
		}
	}
	return solved
}
