package verify

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/magnus"
	"github.com/bchcalc/bchcalc/numeric"
)

// MagnusOptions says which series is checked, and where.
type MagnusOptions struct {
	magnus.Options
	// Order is the power at which the series is cut.
	Order int
	// Run may give the Start, the largest Step, which for a period is 1/w, and ExpectOrder, which is global.
	Run Options
	// StartTime is the t of a step. A period starts at 0.
	StartTime float64
}

// RunMagnus compares the flow of a cut series with the true flow, over one step or one period, as that gets shorter.
// The system must have a dimension, and nothing but the frequency left unset: see DrivenDefaults.
func RunMagnus(ctx context.Context, system *bracket.System, opts MagnusOptions) (_ *Report, err error) {
	defer ring.Begin().End(&err)
	opts.Run.check()
	series := fault.Must(magnus.Derive(ctx, system, opts.Order, opts.Options))
	d := newDriven(ctx, series, opts)
	report := &Report{Cut: opts.Order, Start: d.given, Time: opts.StartTime}
	add := func(name string, length dd.Number, predicted claim) {
		errors := d.errors(length)
		check := errors.judge(name, predicted)
		if report.Checks == nil && opts.Run.ExpectOrder > 0 {
			check = errors.judge(name, claim{opts.Run.ExpectOrder + 1, true, predicted.exact})
		}
		check.Reason, _, _ = strings.Cut(check.Reason, "; try a") // there is no time to choose
		report.Checks = append(report.Checks, check)
	}
	period := dd.Of(1).Atan().Mul(dd.Of(8))
	switch series.Gauge {
	case magnus.VanVleck:
		const share = 0.37 // of a period, after which the errors of the two kicks do not cancel
		add("period-order", period, claim{opts.Order + 2, true, true})
		add("kick-order", period.Mul(dd.Of(share)), claim{opts.Order + 1, true, true})
	case magnus.Stroboscopic:
		add("period-order", period, orderOfCut(ctx, series, opts))
	default:
		add("step-order", dd.Of(1), orderOfCut(ctx, series, opts))
	}
	return report, nil
}

// orderOfCut is that of the error of one step, which has one power more than the first term that is left out.
func orderOfCut(ctx context.Context, series *magnus.Series, opts MagnusOptions) claim {
	const further, mostTerms = 2, 500 // that term is sought in so many powers, while they are cheap
	isLong := func(e algebra.Expr) bool { return bridge.Poly(e).Len() > mostTerms }
	power := opts.Order + 1
	for ; power <= opts.Order+further && !slices.ContainsFunc(series.Generator, isLong); power++ {
		series = fault.Must(magnus.Derive(ctx, series.System, power, opts.Options))
		if !bridge.Poly(series.Generator[power]).IsZero() {
			return claim{order: power + 1}
		}
	}
	return claim{power + 1, true, true}
}

// driven holds the fields of a time-dependent system and of its series. Their h is the step, or 1/w.
type driven struct {
	ctx                    context.Context
	truth, generator, kick *program.Program
	given                  numeric.State
	start                  []float64
	startTime, largestStep float64
}

func newDriven(ctx context.Context, series *magnus.Series, opts MagnusOptions) *driven {
	const largestStep = 0.5
	d := &driven{ctx: ctx, startTime: opts.StartTime, largestStep: cmp.Or(opts.Run.Step, largestStep)}
	definition := splitting.DefinitionOf(series.System)
	coordinates, velocities := d.motion(series.System, opts.Run.Start)
	inStep := map[*ring.Gen]ring.Poly{}
	if series.Frequency != "" {
		inStep[ring.Symbol(definition.Names.Inner(series.Frequency))], d.startTime = contact.Step.Poly().Pow(-1), 0
	}
	// The time is the last coordinate. Only the true flow moves it.
	compile := func(element ring.Poly, timeSpeed int) *program.Program {
		b := program.NewBuilder(slices.Concat(coordinates, []*ring.Gen{contact.T, ring.Symbol("#s"), contact.Step}))
		b.Rename = definition.Names.Outer
		return b.Compile(append(velocities(element.Substitute(inStep)), ring.Int(timeSpeed), ring.Poly{}, ring.Poly{})...)
	}
	cut := func(powers []algebra.Expr) (sum ring.Poly) {
		for k, e := range powers[:min(len(powers), opts.Order+1)] {
			sum = sum.Add(bridge.Poly(e).Mul(contact.Step.Poly().Pow(k)))
		}
		return sum
	}
	d.truth = compile(ring.WrittenOut(splitting.Whole(series.System)), 1)
	d.generator, d.kick = compile(cut(series.Generator), 0), compile(cut(series.Kick), 0)
	moment := dd.Of(0x1p-20)
	if miss, _ := d.errorAt(moment, moment); math.IsNaN(miss) && opts.Run.Start == nil { // particles may meet there
		setApart(d.given.X)
		copy(d.start, d.given.X)
	}
	return d
}

