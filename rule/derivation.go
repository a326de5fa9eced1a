package rule

import (
	"cmp"
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// derivation holds the equation while it is found.
type derivation struct {
	ctx     context.Context
	program *update.Program
	*slaving
	phase       []*ring.Gen // the variables that stay, without the time
	isVector    bool
	coordinates []ring.Poly
	field       [][]ring.Poly // by power, then by coordinate
	manifold    []update.Powers
	shifts      []shift
	names       *value.Names // in which the results speak
	ofSplitting found        // set if the engine has derived the field
}

// derive takes a splitting to the modular engine if it may.
func derive(ctx context.Context, r *Rule, order int, useEngine bool) *Series {
	s, d := deriveField(ctx, r, order, useEngine)
	known := d.ofSplitting
	if known.structure == "" {
		known = d.examine(s)
	}
	s.Structure = known.structure
	switch {
	case known.structure == "":
	case known.structure == None, s.Splitting != nil, known.structure == Symplectic && r.tableau.isSymplectic():
		s.Proved = true
	default:
		s.Proved = d.isProved()
	}
	s.Hamiltonian = list.Map(known.hamiltonian, d.publish)
	s.Loss = list.Map(known.loss, d.publish)
	s.Rate = list.Map(known.rate, d.publish)
	if known.structure == None {
		s.Breach, s.BreachTerm = known.breach, d.publish(known.breachTerm).String()
	}
	for k := range d.field {
		coefficient := func(b update.Powers) algebra.Expr { return d.publish(b[k]) }
		s.Manifold = append(s.Manifold, list.Map(d.manifold, coefficient))
	}
	r.judgeRounding(ctx, s)
	if r.equation != nil {
		s.Misses = r.misses(ctx, s)
	}
	return s
}

// deriveField returns a series that has its coordinates and its field, and the derivation that can tell the rest.
func deriveField(ctx context.Context, r *Rule, order int, useEngine bool) (*Series, *derivation) {
	r.pin.Hold()
	if order < 0 || order > limit.Order {
		fault.Raisef("the order must be between 0 and the limit of %d, not %d", limit.Order, order)
	}
	if r.program.Noise != nil {
		fault.Raisef("a rule with noise has no modified equation; " +
			"the command modified gives the potential that it samples")
	}
	regular := withoutPoles(r.program)
	d := &derivation{ctx: ctx, shifts: shiftsOf(regular), isVector: r.dim == 0}
	d.program = regular.Map(func(p ring.Poly) ring.Poly { return shifted(p, d.shifts) })
	d.slaving = findSlaving(d.program, r.dim > 1, d.spell)
	d.phase = d.kept
	if len(d.kept) > 1 {
		d.phase = withoutTime(d.kept)
	}
	s := &Series{
		Coordinates: r.outer(d.kept), Slaved: r.outer(d.slaved), Conditions: d.conditions(d.program, d.spell),
		InEveryDimension: d.isVector, shifts: d.shifts,
	}
	d.names = d.chooseCoordinates()
	// The search for a splitting writes the step out, which takes long on a modifying field.
	if d.slaved == nil && len(d.kept) == 2 && !slices.Contains(s.Coordinates, contact.T.Name) && r.improvedTo == 0 {
		s.Splitting = findSplitting(r.program, d.isVector)
	}
	if s.Splitting != nil && useEngine {
		d.ofSplitting = d.bySplitting(s.Splitting, order)
	} else {
		d.expand(order)
	}
	for _, velocities := range d.field {
		s.Field = append(s.Field, list.Map(velocities, d.publish))
	}
	return s, d
}

// spell writes a formula in the rule's own variables, for a message.
func (d *derivation) spell(p ring.Poly) string {
	printer := d.program.Names.Printer()
	printer.Bars = true
	return printer.String(unshifted(p, d.shifts, false))
}

func (d *derivation) publish(p ring.Poly) algebra.Expr {
	if zero.Proved(p) {
		return algebra.Expr{}
	}
	return bridge.Named(d.names, unshifted(p, d.shifts, false))
}

// chooseCoordinates calls two vectors x and p, as the trees need, and returns the names in which the results speak.
func (d *derivation) chooseCoordinates() *value.Names {
	outer := map[string]string{}
	if d.hasName("s") { // the s of H̃ is another one
		outer["s"] = actionName
	}
	d.coordinates = list.Map(d.kept, (*ring.Gen).Poly)
	names := *cmp.Or(d.program.Names, &value.Names{Dim: 1})
	if d.isVector && len(d.kept) > 2 {
		fault.Raise(update.ErrNeedsComponents)
	}
	if d.isVector {
		for i, g := range d.kept {
			vector := []string{"x", "p"}[i]
			d.coordinates[i], outer[vector] = ring.AnyDim.Variable(vector)[0], names.Outer(g.Name)
		}
		names = value.Names{}
		// A chart cannot call a vector s, and a lone one must leave a name for the momentum.
		_ = fault.Try(func() {
			names.Chart = reader.NewChart([]string{outer["x"]}, []string{cmp.Or(outer["p"], "p_"+outer["x"])})
		})
	}
	inner := map[string]string{}
	for own, name := range outer {
		inner[name] = own
	}
	names.ToOuter = func(name string) string { return cmp.Or(outer[name], d.program.Names.Outer(name)) }
	names.ToInner = func(name string) string { return cmp.Or(inner[name], d.program.Names.Inner(name)) }
	return &names
}

// actionName stands for the s of a contact Hamiltonian where the rule has an s of its own.
const actionName = "s_action"

func (d *derivation) hasName(name string) bool {
	isNamed := func(g *ring.Gen) bool { return d.program.Names.Outer(g.Name) == name }
	return slices.ContainsFunc(slices.Concat(d.program.Variables(), d.program.Unknowns()), isNamed)
}

// expand finds the field and the manifold, power by power.
//
// The flow of f̃ for the time h must be the step Φ. In h^k it has f̃_(k−1) itself, plus Lie derivatives of
// the lower powers, which are known. So f̃_(k−1) is what the flow of those lacks. For x = x − h·f′ the flow of
// f̃₀ = −f′ has f′f″/2 in h², where the step has nothing, and so f̃₁ = −f′f″/2.
func (d *derivation) expand(order int) {
	start := &update.Expansion{Length: 1, Variables: d.variablesAt(1), IsVector: d.isVector}
	d.manifold = list.Map(d.rest, start.Of)
	factors := slices.Concat(slices.Concat(d.inverse...), slices.Concat(d.pull...))
	if d.isVector && slices.ContainsFunc(ring.AllGens(factors...), start.Varies) {
		fault.Raise(update.ErrNeedsComponents)
	}
	phase := work.Begin(d.ctx, "expanding", order+1)
	for k := 1; k <= order+1; k++ {
		for i := range d.manifold {
			d.manifold[i] = append(d.manifold[i], ring.Poly{})
		}
		step := &update.Expansion{Length: k + 1, Variables: d.variablesAt(k + 1), IsVector: d.isVector}
		step.Run(d.program)
		velocities, derivatives := make(ring.Vector, len(d.kept)), list.Map(d.field, d.along)
		for i, g := range d.kept {
			velocities[i] = step.Variables[g][k].Sub(d.flowed(update.Constant(d.coordinates[i], k+1), derivatives))
		}
		d.field = append(d.field, velocities)
		if d.slaved != nil && (k <= order || !d.pull.IsZero()) {
			d.correctManifold(step, k)
		}
		phase.Add(1)
	}
}

// correctManifold makes the manifold invariant in h^k: the step must take B(z) to B(Φ(z)).
func (d *derivation) correctManifold(step *update.Expansion, k int) {
	misses, derivatives := make([]ring.Poly, len(d.slaved)), list.Map(d.field, d.along)
	for i, g := range d.slaved {
		misses[i] = step.Variables[g][k].Sub(d.flowed(d.manifold[i], derivatives))
	}
	change := d.inverse.Apply(misses)
	for i := range d.manifold {
		d.manifold[i][k] = change[i]
	}
	d.field[k-1] = ring.Vector(d.field[k-1]).Add(d.pull.Apply(change))
}

func (d *derivation) variablesAt(length int) map[*ring.Gen]update.Powers {
	variables := map[*ring.Gen]update.Powers{}
	for i, g := range d.kept {
		variables[g] = update.Constant(d.coordinates[i], length)
	}
	for i, value := range d.manifold {
		variables[d.slaved[i]] = value
	}
	return variables
}

// flowed returns the last coefficient of a function after the flow of the field so far, Σ (hD)ʲ/j! applied to it.
// The derivatives are those along each power of the field.
func (d *derivation) flowed(function update.Powers, derivatives []func(ring.Poly) ring.Poly) ring.Poly {
	last := len(function) - 1
	var sum ring.Builder
	sum.Add(function[last])
	for j := 1; j <= last; j++ {
		next := make(update.Powers, len(function))
		work.Each(d.ctx, last+1-j, func(_, i int) {
			var part ring.Builder
			for n, k := last-i, 0; k < min(n, len(derivatives)); k++ {
				part.Add(derivatives[k](function[n-1-k]))
			}
			next[last-i] = part.Poly().Over(j)
		})
		function = next
		sum.Add(function[last])
	}
	return sum.Poly()
}

// along returns the Lie derivative along one power of the field.
func (d *derivation) along(velocities []ring.Poly) func(ring.Poly) ring.Poly {
	bySymbol := map[*ring.Gen]ring.Poly{}
	for i, velocity := range velocities {
		if d.isVector {
			bySymbol[ring.Symbol([]string{"x", "p"}[i])] = velocity
		} else {
			bySymbol[d.kept[i]] = velocity
		}
	}
	ofGenerator := func(g *ring.Gen) ring.Poly { return bySymbol[g] }
	if d.isVector {
		trees := &ring.TreeFlow{Velocities: bySymbol, OfScalar: func(ring.Poly) ring.Poly { return ring.Poly{} }}
		ofGenerator = func(g *ring.Gen) ring.Poly {
			if g.Kind == ring.KindSymbol {
				return ring.Poly{}
			}
			return trees.Of(g)
		}
	}
	return func(p ring.Poly) ring.Poly { return p.Along(ofGenerator) }
}
