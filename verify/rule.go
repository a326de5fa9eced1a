package verify

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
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
			settings = append(settings, name+"="+cmp.Or(customaryValues[name], fmt.Sprintf("0.%d", 7-len(settings)%5)))
			continue
		}
		args := ring.Dim(len(g.Args)).Variable("x")
		settings = append(settings, defaultFunction(ring.Jet(name, args, nil), false, func(name string) string { return name }))
	}
	return settings, nil
}

// RunRule executes a rule at many step sizes, and checks its order and that it follows its modified equation. The rule must
// have nothing left unset. The start holds the coordinates that stay, and the slaved variables start on their manifold.
func RunRule(ctx context.Context, r *rule.Rule, opts Options) (_ *Report, err error) {
	defer ring.Begin().End(&err)
	if opts.Claim != nil || opts.Shear != nil || !(opts.Time >= 0 && opts.Step >= 0) {
		fault.Raisef("a rule is verified with no claim and no shear, for a time and a step that are positive")
	}
	if r.Dim() == 0 {
		r = fault.Must(r.With(1))
	}
	leading := fault.Must(rule.Leading(ctx, r))
	order, found := leading.FirstCorrection()
	global, report := claim{max(order, 1), !found, !found}, &Report{Cut: order, Start: plainStart(len(leading.Coordinates), false)}
	if opts.Cut != nil {
		report.Cut = *opts.Cut
	}
	if opts.ExpectOrder > 0 {
		global = claim{opts.ExpectOrder, true, !found}
	}
	x := &ruleExperiment{ctx: ctx, definition: update.Open(r), series: fault.Must(rule.Derive(ctx, r, max(report.Cut, order)+2))}
	shadow := claim{max(report.Cut+1, order), true, true}
	for k := len(x.series.Field) - 1; k >= max(report.Cut+1, order); k-- {
		if slices.ContainsFunc(x.series.Field[k], func(e algebra.Expr) bool { return zero.Size(bridge.Poly(e)) > x.series.Tolerance() }) {
			shadow = claim{order: k}
		}
	}
	if opts.Start != nil {
		report.Start = x.keptOf(r, opts.Start.X)
	}
	x.start = list.Map(report.Start.X, dd.Of)
	x.chooseTime(opts.Time)
	report.Time, report.Checks = x.time, x.measure(global, shadow, report.Cut, opts.Step)
	return report, nil
}

type ruleExperiment struct {
	ctx        context.Context
	definition update.Definition
	series     *rule.Series
	start      []dd.Number
	time       float64
	truth      orbit
}

// keptOf takes the coordinates that stay from a start, which may hold the whole state.
func (x *ruleExperiment) keptOf(r *rule.Rule, start []float64) (z numeric.State) {
	if len(start) == len(x.series.Coordinates) {
		return numeric.State{X: start}
	}
	if len(start) != len(r.State()) {
		fault.Raisef("the start has %d numbers, and the coordinates are %s", len(start), strings.Join(x.series.Coordinates, ", "))
	}
	for _, name := range x.series.Coordinates {
		z.X = append(z.X, start[slices.Index(r.State(), name)])
	}
	return z
}

// compile sums a series through a power, for each of its members. It has the inputs and, with two outputs more, the shape of a field.
func (x *ruleExperiment) compile(series [][]algebra.Expr, cut int) *program.Program {
	inputs := list.Map(x.series.Coordinates, func(name string) *ring.Gen { return ring.Symbol(x.definition.Exact.Names.Inner(name)) })
	sums := make([]ring.Poly, len(series[0])+2)
	for k, members := range series[:cut+1] {
		for i, e := range members {
			sums[i] = sums[i].Add(bridge.Poly(e).Mul(contact.Step.Poly().Pow(k)))
		}
	}
	return program.NewBuilder(append(inputs, ring.Symbol("#s"), contact.Step)).Compile(sums...)
}

