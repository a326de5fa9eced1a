package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/verify"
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
	for _, g := range codegen.Symbols(bridge.Poly(f.Value)) {
		if g.Kind == ring.KindJet && f.System == nil {
			head.Functions = append(head.Functions, g.Name)
		} else if !contact.IsCoordinate(g) && f.System == nil {
			head.Parameters = append(head.Parameters, bridge.Names(f.Value).Outer(g.Name))
		}
	}
	openJSON(w, head)
	printf(w, ",\n  ")
	if f.isElement() {
		layoutOf(f.System).writeJSON(ctx, w, f.System, bridge.Poly(f.Value))
	} else {
		writeTermsJSON(ctx, w, "terms", in(render.Grammar, bridge.Names(f.Value).Printer()).Terms(bridge.Poly(f.Value)))
	}
	printf(w, "\n}\n")
}

func outcome(err error) string {
	var mismatch *algebra.Mismatch
	switch {
	case err == nil:
		return "proved"
	case errors.As(err, &mismatch) && mismatch.Witness == "":
		return "undecided"
	}
	return "false"
}

// Proof is the outcome of an identity. The Mismatch is nil if it was proved.
type Proof struct {
	Space       bracket.Space
	Mismatch    *algebra.Mismatch
	Assumptions []string
}

// parts returns what every format shows. A proof has an empty mismatch.
func (p Proof) parts() (status string, printer render.Printer, mismatch *algebra.Mismatch) {
	if p.Mismatch == nil {
		return "proved", printer, new(algebra.Mismatch)
	}
	printer = bridge.Names(p.Mismatch.Residual).Printer()
	printer.Bars = p.Space.Dim > 0
	return outcome(p.Mismatch), printer, p.Mismatch
}

// JSON writes the outcome for programs.
func (p Proof) JSON(_ context.Context, w io.Writer) {
	status, printer, mismatch := p.parts()
	writeJSON(w, struct {
		Version     int      `json:"version"`
		Status      string   `json:"status"`
		Dim         *int     `json:"dim"`
		Residual    string   `json:"residual"`
		Witness     string   `json:"witness,omitempty"`
		Assumptions []string `json:"assumptions,omitempty"`
	}{Version, status, dimJSON(p.Space), in(render.Grammar, printer).String(bridge.Poly(mismatch.Residual)), mismatch.Witness, p.Assumptions})
}

// Text writes the outcome for people.
func (p Proof) Text(_ context.Context, w io.Writer) {
	status, printer, mismatch := p.parts()
	residual, where := printer.String(bridge.Poly(mismatch.Residual)), DimensionNote(bracket.Space{Dim: p.Space.Dim})
	switch {
	case status == "proved" && p.Assumptions != nil:
		printf(w, "true: proved %s, where %s is assumed\n", where, strings.Join(p.Assumptions, " and "))
	case status == "proved":
		printf(w, "true: proved %s\n", where)
	case status == "false":
		printf(w, "false\nresidual: %v\nwhich is %s\n", residual, mismatch.Witness)
	default:
		printf(w, "undecided\nresidual: %v\nwhich vanishes at the points tried, but no proof was found\n", residual)
	}
}

// Identities are those of the paper.
type Identities []verify.Identity

// Text writes each with its outcome.
func (identities Identities) Text(_ context.Context, w io.Writer) {
	for _, id := range identities {
		field(w, outcome(id.Err), id.Name+" ("+Title(id.Source)+")")
		field(w, "", id.Statement)
		if id.Err != nil {
			field(w, "", id.Err.Error())
		} else if id.Derived != "" {
			field(w, "", "derived: "+id.Derived)
		}
	}
}

// JSON writes them for programs.
func (identities Identities) JSON(_ context.Context, w io.Writer) {
	type entry struct {
		Name      string `json:"name"`
		Source    string `json:"source"`
		Statement string `json:"statement"`
		Derived   string `json:"derived,omitempty"`
		Status    string `json:"status"`
	}
	var entries []entry
	for _, id := range identities {
		entries = append(entries, entry{id.Name, id.Source, id.Statement, id.Derived, outcome(id.Err)})
	}
	writeJSON(w, struct {
		Version    int     `json:"version"`
		Identities []entry `json:"identities"`
	}{Version, entries})
}

func orderList(orders []int) string {
	return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprint(orders), "[]"), " ", ",") + ")"
}
