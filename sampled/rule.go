package sampled

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
	"github.com/bchcalc/bchcalc/rule"
)

// reading is a rule, in a dimension of choice, with some of its settings left out.
type reading struct {
	ctx        context.Context
	definition update.Definition
	unset      []string
	// friction names the parameter that is divided by h.
	friction string
	// factor multiplies each unknown function.
	factor ring.Poly
}

// OfRule derives Ṽ for an update rule whose noise scales as √h. Its other variables, such as a stored draw, must fade.
// A rule with momenta is taken at high friction, as Series.Friction says.
func OfRule(ctx context.Context, r *rule.Rule, opts Options) (_ *Series, err error) {
	defer ring.Begin().End(&err)
	own := reading{ctx: ctx, definition: update.Open(r), factor: ring.Int(1)}
	if own.definition.Runnable().Noise == nil {
		fault.Raisef("a rule samples only if it has noise; name its standard normal numbers")
	}
	dim := ring.Dim(r.Dim())
	own, leading := own.atHighFriction(max(1, dim))
	names, conditions := own.program(max(1, dim)).Names, own.conditions(leading.chain)
	found, isVector := own.solve(dim, opts.order())
	if dim == ring.AnyDim && !isVector {
		dim = 1
	}
	publish := own.publisher(leading, names, isVector)

	// A function with a formula no longer shows, so the rule is read again without it.
	opaque := own.without(slices.DeleteFunc(slices.Clone(own.definition.Settings), isParameter))
	potential, hasPotential := opaque.potential(max(1, dim))
	temperature := flow.Temperature(names, opts.Temperature)
	if temperature.IsZero() {
		temperature = own.temperature(leading, potential, names)
	}
	series := found.series(temperature, publish)
	series.Dim, series.Friction, series.Conditions = int(dim), own.friction, conditions
	for _, g := range leading.positions {
		series.Positions = append(series.Positions, names.Outer(g.Name))
	}
	isConstant := !slices.ContainsFunc(ring.AllGens(slices.Concat(leading.diffusion...)...), leading.holdsPosition)
	bias := found.bias().Mul(temperature)
	if !hasPotential {
		if isConstant && !bias.IsZero() && !slices.ContainsFunc(ring.AllGens(found.powers[0]), isUnknown) {
			series.Cure = []Named{{"", publish(found.powers[0].Mul(temperature).Sub(bias))}}
		}
		return series, nil
	}
	factor := over(temperature, potential.temperature)
	series.Factor = new(publish(factor))
	series.Cure = opaque.cure(potential, factor, dim, temperature, publish)
	if len(potential.functions) == 1 && factor.Equal(ring.Int(1)) && !bias.IsZero() { // with its formula, if it has one
		name := names.Outer(potential.functions[0].Name)
		series.Cure = []Named{{name, publish(found.powers[0].Mul(temperature).Sub(bias))}}
	}
	return series, nil
}

func isUnknown(g *ring.Gen) bool { return g.Kind == ring.KindJet }

func isParameter(setting string) bool {
	left, _, _ := strings.Cut(setting, "=")
	return !strings.Contains(left, "(")
}

func (r reading) without(settings []string) reading {
	r.unset = slices.Concat(r.unset, list.Map(settings, reader.SetName))
	return r
}

func (r reading) program(dim ring.Dim) *update.Program {
	p := r.definition.Without(int(dim), append(slices.Clip(r.unset), r.friction)...).Exact
	friction := ring.Symbol(p.Names.Inner(r.friction))
	return p.Map(ring.NewRewriter(func(w *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		if g.Kind == ring.KindJet {
			return ring.Jet(g.Name, w.Args(g), g.Orders).Poly().Mul(r.factor), true
		}
		return g.Poly().Div(contact.Step.Poly()), g == friction
	}).Of)
}

func (r reading) in(dim ring.Dim) *chain { return ruleChain(r.ctx, r.program(dim)) }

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
	for _, g := range bare.Unknowns() {
		r.friction = bare.Names.Outer(g.Name)
		if g.Kind == ring.KindSymbol && fault.Try(solve) == nil && len(leading.positions) < slow {
			return r, leading
		}
	}
	if len(bare.State) > int(dim) {
		err = fmt.Errorf("%w; a rule with momenta needs its friction as a parameter, such as gamma", err)
	}
	fault.Raise(err)
	return r, nil
}

