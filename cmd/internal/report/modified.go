package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/sealed"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/general"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/rule"
)

// Modified is a derivation, ready to write in any format.
type Modified struct {
	System    *bracket.System
	Scheme    scheme.Scheme
	Splitting *splitting.Splitting
	Series    *modified.Series
	Exactness modified.Exactness
	Accuracy  bch.Accuracy
	Preserved rule.Preserved
	Sigma     []algebra.Expr // nil if it was not derived
	Budget    *Budget        // for operators
	// Original is the system that the user gave, if System is its general Form.
	Original *bracket.System
	Form     *general.Form
	// Brief shortens long sums in the text, so that it fits a screen.
	Brief bool
}

func (m *Modified) coefficients(of func(int) algebra.Expr) []ring.Poly {
	polys := make([]ring.Poly, m.Series.Order()+1)
	for k := range polys {
		polys[k] = bridge.Poly(of(k))
	}
	return polys
}

func (m *Modified) hamiltonian() []ring.Poly { return m.coefficients(m.Series.Hamiltonian) }
func (m *Modified) rate() []ring.Poly        { return m.coefficients(m.Series.Rate) }

func (m *Modified) sigma() (polys []ring.Poly) {
	for _, e := range m.Sigma {
		polys = append(polys, bridge.Poly(e))
	}
	return polys
}

func (m *Modified) isRounded() bool { return weights.Uncertainty(m.Splitting.Stages) > 0 }

// IsResidue reports whether the term in h^k is there only because the weights are rounded.
func (m *Modified) IsResidue(k int) bool {
	first, ok := m.Series.FirstCorrection()
	return m.isRounded() && k > 0 && (!ok || k < first) && !bridge.Poly(m.Series.Hamiltonian(k)).IsZero()
}

// ResidueNote names the powers of h that hold only the residue of rounding, or is "".
func (m *Modified) ResidueNote() string {
	var powers []string
	for k := range m.Series.Order() + 1 {
		if m.IsResidue(k) {
			powers = append(powers, fmt.Sprint("h^", k))
		}
	}
	if powers == nil {
		return ""
	}
	const note = "the terms in %s are only the residue of rounding the weights to the digits given"
	return fmt.Sprintf(note, strings.Join(powers, ", "))
}

// inWeights picks the radicals and the parameters that only the weights hold. It is nil if there are none.
func (m *Modified) inWeights() func(*ring.Gen) bool {
	ofTerms := ring.AllGens(m.Splitting.Terms...)
	isOfTerms := func(g *ring.Gen) bool { return slices.Contains(ofTerms, g) }
	own := slices.DeleteFunc(ring.AllGens(m.Splitting.Polys()...), isOfTerms)
	if len(own) == 0 {
		return nil
	}
	return func(g *ring.Gen) bool { return g.IsAlgebraic() || slices.Contains(own, g) }
}

// nextPower is the lowest power of h that the series may have beyond its end.
func (m *Modified) nextPower() int {
	next := m.Series.Order() + 1
	if next%2 == 1 && m.Series.Symmetric() {
		next++
	}
	return next
}

// prepare sorts the polynomials of several series for printing.
func prepare(ctx context.Context, printer render.Printer, series ...[]ring.Poly) (prepared [][]*render.Terms) {
	work.Begin(ctx, "writing", 0)
	all := printer.Prepare(ctx, slices.Concat(series...)...)
	for _, polys := range series {
		prepared, all = append(prepared, all[:len(polys)]), all[len(polys):]
	}
	return prepared
}

// listed returns H̃ and its rate ready to print, if they need not become polynomials for that. Else it returns nil.
func (m *Modified) listed(ctx context.Context, printer render.Printer) (hamiltonian, rate []*render.Terms) {
	list := sealed.Open(m.Series)
	if list == nil {
		return nil, nil
	}
	work.Begin(ctx, "writing", 0)
	return list(ctx, printer)
}

// hasRate reports whether a term holds s, so that the conformal rate is worth showing.
func (m *Modified) hasRate() bool {
	return slices.ContainsFunc(m.Splitting.Terms, func(term ring.Poly) bool { return term.DependsOn(contact.S) })
}

// bracketForm returns H̃ in brackets, as polynomials in one symbol for each, and a printer that spells those.
func (m *Modified) bracketForm(ctx context.Context, printer render.Printer) (polys []ring.Poly, _ render.Printer) {
	brackets := newLabels(printer)
	for _, terms := range fault.Must(m.Series.Brackets(ctx)) {
		var sum ring.Builder
		for _, term := range terms {
			sum.Add(bridge.Poly(term.Coefficient).Mul(brackets.add(term.Bracket)))
		}
		polys = append(polys, sum.Poly())
	}
	return polys, brackets.Printer
}

// definitionsOfNames says what each name of a general formula stands for.
func definitionsOfNames(form *general.Form, original *bracket.System) (lines []string) {
	if form == nil {
		return nil
	}
	printer := printerFor(original)
	for _, n := range form.Named {
		printer.Decimals = n.Formula.HoldsLoop()
		lines = append(lines, n.Call+" = "+shortSum(printer, splitting.Readable(n.Formula)))
	}
	return lines
}

// legendOfNames adds to the definitions where the general formula holds.
func (m *Modified) legendOfNames() []string {
	if m.Form == nil {
		return nil
	}
	const legend = "This is the general formula, which holds for the system %s; --components multiplies it out."
	return append(definitionsOfNames(m.Form, m.Original), fmt.Sprintf(legend, DimensionNote(m.Original.Space())))
}

// user returns the system that the user gave.
func (m *Modified) user() *bracket.System { return cmp.Or(m.Original, m.System) }
