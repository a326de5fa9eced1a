package verify

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/rule"
)

// RuleDefaults returns a test problem for whatever a rule leaves unset, as Defaults does for a system.
func RuleDefaults(r *rule.Rule) (settings []string, err error) {
	defer ring.Begin().End(&err)
	p := update.Open(r).Exact
	for _, g := range p.Unknowns() {
		name := p.Names.Outer(g.Name)
		if g.Kind == ring.KindSymbol {
			plain := fmt.Sprintf("0.%d", 7-len(settings)%5) // from 0.7 down to 0.3, so that neighbours differ
			settings = append(settings, name+"="+cmp.Or(customaryValues[name], plain))
			continue
		}
		args := ring.Dim(len(g.Args)).Variable("x")
		asItIs := func(name string) string { return name }
		settings = append(settings, defaultFunction(ring.Jet(name, args, nil), false, asItIs))
	}
	return settings, nil
}

// RunRule executes a rule at many step sizes, and checks its order and that it follows its modified equation.
// The rule must have nothing left unset. The start holds the coordinates that stay,
// and the slaved variables start on their manifold.
func RunRule(ctx context.Context, r *rule.Rule, opts Options) (_ *Report, err error) {
	defer ring.Begin().End(&err)
	opts.check()
	if opts.Claim != nil || opts.Shear != nil {
		fault.Raisef("a rule is verified with no claim and no shear")
	}
	if r.Dim() == 0 {
		r = fault.Must(r.With(1))
	}
	series, expected := predictRule(ctx, r, opts.Cut)
	x := ruleSeries{update.Open(r), series}
	report := &Report{Cut: expected.cut, Start: plainStart(len(series.Coordinates), false)}
	if opts.Start != nil {
		report.Start = x.keptOf(r, opts.Start.X)
	}
	e := &experiment{ctx: ctx, stepper: x.stepper(), stages: len(x.definition.Typed.Statements)}
	e.start, e.shadowField = flow.Convert(flow.State[float64](report.Start), dd.Of), x.compile(series.Field, report.Cut)
	if err := e.followTruth(x.compile(series.Field, 0), opts.Time); err != nil {
		return nil, fmt.Errorf("the limit of the rule from this start: %w", err)
	}
	if expected.uncertainty > 0 {
		e.measureResidue(&expected, x.compile(series.Field, expected.global.order-1))
	}
	l := e.newLadder(opts.Step)
	l.expectation = expected
	report.Time, report.ReferenceError, report.Checks = e.time.Hi, e.truth.error, l.run(ctx, opts.ExpectOrder)
	return report, nil
}

// predictRule derives the modified equation until it shows the first correction, and the first term beyond the cut.
func predictRule(ctx context.Context, r *rule.Rule, cut *int) (series *rule.Series, x expectation) {
	// A symmetric rule has only every second power, so two are searched at a time.
	const stride, furthest = 2, 8
	if cut != nil {
		x.cut = *cut
	}
	depth := max(x.cut+1, stride)
	depth = min(depth, limit.Order)
	for {
		series = fault.Must(rule.Derive(ctx, r, depth))
		order, found := series.FirstCorrection()
		if cut == nil {
			x.cut = order
		}
		x.global, x.shadow = claim{max(order, 1), !found, !found}, termFrom(series, max(x.cut+1, order))
		beyond := max(x.cut, order) + stride
		needed := min(beyond, limit.Order)
		if !found && depth < furthest {
			needed = depth + stride
		}
		if found && !x.shadow.exact || depth >= needed {
			// The rule's own h⁰ is its truth, so rounding shows from h¹ on.
			x.uncertainty, x.lowestResidue = series.Tolerance(), 1
			return series, x
		}
		depth = needed
	}
}

// termFrom claims the lowest power, from this one on, whose term is more than rounding.
func termFrom(series *rule.Series, power int) claim {
	isReal := func(e algebra.Expr) bool { return zero.Size(bridge.Poly(e)) > series.Tolerance() }
	for k := power; k < len(series.Field); k++ {
		if slices.ContainsFunc(series.Field[k], isReal) {
			return claim{order: k}
		}
	}
	return claim{power, true, true}
}

// ruleSeries is a rule with its modified equation.
type ruleSeries struct {
	definition update.Definition
	series     *rule.Series
}

// keptOf takes the coordinates that stay from a start, which may hold the whole state.
func (x ruleSeries) keptOf(r *rule.Rule, start []float64) (z numeric.State) {
	if len(start) == len(x.series.Coordinates) {
		return numeric.State{X: start}
	}
	if len(start) != len(r.State()) {
		fault.Raisef("the start has %d numbers, and the coordinates are %s",
			len(start), strings.Join(x.series.Coordinates, ", "))
	}
	for _, name := range x.series.Coordinates {
		z.X = append(z.X, start[slices.Index(r.State(), name)])
	}
	return z
}

// compile sums a series through a power, for each of its members.
// It has the inputs and, with two outputs more, the shape of a field.
func (x ruleSeries) compile(series [][]algebra.Expr, cut int) *program.Program {
	inputs := list.Map(x.series.Coordinates, func(name string) *ring.Gen {
		return ring.Symbol(x.definition.Exact.Names.Inner(name))
	})
	sums := make([]ring.Poly, len(series[0])+2)
	for k, members := range series[:cut+1] {
		for i, e := range members {
			sums[i] = sums[i].Add(bridge.Poly(e).Mul(contact.Step.Poly().Pow(k)))
		}
	}
	return program.NewBuilder(append(inputs, ring.Symbol("#s"), contact.Step)).Compile(sums...)
}

// stepper executes the rule on the coordinates that stay. The slaved variables start on their manifold.
func (x ruleSeries) stepper() func(dd.Number, int) advance {
	p, manifold := x.definition.Typed, x.compile(x.series.Manifold, len(x.series.Manifold)-1)
	state := list.Map(p.State, func(g *ring.Gen) string { return p.Names.Outer(g.Name) })
	placeOf := func(name string) int { return slices.Index(state, name) }
	kept, slaved := list.Map(x.series.Coordinates, placeOf), list.Map(x.series.Slaved, placeOf)
	wholeState := func(z *flow.State[dd.Number], h dd.Number) []dd.Number {
		whole, onManifold := make([]dd.Number, len(state)), program.NewMachine(program.Extended{}, manifold)
		onManifold.Values[z.Store(onManifold.Values)] = h
		onManifold.Run()
		for i, place := range kept {
			whole[place] = z.X[i]
		}
		for i, place := range slaved {
			whole[place] = onManifold.Output(i)
		}
		return whole
	}
	return func(h dd.Number, _ int) advance {
		stepper := update.NewStepper(p, program.Extended{}, h)
		var whole []dd.Number
		return func(z *flow.State[dd.Number]) (sigma dd.Number, err error) {
			if whole == nil {
				whole = wholeState(z, h)
			}
			err = stepper.Step(whole)
			for i, place := range kept {
				z.X[i] = whole[place]
			}
			return sigma, err
		}
	}
}
