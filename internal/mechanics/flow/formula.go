package flow

import (
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Formulas returns the value of each coordinate after one step, or nil if a flow has no formula.
func Formulas(system *bracket.System, s scheme.Scheme) map[*ring.Gen]ring.Poly {
	m := recognised(system, s, nil)
	values := map[*ring.Gen]ring.Poly{}
	for _, g := range m.Coordinates() {
		values[g] = g.Poly()
	}
	for _, stage := range m.Stages {
		i := m.Index(stage)
		form := m.forms[i]
		if form == nil || form.hasKernel() {
			return nil
		}
		if form.isKick || form.isDrift {
			form = newForm(form.name).drift(contact.NewField(m.Space.Dim, m.Terms[i]), m.Coordinates()...)
		}
		duration := map[*ring.Gen]ring.Poly{tau: bridge.Poly(stage.Weight).Mul(contact.Step.Poly())}
		moved := map[*ring.Gen]ring.Poly{}
		for g, formula := range form.moves {
			formula = formula.Substitute(map[*ring.Gen]ring.Poly{sigma: form.sigma}).Substitute(duration)
			moved[g] = ring.Ungrouped(formula, nil).Substitute(values)
		}
		for g, value := range moved {
			values[g] = value
		}
	}
	return values
}
