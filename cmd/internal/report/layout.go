package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// layout is what the reports of one kind of system have of their own.
type layout interface {
	// terms returns those that are not zero, in the order in which they are shown.
	terms(system *bracket.System) []bracket.Term
	remark(t bracket.Term) string
	// note says where a result holds.
	note(system *bracket.System) string
	// backward says what a backward step means.
	backward() string
	// runs says how verify has measured.
	runs(time float64) string
	printer(system *bracket.System) render.Printer
	// columns takes a series of elements apart into series of scalars.
	columns(system *bracket.System, series []ring.Poly) []column
	// definition writes a term with its name.
	definition(system *bracket.System, printer render.Printer, t bracket.Term) string
	// seriesKey names the series in JSON, and writeJSON writes the field that holds one element.
	seriesKey() string
	writeJSON(ctx context.Context, w io.Writer, system *bracket.System, p ring.Poly)
	// complete adds the kind's own fields to the head of a derivation in JSON.
	complete(m *Modified, head *modifiedHead)
	// companions are the series that go with H̃.
	companions(m *Modified) []companion
	// header is for the comment of an export, and functions are what code exports.
	header(system *bracket.System) []string
	functions(m *Modified) (header []string, leading []*ring.Gen, functions []codegen.Function)
}

// companion is a series beside H̃, with its names in JSON and scripts, in text, and in LaTeX.
type companion struct {
	key, heading string
	latexSeries
}

var layouts = map[string]layout{
	structure.ContactKind: contactLayout{},
	structure.FieldKind:   fieldLayout{},
	structure.PoissonKind: plainLayout{},
	structure.PauliKind:   pauliLayout{},
}

func layoutOf(system *bracket.System) layout { return layouts[splitting.KindOf(system)] }

func describe(system *bracket.System) structure.Description {
	return splitting.StructureOf(system).Description()
}

// column is a series of scalars: a whole Hamiltonian, or one component of a vector field.
type column struct {
	coordinate string // "" for a Hamiltonian
	powers     []ring.Poly
}

func columnsOf(system *bracket.System, series []ring.Poly) []column {
	return layoutOf(system).columns(system, series)
}

// spell writes an element on one line, as it would be typed.
func spell(system *bracket.System, printer render.Printer, e algebra.Expr) string {
	var equations []string
	for _, c := range columnsOf(system, []ring.Poly{bridge.Poly(e)}) {
		if c.coordinate == "" {
			return printer.String(c.powers[0])
		}
		if !c.powers[0].IsZero() {
			name := render.Printer{Notation: printer.Notation}.Name(c.coordinate)
			equations = append(equations, name+"' = "+printer.String(c.powers[0]))
		}
	}
	return cmp.Or(strings.Join(equations, "; "), "0")
}

// plainLayout is that of a function of the state, as in a Poisson system. The other layouts start from it.
type plainLayout struct{}

func (plainLayout) terms(system *bracket.System) []bracket.Term {
	isZero := func(t bracket.Term) bool { return bridge.Poly(t.Expr).IsZero() }
	return slices.DeleteFunc(splitting.Terms(system), isZero)
}

func (plainLayout) remark(bracket.Term) string       { return "" }
func (plainLayout) backward() string                 { return "" }
func (plainLayout) seriesKey() string                { return "hamiltonian" }
func (plainLayout) companions(*Modified) []companion { return nil }
func (plainLayout) header(*bracket.System) []string  { return nil }
func (plainLayout) runs(time float64) string {
	return fmt.Sprintf("for the time %g, in 30 digits", time)
}
func (plainLayout) printer(system *bracket.System) render.Printer { return printerFor(system) }

func (plainLayout) note(system *bracket.System) string {
	return describe(system).Convention + ", in the coordinates " + shortList(system.Coordinates())
}

func (plainLayout) columns(_ *bracket.System, series []ring.Poly) []column {
	return []column{{powers: series}}
}

func (plainLayout) definition(system *bracket.System, printer render.Printer, t bracket.Term) string {
	p := bridge.Poly(t.Expr)
	if system.Space().Dim > 0 {
		// A group, such as (x - y)^2, reads better as it was typed than multiplied out.
		readable := splitting.Readable(splitting.Looped(system, t.Name))
		if readable.HoldsLoop() {
			printer.Decimals = true
		}
		if readable.HoldsLoop() || slices.ContainsFunc(ring.AllGens(readable), (*ring.Gen).IsGroup) {
			p = readable
		}
	}
	return t.Name + " = " + shortSum(printer, p)
}

// shortSum shows only the start of a long sum.
func shortSum(printer render.Printer, p ring.Poly) string {
	const alwaysShown = 8
	terms := printer.Terms(p)
	var text []byte
	for i := range terms.Len() {
		if utf8.RuneCount(text) > width/2 && terms.Len() > alwaysShown {
			return fmt.Sprintf("%s + … (%d terms)", text, terms.Len())
		}
		text = terms.AppendSigned(text, i)
	}
	return cmp.Or(string(text), "0")
}

func (plainLayout) writeJSON(ctx context.Context, w io.Writer, system *bracket.System, p ring.Poly) {
	writeTermsJSON(ctx, w, "terms", in(render.Grammar, printerFor(system)).Terms(p))
}

func (plainLayout) complete(m *Modified, head *modifiedHead) {
	head.Kind, head.Coordinates = splitting.KindOf(m.System), m.System.Coordinates()
}

func (plainLayout) functions(m *Modified) ([]string, []*ring.Gen, []codegen.Function) {
	return nil, m.arguments(), []codegen.Function{m.energyFunction(), m.fieldFunction()}
}
