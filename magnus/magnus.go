package magnus

import (
	"context"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Gauge says which of the generators of a periodic system is meant. They differ by a change of coordinates.
type Gauge string

// The gauges.
const (
	// Stroboscopic is the generator of one period from t = 0. It is the default.
	Stroboscopic Gauge = "stroboscopic"
	// VanVleck is the generator that is free of the starting phase. Its kick has the mean 0.
	VanVleck Gauge = "van-vleck"
)

// Options says which series is derived. The zero value asks for that of the step from t to t + h.
type Options struct {
	// Frequency names the w of terms that are sums of sines and cosines of multiples of w·t.
	Frequency string
	Gauge     Gauge
}

// Series is a constant generator, by powers of h or of 1/w.
type Series struct {
	// System is the given one, with the time as a parameter.
	System *bracket.System
	Options
	Generator []algebra.Expr
	// Kick is set for the gauge VanVleck. The true state at the time t is that which follows the Generator,
	// moved by the flow of the Kick for a unit of time.
	Kick []algebra.Expr
}

// Derive returns the series of the sum of a system's terms through a power.
// Operators and Poisson systems hold the time only if they were read with bracket.Driven.
func Derive(ctx context.Context, system *bracket.System, order int, opts Options) (_ *Series, err error) {
	defer ring.Begin().End(&err)
	checkOrder(order)
	switch {
	case opts.Gauge != "" && opts.Gauge != Stroboscopic && opts.Gauge != VanVleck:
		fault.Raisef("unknown gauge %q; the gauges are %s and %s", opts.Gauge, Stroboscopic, VanVleck)
	case opts.Frequency == "" && opts.Gauge != "":
		fault.Raisef("a gauge is for a periodic system, and so needs a frequency")
	case opts.Frequency != "" && opts.Gauge == "":
		opts.Gauge = Stroboscopic
	}
	if !splitting.DefinitionOf(system).IsDriven {
		system = fault.Must(system.With(bracket.Driven()))
	}
	if splitting.Whole(system).DependsOn(contact.Step) {
		fault.Raisef("a term holds h, which is the step of the series; give that parameter another name")
	}
	refuseGluedTime(system.Parameters(), opts.Frequency)
	var generator, kick []ring.Poly
	if opts.Frequency == "" {
		generator = overStep(ctx, system, order)
	} else {
		d := newDrive(system, opts.Frequency)
		opts.Frequency = system.Name(d.frequency.Name)
		generator, kick = d.overPeriod(ctx, order, opts.Gauge)
	}
	publish := func(p ring.Poly) algebra.Expr {
		return bridge.Named(splitting.DefinitionOf(system).Names, withoutHiddenZeros(system, p))
	}
	return &Series{system, opts, list.Map(generator, publish), list.Map(kick, publish)}, nil
}

var symbolOfAFormula = pattern.New(`^([A-Za-z]+)(\d*|_\w|_\d+)$`)

// refuseGluedTime finds the wt of cos(wt), which would be one constant.
func refuseGluedTime(parameters []string, frequency string) {
	for _, name := range parameters {
		factor, endsInTime := strings.CutSuffix(name, "t")
		if !endsInTime || factor == "" {
			continue
		}
		isProduct := factor == frequency || slices.Contains(parameters, factor)
		if parts := symbolOfAFormula().FindStringSubmatch(factor); parts != nil {
			_, isGreek := syntax.GreekLetter(parts[1])
			isProduct = isProduct || isGreek || len(parts[1]) == 1
		}
		if isProduct {
			fault.Raisef("%s would be one constant parameter; write %s*t for a product, or rename it", name, factor)
		}
	}
}

func checkOrder(order int) {
	if order < 0 || order >= limit.Degree {
		fault.Raisef("the order must be between 0 and the limit of %d, not %d", limit.Degree-1, order)
	}
}

// withoutHiddenZeros drops the parts of an element that vanish by an identity between functions.
func withoutHiddenZeros(system *bracket.System, element ring.Poly) ring.Poly {
	var sum ring.Builder
	for _, part := range splitting.StructureOf(system).Parts(element) {
		if !zero.Proved(part.Value) {
			sum.AddProduct(ring.Term{Mono: part.Label, Coef: ring.Integer(1)}, part.Value)
		}
	}
	return sum.Poly()
}

// overStep takes A(t + τ) by powers of τ. The part of Λ with the degree n is then τⁿ times the power n − 1 of the result.
func overStep(ctx context.Context, system *bracket.System, order int) []ring.Poly {
	taylor := []ring.Poly{ring.WrittenOut(splitting.Whole(system))}
	for k := 1; k <= order; k++ {
		taylor = append(taylor, taylor[k-1].Diff(contact.T).Over(k))
	}
	r := recurrence{bracket: splitting.StructureOf(system).Bracket}
	r.integrate = func(n int, slope ring.Poly) (_, _ ring.Poly) { return slope.Over(n), ring.Poly{} }
	periodic, _ := r.solve(ctx, taylor)
	return periodic
}
