package report

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/verify"
)

// outcome names the result of a proof. A mismatch is a refutation only if a point shows it.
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
	residual := in(render.Grammar, printer).String(bridge.Poly(mismatch.Residual))
	writeJSON(w, struct {
		Version     int      `json:"version"`
		Status      string   `json:"status"`
		Dim         *int     `json:"dim"`
		Residual    string   `json:"residual"`
		Witness     string   `json:"witness,omitempty"`
		Assumptions []string `json:"assumptions,omitempty"`
	}{Version, status, dimJSON(p.Space), residual, mismatch.Witness, p.Assumptions})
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
