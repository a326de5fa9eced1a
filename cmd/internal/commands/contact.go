package commands

import (
	"cmp"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
)

func contactKind() kind {
	return kind{
		read:      (*problemFlags).readContact,
		evaluate:  (*problemFlags).evaluateContact,
		check:     (*problemFlags).checkContact,
		dimension: (*runFlags).contactDimension,
		start:     (*runFlags).contactStart,
		orbit:     newContactOrbit,
		choose:    (*runFlags).chooseByOrbit,
		complete:  (*modifiedFlags).addRate,
	}
}

func (p *problemFlags) readContact(s scheme.Scheme, dim int, extra []string) *bracket.System {
	terms := p.termDefinitions()
	hasDefaultDamping := p.terms == nil && !p.given("damping", "hamiltonian", "bodies")
	if hasDefaultDamping && !s.Sweeps() && slices.Equal(slices.Sorted(slices.Values(s.Terms())), []string{"K", "V"}) {
		p.console.note("the scheme has no stage D, so the default damping is left out")
		terms[0] = "D=0"
	}
	return fault.Must(p.newSystem(terms, p.systemOptions(cmp.Or(dim, p.dim), p.allSettings(extra))))
}

func (p *problemFlags) evaluateContact(formula string) report.Formula {
	value, space, err := bracket.Evaluate(formula, p.formulaOptions(formula)...)
	fault.Check(err)
	p.warnOfUnusedSettings(append(p.termDefinitions(), formula)...)
	return report.Formula{Value: value, Bars: space.Dim > 0}
}

func (p *problemFlags) checkContact(identity string) (proof report.Proof, err error) {
	assume := bracket.OnAssumption(func(condition string) { proof.Assumptions = append(proof.Assumptions, condition) })
	proof.Space, err = bracket.Check(identity, append(p.formulaOptions(identity), assume)...)
	return proof, err
}

// addRate adds the verdict on the conformal rate and, where it is short or asked for, the exponent σ.
func (f *modifiedFlags) addRate(m *report.Modified, format report.Format) {
	f.refuseBudget()
	if format.IsReport {
		m.Exactness = fault.Must(m.Series.Exactness(f.ctx))
	}
	// A text that was asked for no order is kept shorter than one that was.
	const highestOrder, highestInBrief = 4, 2
	highest := highestOrder
	if m.Brief && format.Name != "json" {
		highest = highestInBrief
	}
	isShort := m.Series.Order() <= highest
	if f.sigma || !f.given("sigma") && format.IsReport && isShort {
		m.Sigma = fault.Must(m.Series.Sigma(f.ctx))
	}
}
