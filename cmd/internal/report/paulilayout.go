package report

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

type pauliLayout struct{ plainLayout }

func (pauliLayout) note(system *bracket.System) string { return describe(system).Convention }
func (pauliLayout) runs(float64) string                { return "of one step, in float64" }
func (pauliLayout) printer(system *bracket.System) render.Printer {
	return in(render.Pretty, printerFor(system))
}

func (pauliLayout) header(*bracket.System) []string {
	return []string{
		"A step is exp(-ihH). X0 is a Pauli matrix on qubit 0; the factors of a term act on different qubits.",
	}
}

func (pauliLayout) writeJSON(ctx context.Context, w io.Writer, system *bracket.System, p ring.Poly) {
	pauli := splitting.StructureOf(system).(structure.Operators)
	printer, listing := in(render.Grammar, printerFor(system)), p.Listing()
	printf(w, `"terms": [`)
	work.Stream(ctx, w, listing.Len(), func(buf []byte, from, to int) []byte {
		// Many strings share one product of couplings, which is printed once.
		monomials := map[ring.Mono]string{}
		for i := from; i < to; i++ {
			t := p.Terms()[listing.Source(i)]
			scalar := pauli.Scalar(t.Mono)
			if monomials[scalar] == "" {
				monomials[scalar] = printer.String(ring.Term{Mono: scalar, Coef: ring.Integer(1)}.Poly())
			}
			buf = append(append(buf, separator(i)...), "\n      {\"coefficient\": \""...)
			buf = append(render.AppendRat(buf, t.Coef), `", "monomial": "`...)
			buf = append(append(buf, monomials[scalar]...), `", "pauli": "`...)
			buf = append(append(buf, pauli.Label(t.Mono, nil)...), `"}`...)
		}
		return buf
	})
	printf(w, "]")
}

func (pauliLayout) functions(m *Modified) (header []string, _ []*ring.Gen, _ []codegen.Function) {
	const comment = "gives the coefficient of each string that is listed above."
	f := codegen.Function{Name: "coefficients", Comment: comment, List: true}
	operators := splitting.StructureOf(m.System)
	for i, part := range operators.Parts(m.sum()) {
		label := cmp.Or(operators.Label(part.Label, nil), "identity")
		header = append(header, fmt.Sprintf("%d: %s", i, label))
		f.Outputs = append(f.Outputs, part.Value)
	}
	return header, []*ring.Gen{contact.Step}, []codegen.Function{f}
}

func (pauliLayout) definition(_ *bracket.System, printer render.Printer, t bracket.Term) string {
	return t.Name + " = " + shortSum(printer, bridge.Poly(t.Expr))
}