// motion sets the start, and returns the coordinates with the function that gives their velocities.
func (d *driven) motion(system *bracket.System, start *numeric.State) ([]*ring.Gen, func(ring.Poly) []ring.Poly) {
	own := splitting.StructureOf(system)
	if operators, ok := own.(structure.Operators); ok {
		amplitudes, velocities := schrodinger(operators)
		random := rand.New(rand.NewPCG(1, 1))
		d.start = list.Map(amplitudes, func(*ring.Gen) float64 { return random.NormFloat64() })
		return amplitudes, velocities
	}
	space := flow.NewSpace(system)
	if d.given = kinds[splitting.KindOf(system)].start(len(space.Positions), false); start != nil {
		d.given = start.Clone()
	}
	fault.Check(space.CheckStart(flow.State[float64](d.given)))
	d.start = flow.State[float64](d.given).Flat()[:len(own.Coordinates())]
	return own.Coordinates(), func(element ring.Poly) []ring.Poly {
		return list.Map(own.Coordinates(), own.Velocity(element))
	}
}

// schrodinger writes ψ′ = −iHψ in the real and the imaginary part of each amplitude.
func schrodinger(operators structure.Operators) (amplitudes []*ring.Gen, velocities func(ring.Poly) []ring.Poly) {
	sites := operators.Qubits()
	if len(sites) > limit.DrivenQubits {
		fault.Raisef("a series is checked on at most %d qubits, and these terms act on %d",
			limit.DrivenQubits, len(sites))
	}
	for i := range 2 << len(sites) {
		amplitudes = append(amplitudes, ring.Symbol(fmt.Sprint("#psi", i)))
	}
	return amplitudes, func(element ring.Poly) []ring.Poly {
		sums := make([]ring.Poly, len(amplitudes))
		for _, part := range operators.Parts(element) {
			coefficient := ring.Apply(ring.Group, part.Value)
			for from := range 1 << len(sites) {
				to, quarters := from, 3 // the phase is i to this power, and starts as −i
				for _, l := range operators.Letters(nil, part.Label) {
					bit := slices.Index(sites, l.Site)
					if l.Axis != structure.AxisX {
						quarters += 2 * (from >> bit & 1)
					}
					if l.Axis != structure.AxisZ {
						to ^= 1 << bit
					}
					if l.Axis == structure.AxisY {
						quarters++
					}
				}
				for imaginary := range 2 {
					turned := quarters + imaginary
					term := coefficient.Mul(amplitudes[2*from+imaginary].Poly()).Mul(ring.Int(1 - turned&2))
					sums[2*to+turned&1] = sums[2*to+turned&1].Add(term)
				}
			}
		}
		return sums
	}
}

// errors halves h until the error after the time length·h is far below that of the first terms.
func (d *driven) errors(length dd.Number) (c curve) {
	const mostHalvings, enoughPoints, small = 60, 6, 1e-16
	for n := range mostHalvings {
		fault.Check(d.ctx.Err())
		h := math.Ldexp(d.largestStep, -n)
		miss, floor := d.errorAt(dd.Of(h), length.Mul(dd.Of(h)))
		c.add(h, miss, floor)
		if _, isSettled := c.fit(); n >= enoughPoints && (miss <= floor || miss < small && isSettled) {
			break
		}
	}
	return c
}

// errorAt returns the relative error, which is NaN if a flow breaks down, and what rounding can cause in it.
func (d *driven) errorAt(h, duration dd.Number) (miss, floor float64) {
	// A flow of the series that needs more substeps is far from where it holds. The true one follows each harmonic.
	const mostSubsteps, mostOfTheTruth = 64, 2048
	floor = program.Extended{}.Epsilon()
	var failure error
	follow := func(z *flow.State[dd.Number], field *program.Program, duration dd.Number) {
		reference := flow.NewReference(program.Extended{}, field, h)
		reference.Context, reference.MostSubsteps = d.ctx, mostSubsteps
		if field == d.truth {
			reference.MostSubsteps = mostOfTheTruth
		}
		if failure == nil {
			_, failure = reference.Flow(z, duration)
			floor += reference.Error
		}
	}
	truth := flow.Convert(flow.State[float64]{X: append(slices.Clone(d.start), d.startTime)}, dd.Of)
	z, clock := truth.Clone(), len(d.start)
	follow(&truth, d.truth, duration)
	follow(&z, d.kick, dd.Of(-1))
	follow(&z, d.generator, duration)
	z.X[clock] = truth.X[clock]
	follow(&z, d.kick, dd.Of(1))
	if failure != nil {
		return math.NaN(), 0
	}
	size := 0.0
	for i, value := range truth.X[:clock] {
		miss, size = math.Hypot(miss, value.Sub(z.X[i]).Hi), math.Hypot(size, value.Hi)
	}
	size = cmp.Or(size, 1)
	return miss / size, noiseMargin * floor * max(1, 1/size)
}
