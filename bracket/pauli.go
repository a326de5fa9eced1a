package bracket

import (
	"fmt"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// NewOperators returns the system of Pauli operators with these terms, the outermost first.
// The stage A(a) is exp(−i·a·h·A), and each term must be Hermitian for real parameters.
//
// A term is as in "A=X0 X1 + g*Z0" or `A=\sum_{j=0}^{8} Z_j Z_{j+1}`. After the = may also stand
// what Qiskit, Cirq, PennyLane or OpenFermion prints, or a table. The last letter of a label such as XIZ is qubit 0.
func NewOperators(terms []string, opts ...Option) (_ *System, err error) {
	defer ring.Begin().End(&err)
	s, o := newSystem(opts, terms, NewOperators), gather(opts)
	o.readFree(nil, false, func(r *reader.Reader) {
		r.Listed, r.Watchful, r.Grouped = true, true, false
		texts := &notation{Reader: r, wires: map[string]int{}, isDriven: o.driven}
		for _, definition := range terms {
			name, text := splitTerm(definition)
			s.addTerm(name)
			texts.add("operator "+name, fault.Place{Source: text, End: len(text)})
		}
		formulas := texts.resolved()
		e := newOperatorReader(r, nil, nil, formulas...)
		e.pauli.Width = max(e.pauli.Width, texts.width)
		s.structure = e.pauli
		if o.splitting != AsTyped {
			e.ranks = map[ring.Mono]int{}
		}
		var polys []ring.Poly
		for _, f := range formulas {
			reader.Labelled(f.Label, func() { polys = append(polys, e.hermitian(f)) })
			if polys[len(polys)-1].IsZero() && !r.IsExcused(f.Node) {
				r.Warnf("%s is 0, and contributes nothing", f.Label)
			}
		}
		for i, p := range polys {
			if p.DependsOn(contact.Step) {
				fault.Raisef("term %s: h is the step size; call a field strength g or h_x, "+
					"and write a correction as a commutator stage", s.terms[i].Name)
			}
		}
		if o.splitting != AsTyped {
			polys, s.terms = e.split(polys, o.splitting), nil
			for i := range polys {
				s.terms = append(s.terms, Term{Name: fmt.Sprint("H", i+1)})
			}
		}
		s.read = func(s *System, formula string) ring.Poly { return s.evaluateOperator(e.pauli.Sites, formula) }
		s.adoptFree(r, min(1, len(e.pauli.Sites)), polys, pauliNames(r.Chart(), polys))
	})
	return s, nil
}

// pauliNames spells the symbols of the matrices as X0, Y0 and Z0.
func pauliNames(chart reader.Chart, polys []ring.Poly) *value.Names {
	plain := chartNames(chart, 1, polys)
	names := &value.Names{Chart: chart, Dim: 1, Anticommute: true}
	names.ToOuter = func(symbol string) string {
		if letter, ok := structure.LetterNamed(symbol); ok {
			return letter.String()
		}
		return plain.Outer(symbol)
	}
	names.ToInner = func(name string) string {
		if letters := lettersIn(name); len(letters) == 1 && letters[0].Axis != 0 {
			return letters[0].Symbol().Name
		}
		return plain.Inner(name)
	}
	return names
}

func (s *System) evaluateOperator(sites []int, formula string) ring.Poly {
	r := reader.NewIn(s.chart, s.settings)
	f := r.Parse("", formula)
	e := newOperatorReader(r, sites, s.Names(), f)
	e.named["H"] = bridge.Poly(s.Hamiltonian())
	for _, t := range s.terms {
		e.named[t.Name] = bridge.Poly(t.Expr)
	}
	return e.value(f.Node)
}
