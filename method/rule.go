package method

import (
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/export"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/stability"
	"github.com/bchcalc/bchcalc/verify"
)

// Rule is an update rule as a method.
type Rule struct{ Rule *rule.Rule }

func (r Rule) String() string { return strings.Join(r.Rule.Statements(), "; ") }

// Dim implements Method.
func (r Rule) Dim() int { return r.Rule.Dim() }

// With implements Method.
func (r Rule) With(dim int, settings ...string) (Method, error) {
	other, err := r.Rule.With(dim, settings...)
	return Rule{other}, err
}

// Order implements Method.
func (r Rule) Order(ctx context.Context) (Order, error) {
	accuracy, err := r.Rule.Order(ctx)
	return Order{accuracy.Order, accuracy.AtLeast}, err
}

// Preserves implements Method.
func (r Rule) Preserves(ctx context.Context) (rule.Preserved, error) {
	series, err := rule.Leading(ctx, r.Rule)
	if err != nil {
		return rule.Preserved{}, err
	}
	return r.Rule.Preserves(ctx, series)
}

// Stepper implements Method.
func (r Rule) Stepper(step float64, seed uint64) (*Stepper, error) {
	advance, err := r.Rule.Stepper(step, seed)
	if err != nil {
		return nil, err
	}
	return &Stepper{r.Rule.State(), advance}, nil
}

// Linearise implements Method.
func (r Rule) Linearise(opts stability.Options) (*stability.Linear, error) {
	return stability.OfRule(r.Rule, opts)
}

// Verify implements Method. A rule that solves another equation than it should fails without a run.
func (r Rule) Verify(ctx context.Context, opts verify.Options) (*verify.Report, error) {
	limit, err := rule.Derive(ctx, r.Rule, 0)
	if err != nil {
		return nil, err
	}
	if limit.Misses == nil {
		return verify.RunRule(ctx, r.Rule, opts)
	}
	miss := limit.Misses[0]
	reason := fmt.Sprintf("the rule solves %s' = %v, and should solve %[1]s' = %[3]v",
		miss.Coordinate, miss.Has, miss.Wanted)
	return &verify.Report{Checks: []verify.Check{{
		Name: "global-order", Quantity: verify.Order, Predicted: 0, Measured: math.NaN(), Status: verify.Fail,
		Reason: reason,
	}}}, nil
}

// Write implements Method.
func (r Rule) Write(w io.Writer, language export.Language) error {
	return export.RuleStepper(w, language, r.Rule)
}

func (r Rule) defaults() (settings, functions []string) {
	return fault.Must(verify.RuleDefaults(r.Rule)), r.Rule.Functions()
}

func (r Rule) equation(ctx context.Context, order int) (equation.Equation, func() []equation.Equation) {
	series := fault.Must(rule.Derive(ctx, r.Rule, order))
	ofField := func(field [][]algebra.Expr) equation.Equation {
		return equation.New(series.Coordinates, field, series.InEveryDimension)
	}
	rounding := func() []equation.Equation { return list.Map(fault.Must(r.Rule.Rounding(ctx, series)), ofField) }
	return ofField(series.Field), rounding
}

func (r Rule) formulas() *stepMap {
	definition := update.Open(r.Rule)
	p := definition.Exact
	if p.IsImplicit() || definition.BiasCorrection != "" { // its limit is not the step itself
		return nil
	}
	return newStepMap(p.State, p.ComposedWithin(p.Budget()), p.Names)
}
