package commands

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/rule"
)

// deriveRule gives the modified equation of a rule or, for a tableau with no system, its series of trees.
func (f *modifiedFlags) deriveRule(m method.Method) report.Result {
	f.refuseBudget()
	if tableau, ok := m.(method.Tableau); ok && tableau.System == nil {
		order := f.order
		if !f.given("order") {
			order = fault.Must(tableau.Tableau.Order(f.ctx)).Order
		}
		return report.Trees(fault.Must(tableau.Tableau.Series(f.ctx, order)))
	}
	r := ruleOf(m)
	if f.components && r.Dim() == 0 {
		r = fault.Must(r.With(1))
	}
	if !f.given("order") {
		return f.describe(r, fault.Must(rule.Leading(f.ctx, r)))
	}
	return f.describe(r, fault.Must(rule.Derive(f.ctx, r, f.order)))
}

func (a *app) describe(r *rule.Rule, series *rule.Series) report.Rule {
	result := report.Rule{Rule: r, Series: series, Preserved: fault.Must(r.Preserves(a.ctx, series))}
	a.warnOfConstantGradient(result)
	return result
}

// warnOfConstantGradient catches pasted lines that leave it to their library to compute the gradient.
func (a *app) warnOfConstantGradient(r report.Rule) {
	isVarying := func(g *ring.Gen) bool {
		return !slices.Contains(r.Rule.Parameters(), bridge.Names(r.Series.Field[0][0]).Outer(g.Name))
	}
	for _, velocity := range r.Series.Field[0] {
		if slices.ContainsFunc(bridge.Poly(velocity).Symbols(), isVarying) || len(r.Rule.Functions()) > 0 {
			return
		}
	}
	if len(r.Rule.Parameters()) > 0 {
		a.console.warn(fmt.Sprintf(
			"the rule moves at a constant velocity, since %s are read as constants; write a gradient as ∇f(%s)",
			strings.Join(r.Rule.Parameters(), ", "), r.Series.Coordinates[0]))
	}
}

func (f *orderFlags) auditRule(w io.Writer, m method.Method) {
	if f.given("tolerance", "small") {
		fault.Raisef("--tolerance and --small are for schemes")
	}
	if tableau, ok := m.(method.Tableau); ok && tableau.System == nil {
		f.auditTableau(w, tableau.Tableau)
		return
	}
	if f.expectedEmbedded > 0 {
		fault.Raisef(noEmbeddedMethod)
	}
	series := fault.Must(rule.Leading(f.ctx, ruleOf(m)))
	o := report.RuleOrder{Rule: f.describe(ruleOf(m), series), Accuracy: series.Accuracy()}
	report.Write(f.ctx, w, f.format.value, o)
	const fewestMerged = 5 // nodes in two trees that one coordinate cannot tell apart
	isScalar := len(series.Coordinates) == 1 && !series.InEveryDimension
	if isScalar && o.Order >= fewestMerged && ruleOf(m).Functions() != nil {
		f.console.warn("this order is that on one equation, and may be lower on systems; --dim 2 derives it there")
	}
	if o.AtLeast && o.Order < f.expected {
		failf("the search ends at the order %d, so it cannot confirm %d", o.Order, f.expected)
	}
	expect("the order", o.Order, f.expected)
}

func (f *orderFlags) auditTableau(w io.Writer, tableau *rule.Tableau) {
	o := report.TableauOrder{Accuracy: fault.Must(tableau.Order(f.ctx))}
	if embedded := tableau.Embedded(); embedded != nil {
		o.Embedded = new(fault.Must(embedded.Order(f.ctx)))
	} else if f.expectedEmbedded > 0 {
		fault.Raisef(noEmbeddedMethod)
	}
	report.Write(f.ctx, w, f.format.value, o)
	expect("the order", o.Order, f.expected)
	if o.Embedded != nil {
		expect("the order of the embedded method", o.Embedded.Order, f.expectedEmbedded)
	}
}

func expect(what string, order, expected int) {
	if order < expected {
		failf("%s is %d, and %d was expected", what, order, expected)
	}
}