func (x *ruleExperiment) flowOf(field *program.Program, h dd.Number) (orbit, error) {
	reference := flow.NewReference(program.Extended{}, field, h)
	reference.Context = x.ctx
	o, err := follow(flow.State[dd.Number]{X: x.start}, func(z *flow.State[dd.Number]) (dd.Number, error) {
		return reference.Flow(z, dd.Of(x.time/checkpoints))
	})
	fault.Check(x.ctx.Err())
	o.errors = reference.Errors
	return o, err
}

// chooseTime halves the default while the flow blows up.
func (x *ruleExperiment) chooseTime(given float64) {
	field := x.compile(x.series.Field, 0)
	for x.time = cmp.Or(given, 2); ; x.time /= 2 {
		var err error
		x.truth, err = x.flowOf(field, dd.Number{})
		if err == nil && (given > 0 || x.time < 1e-3 || !x.truth.nearsBlowUp()) {
			return
		}
		if given > 0 || x.time < 1e-3 {
			fault.Raise(fmt.Errorf("the limit of the rule from this start: %w", err))
		}
	}
}

// steps executes the rule, and returns the orbit of the coordinates that stay.
func (x *ruleExperiment) steps(manifold *program.Program, count int, h dd.Number) (orbit, error) {
	p, onManifold := x.definition.Typed, program.NewMachine(program.Extended{}, manifold)
	copy(onManifold.Values, append(slices.Clone(x.start), dd.Number{}, h))
	onManifold.Run()
	whole, places := make([]dd.Number, len(p.State)), make([]int, len(x.start))
	for i, g := range p.State {
		if kept := slices.Index(x.series.Coordinates, p.Names.Outer(g.Name)); kept >= 0 {
			whole[i], places[kept] = x.start[kept], i
		} else {
			whole[i] = onManifold.Output(slices.Index(x.series.Slaved, p.Names.Outer(g.Name)))
		}
	}
	stepper := update.NewStepper(p, program.Extended{}, h)
	return follow(flow.State[dd.Number]{X: x.start}, func(z *flow.State[dd.Number]) (none dd.Number, err error) {
		for n := 0; n < count/checkpoints && err == nil; n++ {
			err = stepper.Step(whole)
		}
		z.X = list.Map(places, func(place int) dd.Number { return whole[place] })
		return none, err
	})
}

func (x *ruleExperiment) measure(global, shadow claim, cut int, largestStep float64) []Check {
	const firstRungs, mostRungs = 8, 13
	field, manifold := x.compile(x.series.Field, cut), x.compile(x.series.Manifold, len(x.series.Manifold)-1)
	e := experiment{units: append(list.Map(sizes(x.truth.states), func(size float64) float64 { return cmp.Or(size, 1) }), 1)}
	var globalCurve, shadowCurve curve
	count := 2 * checkpoints
	if largestStep > 0 {
		count = checkpoints * int(min(1<<12, math.Ceil(x.time/largestStep/checkpoints)))
	}
	for rung := 1; ; rung, count = rung+1, 2*count {
		h := dd.Of(x.time).Div(dd.Of(float64(count)))
		// A breakdown at a large step leaves a gap in the curve, and the judge says if it matters.
		stepped, _ := x.steps(manifold, count, h)
		shadowed, _ := x.flowOf(field, h)
		floor := 30*(e.estimate(x.truth)+e.estimate(shadowed)) + 1e3*program.Extended{}.Epsilon()*float64(count)
		globalCurve.add(h.Hi, e.distance(stepped, x.truth), floor+50*x.series.Tolerance()*h.Hi)
		shadowCurve.add(h.Hi, e.distance(stepped, shadowed), floor+50*x.series.Tolerance()*math.Pow(h.Hi, float64(cut+1)))
		if rung < firstRungs {
			continue
		}
		checks := []Check{globalCurve.judge("global-order", global), shadowCurve.judge("shadowing-order", shadow)}
		if rung == mostRungs || count > 1<<17 || checks[0].Status == Pass && checks[1].Status == Pass {
			return checks
		}
	}
}
