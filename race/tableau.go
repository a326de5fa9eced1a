package race

import (
	"context"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/rule"
)

// whyNotImplicit ends the refusal of an implicit method.
const whyNotImplicit = "is implicit, so its work depends on how its equations are solved, and is no number of forces"

// OfTableau returns an explicit Runge–Kutta method on the sum of the terms. Each stage that it uses costs a force.
func OfTableau(name string, t *rule.Tableau) Method {
	return Method{name, func(_ context.Context, trials *trial.System) []*contender {
		p := onGrowth(t)
		if p.IsImplicit() {
			fault.Raisef("the tableau %s %s", name, whyNotImplicit)
		}
		return []*contender{newContender(Tableau, trial.Entrant{Method: trials.Tableau(entries(name, p))}, t.Stages())}
	}}
}

// NamedTableau returns the method of one of rule.TableauNames, unless a scheme has that name too.
func NamedTableau(name string) (_ Method, ok bool) {
	name = strings.ToLower(strings.TrimSpace(name))
	if !slices.Contains(rule.TableauNames(), name) || isScheme(name) {
		return Method{}, false
	}
	t, err := rule.ParseTableau(name)
	return OfTableau(name, t), err == nil
}

// onGrowth returns the steps of a tableau on x′ = x. Each statement is then x + h Σ entry·stage.
func onGrowth(t *rule.Tableau) *update.Program {
	return update.Open(fault.Must(t.On(fault.Must(bracket.NewFields([]string{"A: x' = x"}))))).Exact
}

// entries returns the rows of A, and then b, from the program of onGrowth.
func entries(name string, p *update.Program) (rows [][]float64) {
	stages := p.Statements[:len(p.Statements)-1]
	for _, statement := range p.Statements {
		row := make([]float64, len(stages))
		for j, stage := range stages {
			var isReal bool
			row[j], isReal = rounding.Value(statement.Values[0].Diff(contact.Step).Diff(stage.Targets[0]))
			if !isReal {
				fault.Raisef("the entries of the tableau %s are not all real numbers", name)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// namedTableaux returns the explicit ones that have a name.
func namedTableaux(ctx context.Context, trials *trial.System) (field []*contender) {
	for _, name := range rule.TableauNames() {
		t := fault.Must(rule.ParseTableau(name))
		if p := onGrowth(t); !p.IsImplicit() {
			e := trial.Entrant{Method: trials.Tableau(entries(name, p)), Name: name}
			e.Order = fault.Must(t.Order(work.Quiet(ctx))).Order
			field = append(field, newContender(Tableau, e, t.Stages()))
		}
	}
	return field
}
