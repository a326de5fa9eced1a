package report

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/verify"
)

// Formula writes one expression as text, JSON or LaTeX.
func Formula(w io.Writer, format string, printer render.Printer, e algebra.Expr) {
	grammar := in(render.Grammar, printer)
	switch format {
	case "latex":
		printf(w, "%s\n", in(render.LaTeX, printer).String(bridge.Poly(e)))
	case "json":
		type term struct {
			Coefficient string `json:"coefficient"`
			Monomial    string `json:"monomial"`
		}
		terms := []term{}
		for _, t := range e.Terms() {
			terms = append(terms, term{t.Coefficient.RatString(), grammar.String(bridge.Poly(t.Monomial))})
		}
		writeJSON(w, struct {
			Version    int    `json:"version"`
			Expression string `json:"expression"`
			Terms      []term `json:"terms"`
		}{Version, grammar.String(bridge.Poly(e)), terms})
	default:
		printf(w, "%s\n", printer.String(bridge.Poly(e)))
	}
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
	Printer     render.Printer
	Space       bracket.Space
	Mismatch    *algebra.Mismatch
	Assumptions []string
}

// Write writes it as text or JSON.
func (p Proof) Write(w io.Writer, format string) {
	printer, space, mismatch := p.Printer, p.Space, p.Mismatch
	status := "proved"
	if mismatch != nil {
		status = outcome(mismatch)
	} else {
		mismatch = new(algebra.Mismatch)
	}
	residual, witness := bridge.Poly(mismatch.Residual), renamed(mismatch.Witness, printer)
	space.Lifted = false
	switch {
	case format == "json":
		writeJSON(w, struct {
			Version     int      `json:"version"`
			Status      string   `json:"status"`
			Dim         *int     `json:"dim"`
			Residual    string   `json:"residual"`
			Witness     string   `json:"witness,omitempty"`
			Assumptions []string `json:"assumptions,omitempty"`
		}{Version, status, dimJSON(space), in(render.Grammar, printer).String(residual), witness, p.Assumptions})
	case status == "proved" && p.Assumptions != nil:
		printf(w, "true: proved %s, where %s is assumed\n", DimensionNote(space), strings.Join(p.Assumptions, " and "))
	case status == "proved":
		printf(w, "true: proved %s\n", DimensionNote(space))
	case status == "false":
		printf(w, "false\nresidual: %v\nwhich is %s\n", printer.String(residual), witness)
	default:
		printf(w, "undecided\nresidual: %v\nwhich vanishes at the points tried, but no proof was found\n", printer.String(residual))
	}
}

// Identities writes the identities of the paper.
func Identities(w io.Writer, format string, identities []verify.Identity) {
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
		if format == "json" {
			continue
		}
		field(w, outcome(id.Err), id.Name+" ("+Title(id.Source)+")")
		field(w, "", id.Statement)
		if id.Err != nil {
			field(w, "", id.Err.Error())
		} else if id.Derived != "" {
			field(w, "", "derived: "+id.Derived)
		}
	}
	if format == "json" {
		writeJSON(w, struct {
			Version    int     `json:"version"`
			Identities []entry `json:"identities"`
		}{Version, entries})
	}
}

func orderList(orders []int) string {
	return "(" + strings.ReplaceAll(strings.Trim(fmt.Sprint(orders), "[]"), " ", ",") + ")"
}
