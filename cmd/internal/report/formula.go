package report

import (
	"context"
	"io"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Formula is the value of a formula. If it is an element of a System's algebra, it is shown as one.
type Formula struct {
	Value  algebra.Expr
	System *bracket.System
	// Bars writes sqrt(u^2) as |u|, which suits components.
	Bars bool
}

// isElement reports whether the value has parts of its own, as a vector field has and a function has not.
func (f Formula) isElement() bool {
	return f.System != nil && (bridge.Poly(f.Value).IsZero() || spell(f.System, render.Printer{}, f.Value) != "0")
}

func (f Formula) spelled(notation render.Notation) string {
	printer := in(notation, bridge.Names(f.Value).Printer())
	printer.Bars = f.Bars
	if f.isElement() {
		return spell(f.System, printer, f.Value)
	}
	return printer.String(bridge.Poly(f.Value))
}

// Text writes each component on a line.
func (f Formula) Text(_ context.Context, w io.Writer) {
	printf(w, "%s\n", strings.ReplaceAll(f.spelled(render.Plain), "; ", "\n"))
}

// LaTeX writes the formula for math mode.
func (f Formula) LaTeX(_ context.Context, w io.Writer) {
	printf(w, "%s\n", strings.ReplaceAll(f.spelled(render.LaTeX), "; ", `,\quad `))
}

// JSON writes the formula whole, and term by term.
func (f Formula) JSON(ctx context.Context, w io.Writer) {
	head := struct {
		Version    int    `json:"version"`
		Expression string `json:"expression"`
		assumedJSON
	}{Version, f.spelled(render.Grammar), assumedIn(f.System)}
	if f.System == nil {
		head.assumedJSON = f.assumedByItself()
	}
	openJSON(w, head)
	printf(w, ",\n  ")
	if f.isElement() {
		layoutOf(f.System).writeJSON(ctx, w, f.System, bridge.Poly(f.Value))
	} else {
		printer := in(render.Grammar, bridge.Names(f.Value).Printer())
		writeTermsJSON(ctx, w, "terms", printer.Terms(bridge.Poly(f.Value)))
	}
	printf(w, "\n}\n")
}

// assumedByItself finds the parameters and functions of a formula that has no system to list them.
func (f Formula) assumedByItself() assumedJSON {
	a := assumedIn(nil)
	for _, g := range codegen.Symbols(bridge.Poly(f.Value)) {
		if g.Kind == ring.KindJet {
			a.Functions = append(a.Functions, g.Name)
		} else if !contact.IsCoordinate(g) {
			a.Parameters = append(a.Parameters, bridge.Names(f.Value).Outer(g.Name))
		}
	}
	return a
}
