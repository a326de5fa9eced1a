package report

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

func traitsOf(system *bracket.System) structure.Traits { return splitting.StructureOf(system).Traits() }

// column is a series of scalars: a whole Hamiltonian, or one component of a vector field.
type column struct {
	coordinate string // "" for a Hamiltonian
	powers     []ring.Poly
}

func columnsOf(system *bracket.System, series []ring.Poly) []column {
	algebra := splitting.StructureOf(system)
	if !algebra.Traits().HasComponents {
		return []column{{powers: series}}
	}
	var columns []column
	for _, name := range system.Coordinates() {
		columns = append(columns, column{coordinate: name})
	}
	for _, p := range series {
		for i, part := range algebra.Parts(p) {
			columns[i].powers = append(columns[i].powers, part.Value)
		}
	}
	return columns
}

// spell writes an element on one line, as it would be typed.
func spell(system *bracket.System, printer render.Printer, e algebra.Expr) string {
	var equations []string
	for _, c := range columnsOf(system, []ring.Poly{bridge.Poly(e)}) {
		if c.coordinate == "" {
			return printer.String(c.powers[0])
		}
		if !c.powers[0].IsZero() {
			equations = append(equations, printer.Name(c.coordinate)+"' = "+printer.String(c.powers[0]))
		}
	}
	if equations == nil {
		return "0"
	}
	return strings.Join(equations, "; ")
}

// definition writes a term with its name, and shortens a long operator.
func definition(system *bracket.System, printer render.Printer, t bracket.Term) string {
	const mostStrings = 8
	traits, p := traitsOf(system), bridge.Poly(t.Expr)
	switch {
	case traits.HasComponents:
		return t.Name + ": " + spell(system, printer, t.Expr)
	case traits.IsOperator && p.Len() > mostStrings:
		return fmt.Sprintf("%s = %s + … (%d terms)", t.Name, printer.String(ring.FromTerms(p.Sorted()[:mostStrings/2])), p.Len())
	}
	return t.Name + " = " + printer.String(p)
}

// spaceNote says where a result holds.
func spaceNote(system *bracket.System) string {
	algebra := splitting.StructureOf(system)
	if algebra.Traits().HasAction {
		return DimensionNote(system.Space())
	}
	if algebra.Traits().IsOperator {
		return algebra.Traits().Convention
	}
	return algebra.Traits().Convention + ", in the coordinates " + strings.Join(system.Coordinates(), ", ")
}

// Element writes the value of a formula on a system of any kind.
func Element(ctx context.Context, w io.Writer, format string, system *bracket.System, e algebra.Expr) {
	printer := printerFor(system)
	switch {
	case traitsOf(system).IsFunction() || traitsOf(system).HasComponents && spell(system, printer, e) == "0" && (format != "json" || !bridge.Poly(e).IsZero()):
		Formula(w, format, printer, e)
	case format == "json":
		printf(w, "{\n  \"version\": %d,\n  \"expression\": %q,\n  ", Version, spell(system, in(render.Grammar, printer), e))
		writeElementJSON(ctx, w, system, bridge.Poly(e))
		printf(w, "\n}\n")
	case format == "latex":
		printf(w, "%s\n", strings.ReplaceAll(spell(system, in(render.LaTeX, printer), e), "; ", `,\quad `))
	default:
		printf(w, "%s\n", strings.ReplaceAll(spell(system, printer, e), "; ", "\n"))
	}
}

// writeElementJSON writes the field "components" of a vector field, or "terms" of an operator.
func writeElementJSON(ctx context.Context, w io.Writer, system *bracket.System, p ring.Poly) {
	printer := in(render.Grammar, printerFor(system))
	if pauli, ok := splitting.StructureOf(system).(*structure.Pauli); ok {
		printf(w, `"terms": [`)
		writeStringsJSON(ctx, w, pauli, printer, p)
		printf(w, "]")
		return
	}
	printf(w, `"components": {`)
	for i, c := range columnsOf(system, []ring.Poly{p}) {
		printf(w, "%s\n     %q: [", separator(i), c.coordinate)
		writeTermsJSON(ctx, w, printer.Terms(c.powers[0]))
		printf(w, "]")
	}
	printf(w, "}")
}

func writeStringsJSON(ctx context.Context, w io.Writer, pauli *structure.Pauli, printer render.Printer, p ring.Poly) {
	listing := p.Listing()
	work.Stream(ctx, w, listing.Len(), func(buf []byte, from, to int) []byte {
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
			buf = append(append(buf, pauli.Spell(t.Mono)...), `"}`...)
		}
		return buf
	})
}

// Budget is what is known of the error of a Trotter step.
type Budget struct {
	Sizes []float64 // of the powers of h; NaN where a coupling is no number
	// Constant and Power give the bound on one step, unless there is an Obstacle to it.
	Constant float64
	Power    int
	Obstacle string
	// Steps reach the Time within the Tolerance. They are 0 unless those were given.
	Time, Tolerance, Steps float64
}

func (b *Budget) write(w io.Writer) {
	printf(w, "\n")
	var sizes []string
	for k, size := range b.Sizes {
		if size > 0 {
			sizes = append(sizes, fmt.Sprintf("%s: %.6g", power(k), size))
		}
	}
	if !slices.ContainsFunc(b.Sizes, math.IsNaN) {
		field(w, "Sizes", strings.Join(sizes, ", ")+" (sums of the absolute coefficients)")
	}
	if b.Obstacle != "" {
		field(w, "Bound", "none: "+b.Obstacle)
		return
	}
	// Seven digits of a slightly larger number are never below the bound.
	field(w, "Bound", fmt.Sprintf("‖step − exp(−ihH)‖ ≤ %.7g %s", b.Constant*(1+5e-7), power(b.Power)))
	if b.Steps > 0 {
		field(w, "Steps", fmt.Sprintf("%.0f reach the time %g within %g", b.Steps, b.Time, b.Tolerance))
	}
}

type budgetJSON struct {
	Sizes    []number `json:"sizes"`
	Constant *number  `json:"constant,omitempty"`
	Power    int      `json:"power,omitempty"`
	Obstacle string   `json:"obstacle,omitempty"`
	Steps    number   `json:"steps,omitempty"`
}

func (b *Budget) json() *budgetJSON {
	if b == nil {
		return nil
	}
	document := &budgetJSON{Power: b.Power, Obstacle: b.Obstacle, Steps: number(b.Steps)}
	for _, size := range b.Sizes {
		document.Sizes = append(document.Sizes, number(size))
	}
	if b.Obstacle == "" {
		document.Constant = new(number(b.Constant))
	}
	return document
}
