package verify

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/sampled"
)

// RunSampled measures the bias of a splitting's positions at a temperature and at high friction, and compares it with
// the prediction of package sampled. The system must have a dimension and nothing left unset. In one dimension the
// stationary density is computed on a grid, and in more it is sampled from the seed.
// Of the options, it takes the positions of Start and the largest Step.
func RunSampled(
	ctx context.Context, system *bracket.System, s scheme.Scheme, temperature algebra.Expr, opts Options, seed uint64,
) (_ *Report, err error) {
	defer ring.Begin().End(&err)
	checkSamplerSize(system.Space().Dim)
	b := newBias(ctx, opts, seed, func(order *int) (*sampled.Series, error) {
		return sampled.OfScheme(ctx, system, s, sampled.Options{Temperature: temperature, Order: order})
	})
	b.sampler = schemeSampler(system, s, b.temperature)
	b.variables, _ = splitting.StructureOf(system).State()
	return b.run(), nil
}

// RunSampledRule is RunSampled for a rule with noise. The temperature may be left out.
func RunSampledRule(
	ctx context.Context, r *rule.Rule, temperature algebra.Expr, opts Options, seed uint64,
) (_ *Report, err error) {
	defer ring.Begin().End(&err)
	checkSamplerSize(r.Dim())
	b := newBias(ctx, opts, seed, func(order *int) (*sampled.Series, error) {
		return sampled.OfRule(ctx, r, sampled.Options{Temperature: temperature, Order: order})
	})
	b.sampler = ruleSampler(r, b.series)
	for _, name := range b.series.Positions {
		b.variables = append(b.variables, ring.Symbol(bridge.Names(b.series.Temperature).Inner(name)))
	}
	return b.run(), nil
}

func checkSamplerSize(dim int) {
	const mostPositions = 12
	if dim > mostPositions {
		fault.Raisef("the bias is measured for at most %d positions; it has the same formula for fewer", mostPositions)
	}
}

// bias holds a prediction beside the sampler that it is for.
type bias struct {
	ctx  context.Context
	opts Options
	seed uint64
	sampler
	variables []*ring.Gen

	derive      func(order *int) (*sampled.Series, error)
	series      *sampled.Series
	temperature float64
}

func newBias(ctx context.Context, opts Options, seed uint64, derive func(*int) (*sampled.Series, error)) *bias {
	opts.check()
	b := &bias{ctx: ctx, opts: opts, seed: seed, derive: derive, series: fault.Must(derive(nil))}
	var isNumber bool
	if b.temperature, isNumber = rounding.Value(b.formula(b.series.Temperature)); !isNumber {
		fault.Raisef("a run needs a number for the temperature %v", b.series.Temperature)
	}
	return b
}

// formula opens one of the series, at the friction at which a rule is run.
func (b *bias) formula(e algebra.Expr) ring.Poly {
	friction := ring.Symbol(bridge.Names(e).Inner(b.series.Friction.Name))
	return bridge.Poly(e).Substitute(map[*ring.Gen]ring.Poly{friction: frictionPerStep, contact.Step: ring.Int(1)})
}

// compiled returns a function of the positions that gives some formulas over the temperature.
func (b *bias) compiled(formulas ...ring.Poly) func(x []float64) []float64 {
	machine := program.NewMachine(program.Float64{}, program.NewBuilder(b.variables).Compile(formulas...))
	values := make([]float64, len(formulas))
	return func(x []float64) []float64 {
		copy(machine.Values, x)
		machine.Run()
		for i := range values {
			values[i] = machine.Output(i) / b.temperature
		}
		return values
	}
}

func (b *bias) scalar(formula ring.Poly) func(float64) float64 {
	f := b.compiled(formula)
	return func(x float64) float64 { return f([]float64{x})[0] }
}

const biasCheck = "sampled-bias"

func unmeasured(status Status, reason string) []Check {
	return []Check{{
		Name: biasCheck, Quantity: Value, Predicted: math.NaN(), Measured: math.NaN(), Status: status, Reason: reason,
	}}
}

func (b *bias) run() *Report {
	report := &Report{Start: numeric.State{X: make([]float64, len(b.variables))}}
	setApart(report.Start.X)
	if b.opts.Start != nil {
		copy(report.Start.X, b.opts.Start.X)
	}
	start := make([]float64, b.size)
	for i, place := range b.positions {
		start[place] = report.Start.X[i]
	}
	report.Cut, _ = b.series.FirstCorrection()
	report.Checks = b.checks(start)
	if factor := b.series.Factor; factor != nil && !bridge.Poly(*factor).Pow(2).Equal(ring.Int(1)) {
		limit := fmt.Sprintf("this is beside the limit, which is wrong: it has %v times the potential", *factor)
		report.Checks[0].Reason = strings.TrimPrefix(report.Checks[0].Reason+"; "+limit, "; ")
	}
	return report
}

func (b *bias) checks(start []float64) []Check {
	const strideOnGrid, strideOfSamples = 0.06, 0.16
	leading := b.formula(b.series.Potential[0])
	gradient := b.compiled(list.Map(b.variables, leading.Diff)...)
	if leading.IsZero() {
		return unmeasured(Skipped, "no force acts on the positions at high friction")
	}
	if b.series.HasKink {
		return unmeasured(Skipped, "the potential has a kink, across which the series predicts nothing")
	}
	if b.series.Stop != nil && b.series.Stop.Reason == sampled.HalfPower {
		return unmeasured(Skipped, "the first bias is a half power of h, which the series does not give")
	}
	p, ok := b.withStride(strideOnGrid, start, gradient)
	if !ok {
		return unmeasured(Inconclusive, "no step size is found at which the method runs; try another start")
	}
	// The stride grows like h for a rule of first order, and like h² with momenta.
	const smaller = 4
	finer := b.try(p.h/smaller, p.end, gradient)
	power := 1
	if p.stride/finer.stride > 2*smaller {
		power = 2
	}
	if len(b.variables) == 1 && (b.segments != nil || b.size <= 2 && b.step(p.h).noise <= mostNoiseOnGrid) {
		const cellsInMove = 10
		move := p.deviations[b.positions[0]] * math.Sqrt(p.stride) / cellsInMove
		s, isConfined := spanOf(b.scalar(leading), p.end[b.positions[0]], move)
		if !isConfined {
			return unmeasured(Skipped, "the potential neither confines nor has the period 2π, so there is no grid for it")
		}
		// A memory that the position alone fixes does not suit the grid.
		checks := b.onGrid(s, p, power, gradient)
		if checks[0].Status != Inconclusive || b.segments != nil || b.size == 1 {
			return checks
		}
	}
	p.h *= math.Pow(strideOfSamples/p.stride, 1/float64(power))
	return []Check{b.bySamples(p, strideOfSamples, power)}
}
