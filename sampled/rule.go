package sampled

import (
	"context"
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
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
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
	friction   Friction
	// factor multiplies each unknown function.
	factor ring.Poly
	force  force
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
	own, leading := own.withPotential(max(1, dim))
	names, conditions := own.program(max(1, dim)).Names, own.conditions(leading.chain)
	found, isVector := own.solve(dim, opts.order())
	if dim == ring.AnyDim && !isVector {
		dim = 1
	}
	publish := own.publisher(leading, names, isVector)

	// A function with a formula no longer shows, so the rule is read again without it.
	opaque := own.without(slices.DeleteFunc(slices.Clone(own.definition.Settings), isParameter))
	potential, hasPotential := opaque.potential(max(1, dim))
	temperature, isOwn := flow.Temperature(names, opts.Temperature), false
	if temperature.IsZero() {
		temperature, isOwn = own.temperature(leading, potential, names)
	}
	if own.friction.Name != "" && temperature.DependsOn(ring.Symbol(names.Inner(own.friction.Name))) && !isOwn {
		fault.Raisef("the temperature holds the friction %s, so it has no limit for high friction", own.friction.Name)
	}
	series := found.series(temperature, publish)
	series.Dim, series.Friction, series.Conditions, series.IsOwnTemperature = int(dim), own.friction, conditions, isOwn
	series.HasKink, series.Tolerance = ring.HasKink(leading.exponent[0]), toleranceOf(own.definition.Slack)
	if own.force.name != "" {
		position := []ring.Poly{leading.positions[0].Poly()}
		series.Force = &Named{names.Outer(own.force.name), publish(own.force.at(position, 0))}
	}
	for _, g := range leading.positions {
		series.Positions = append(series.Positions, names.Outer(g.Name))
	}
	var factor ring.Poly
	if hasPotential {
		factor = snapped(over(temperature, potential.temperature), series.Tolerance)
		series.Factor = new(publish(factor))
	}
	var cure []replacement
	switch {
	case series.HasKink || isNegative(factor) || leading.diffusionVaries():
	case hasPotential && factor.Equal(ring.Int(1)):
		cure = found.cancelled(potential.functions[0], isVector, temperature)
	case hasPotential:
		cure = opaque.cure(potential, factor, dim, temperature)
	case !slices.ContainsFunc(ring.AllGens(found.powers[0]), isUnknown) && leading.isOverdamped():
		if found.firstCorrection() > 0 {
			cure = []replacement{{"", found.bias().Mul(leading.diffusion[0][0])}}
		}
	}
	series.Cure = list.Map(cure, func(c replacement) Named { return Named{names.Outer(c.function), publish(c.by)} })
	return series, nil
}

// isNegative judges a constant with each parameter at 1/2, which suits both a scale and a factor that fades.
func isNegative(constant ring.Poly) (isIt bool) {
	usual := map[*ring.Gen]ring.Poly{}
	for _, g := range constant.Symbols() {
		usual[g] = ring.Int(1).Over(2)
	}
	_ = fault.Try(func() { // at a pole it has no sign
		number, _ := rounding.Value(constant.Substitute(usual))
		isIt = number < 0
	})
	return isIt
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

func (r reading) read(dim ring.Dim) update.Definition {
	return r.definition.Without(int(dim), append(slices.Clip(r.unset), r.friction.Name)...)
}

func (r reading) program(dim ring.Dim) *update.Program { return r.scaled(r.read(dim).Exact) }

// scaled applies the friction and the factor.
func (r reading) scaled(p *update.Program) *update.Program {
	friction := ring.Symbol(p.Names.Inner(r.friction.Name))
	return withLinearPartSolved(p.Map(ring.NewRewriter(func(w *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		if g.Kind == ring.KindJet && g.Name == r.force.name {
			return r.force.at(w.Args(g), g.Order()).Mul(r.factor), true
		} else if g.Kind == ring.KindJet {
			return ring.Jet(g.Name, w.Args(g), g.Orders).Poly().Mul(r.factor), true
		}
		return g.Poly().Mul(contact.Step.Poly().Pow(r.friction.Power)), g == friction
	}).Of))
}

func (r reading) in(dim ring.Dim) *chain {
	definition := r.read(dim)
	c := ruleChain(r.ctx, r.scaled(definition.Exact))
	for _, moves := range twinMoves(definition.Slack) {
		_ = fault.Try(func() { // a twin that is another kind of chain can tell nothing
			if twin := ruleChain(r.ctx, r.scaled(definition.Moved(moves))); slices.Equal(twin.positions, c.positions) {
				c.twins = append(c.twins, twin)
			}
		})
	}
	return c
}

// publisher speaks in the rule's names. In vector notation x is its position.
func (r reading) publisher(leading *density, names *value.Names, isVector bool) func(ring.Poly) algebra.Expr {
	spoken := names
	if isVector {
		position := names.Outer(leading.positions[0].Name)
		spoken = &value.Names{ToOuter: swapped(names.Outer, "x", position), ToInner: swapped(names.Inner, position, "x")}
	}
	varies := func(g *ring.Gen) bool { return leading.holdsPosition(g) || holds('x')(g) || g == contact.Step }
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
	// A rule may be unreadable in components, as one is that has a variable x1.
	if dim == ring.AnyDim && fault.Try(func() { r.read(2) }) == nil {
		found, isVector = inEveryDimension(r.in, order, graph.inVectorNotation)
	}
	if !isVector {
		found = newDensity(r.in(max(1, dim))).solve(order)
	}
	return found, isVector
}

// isOverdamped reports whether a step is h times the drift −a·∇U plus noise, with one number a for all directions.
func (d *density) isOverdamped() bool {
	a := d.diffusion[0][0]
	isIsotropic := d.diffusion.Sub(matrix.Identity(len(d.diffusion)).Map(a.Mul)).IsZero()
	return isIsotropic && d.start == d.perStep && update.Powers(d.fading()).IsZero()
}

// replacement is what to use for a function.
type replacement struct {
	function string
	by       ring.Poly
}

// cancelled is the cure of a function that has the right factor. It may have a formula, which the cure keeps.
func (s solution) cancelled(function *ring.Gen, isVector bool, temperature ring.Poly) []replacement {
	if s.firstCorrection() == 0 {
		return nil
	}
	return []replacement{{function.Name, written(function, isVector).Sub(s.bias().Mul(temperature))}}
}

func written(function *ring.Gen, isVector bool) ring.Poly {
	if isVector {
		return unknown(function.Name)
	}
	return function.Poly()
}

// cure divides each function by the factor of Ṽ, and takes the first correction of what results from the first of them.
func (r reading) cure(own potential, factor ring.Poly, dim ring.Dim, temperature ring.Poly) (cure []replacement) {
	r.factor = over(ring.Int(1), factor)
	found, isVector := r.solve(dim, untilFirstCorrection)
	for i, g := range own.functions {
		function := written(g, isVector)
		cured := function.Mul(r.factor)
		if i == 0 {
			cured = cured.Sub(found.bias().Mul(temperature).Mul(r.factor))
		}
		if !cured.Equal(function) {
			cure = append(cure, replacement{g.Name, cured})
		}
	}
	return cure
}