// conditions says when the memory fades, and raises an error if it does not.
func (r reading) conditions(d *chain) (conditions []string) {
	names := r.definition.Exact.Names
	for i, factor := range d.fading() {
		name := names.Outer(d.memory[i].Name)
		isState := func(g *ring.Gen) bool { return d.isMemory(g) || d.holdsPosition(g) }
		number, isNumber := rounding.Value(factor)
		if slices.ContainsFunc(factor.Symbols(), isState) || isNumber && math.Abs(number) >= 1 {
			fault.Raisef("%s neither stays nor fades by a constant factor as h goes to 0, "+
				"so the sampled potential is not known", name)
		}
		condition := "|" + names.Printer().String(r.withFriction(reduced(factor), names)) + "| < 1"
		if !isNumber && !slices.Contains(conditions, condition) {
			conditions = append(conditions, condition)
		}
	}
	return conditions
}

// withFriction writes γh for the parameter that has stood for it.
func (r reading) withFriction(p ring.Poly, names *value.Names) ring.Poly {
	friction := ring.Symbol(names.Inner(r.friction))
	return p.Substitute(map[*ring.Gen]ring.Poly{friction: friction.Poly().Mul(contact.Step.Poly())})
}

// publisher speaks in the rule's names. In vector notation x is its position.
func (r reading) publisher(leading *density, names *value.Names, isVector bool) func(ring.Poly) algebra.Expr {
	spoken := names
	if isVector {
		position := names.Outer(leading.positions[0].Name)
		spoken = &value.Names{ToOuter: swapped(names.Outer, "x", position), ToInner: swapped(names.Inner, position, "x")}
	}
	varies := func(g *ring.Gen) bool { return leading.holdsPosition(g) || holds('x')(g) }
	return func(p ring.Poly) algebra.Expr { return bridge.Named(spoken, r.withFriction(tidy(p, varies), names)) }
}

func swapped(translate func(string) string, from, to string) func(string) string {
	return func(name string) string {
		if name == from {
			return to
		}
		return translate(name)
	}
}

// solve uses vector notation if the rule has no dimension and the result allows it, and else at least one component.
func (r reading) solve(dim ring.Dim, order int) (found solution, isVector bool) {
	if dim == ring.AnyDim {
		if found, isVector = inEveryDimension(r.in, order, graph.inVectorNotation); isVector {
			return found, true
		}
	}
	return newDensity(r.in(max(1, dim))).solve(order), false
}

// potential is a sum of unknown functions, with the temperature at which a rule samples it.
type potential struct {
	functions   []*ring.Gen
	temperature ring.Poly
}

func (r reading) potential(dim ring.Dim) (p potential, ok bool) {
	_ = fault.Try(func() {
		d := newDensity(r.in(dim))
		functions, _ := d.functionsOf(d.exponent[0])
		sum := ring.Sum(list.Map(functions, (*ring.Gen).Poly)...)
		if p.temperature, ok = ratio(sum, d.exponent[0], d.holdsPosition); ok && functions != nil {
			p.functions = functions
		}
	})
	return p, p.functions != nil
}

// temperature is the rule's T, unless it samples its potential at more than a number times that, as at k·T.
// Without a T it is that of the potential, or else the diffusion, as in x = x + h·force + √(2hT)·ξ.
func (r reading) temperature(leading *density, own potential, names *value.Names) ring.Poly {
	const customary = "T"
	dim, symbol := ring.Dim(len(leading.positions)), ring.Symbol(names.Inner(customary))
	bare, isMeant := r.without(r.definition.Settings), false
	_ = fault.Try(func() {
		isMeant = slices.Contains(bare.program(dim).Unknowns(), symbol)
		if general, ok := bare.potential(dim); ok && isMeant {
			isMeant = over(general.temperature, symbol.Poly()).IsNumber()
		}
	})
	diffusion := leading.diffusion[0][0]
	switch {
	case isMeant:
		settings := slices.DeleteFunc(slices.Clone(r.definition.Settings), func(s string) bool { return !isParameter(s) })
		return flow.Temperature(names, fault.Must(algebra.Parse(customary, settings...)))
	case own.functions != nil:
		return own.temperature
	case slices.ContainsFunc(diffusion.Gens(), leading.holdsPosition):
		return ring.Int(1)
	}
	return diffusion
}

// cure divides each function by the factor of Ṽ, and takes the first correction of what results from the first of them.
func (r reading) cure(
	own potential, factor ring.Poly, dim ring.Dim, temperature ring.Poly, publish func(ring.Poly) algebra.Expr,
) (cure []Named) {
	if len(own.functions) == 1 && factor.Equal(ring.Int(1)) {
		return nil
	}
	r.factor = over(ring.Int(1), factor)
	found, isVector := r.solve(dim, untilFirstCorrection)
	for i, g := range own.functions {
		function := g.Poly()
		if isVector {
			function = unknown(g.Name)
		}
		cured := function.Mul(r.factor)
		if i == 0 {
			cured = cured.Sub(found.bias().Mul(temperature).Mul(r.factor))
		}
		if !cured.Equal(function) {
			cure = append(cure, Named{r.definition.Exact.Names.Outer(g.Name), publish(cured)})
		}
	}
	return cure
}
