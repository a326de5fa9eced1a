package report

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/magnus"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/verify"
)

// GeneralMagnus is the series of a general A(t), by powers of h.
type GeneralMagnus [][]magnus.Term

// asTrees borrows the printing of a sum of names with coefficients.
func (g GeneralMagnus) asTrees() Trees {
	return list.Map(g, func(terms []magnus.Term) []rule.TreeTerm {
		return list.Map(terms, func(t magnus.Term) rule.TreeTerm {
			return rule.TreeTerm{Tree: t.Bracket, Coefficient: t.Coefficient}
		})
	})
}

// Text writes each power as a sum.
func (g GeneralMagnus) Text(ctx context.Context, w io.Writer) {
	field(w, "Series", "Magnus's: exp(hZ) solves U' = A(t)·U from t to t + h.")
	field(w, "", "A and its derivatives are taken at the time t.")
	field(w, "", asymptotic)
	printf(w, "\nZ, through %s\n", power(len(g)-1))
	g.asTrees().writePowers(ctx, w)
}

// LaTeX writes a document with one display for each power.
func (g GeneralMagnus) LaTeX(ctx context.Context, w io.Writer) {
	printf(w, "%s%s With $Z = \\sum_k h^k Z_k$, $\\exp(hZ)$ solves $U' = A(t) U$ from $t$ to $t + h$.\n",
		latexOpening, asymptotic)
	for k, terms := range g.asTrees() {
		for i := range terms {
			terms[i].Tree = highDerivative().ReplaceAllString(terms[i].Tree, "^{$1}")
		}
		latexSum(ctx, w, fmt.Sprintf("Z_{%d}", k), signedTerms(asSum(terms, render.LaTeX)))
	}
	printf(w, "%s", latexClosing)
}

var highDerivative = pattern.New(`\^(\(\d+\))`)

// JSON writes one term for each bracket.
func (g GeneralMagnus) JSON(_ context.Context, w io.Writer) {
	printf(w, `{"version": %d, "kind": "general", "order": %d, "asymptotic": true`, Version, len(g)-1)
	writePowersJSON(w, "hamiltonian", len(g), func(k int) {
		printf(w, `"terms": [`)
		for i, t := range g[k] {
			printf(w, "%s\n      {\"coefficient\": \"%v\", \"monomial\": \"%s\"}", separator(i), t.Coefficient, t.Bracket)
		}
		printf(w, "]")
	})
	printf(w, "\n}\n")
}

// MagnusVerification is the outcome of the checks of a cut series.
type MagnusVerification struct {
	System    *bracket.System
	Frequency string
	Defaults  []string
	Report    *verify.Report
}

// Text writes the checks, and then the problem on which they ran.
func (v MagnusVerification) Text(_ context.Context, w io.Writer) {
	r := v.Report
	writeChecks(w, r.Checks)
	writeDrivenTerms(w, v.System)
	if len(v.Defaults) > 0 {
		writeDefaults(w, v.Defaults)
	}
	var values []string
	for i, name := range v.System.Coordinates() {
		values = append(values, fmt.Sprintf("%s=%g", name, flow.State[float64](r.Start).Flat()[i]))
	}
	field(w, "Start", cmp.Or(shortList(values), "a random state"))
	span := fmt.Sprintf("one step from t = %g", r.Time)
	if v.Frequency != "" {
		span = "one period from t = 0, where h is 1/" + v.Frequency
	}
	field(w, "Runs", fmt.Sprintf("%s, in 30 digits, with the series cut at %s", span, power(r.Cut)))
}

// JSON writes the checks for programs.
func (v MagnusVerification) JSON(_ context.Context, w io.Writer) {
	r := v.Report
	writeJSON(w, struct {
		Version   int         `json:"version"`
		Terms     []termJSON  `json:"terms"`
		Frequency string      `json:"frequency,omitempty"`
		Defaults  []string    `json:"defaults"`
		Start     stateJSON   `json:"start"`
		StartTime float64     `json:"start_time"`
		Order     int         `json:"order"`
		Checks    []checkJSON `json:"checks"`
	}{
		Version, termsJSON(v.System), v.Frequency, orEmpty(v.Defaults),
		stateJSON{orEmpty(r.Start.X), orEmpty(r.Start.P), r.Start.S}, r.Time, r.Cut, checksJSON(r.Checks),
	})
}

// CommutatorFreeOrder is the audit of a commutator-free scheme.
type CommutatorFreeOrder struct {
	rule.Accuracy
	Exponentials, Nodes int
}

// Text writes the order, a slip, and the conditions that fail.
func (o CommutatorFreeOrder) Text(_ context.Context, w io.Writer) {
	field(w, "Order", tableauOrderInWords(o.Accuracy))
	writeTableauSlip(w, o.Slip)
	field(w, "Scheme", fmt.Sprintf("rows: %d, of which the first acts first; nodes: %d", o.Exponentials, o.Nodes))
	if o.Tolerance > 0 {
		writeTolerance(w, o.Tolerance, "the rounding of the entries")
		writeInvisibleResidual(w, o.Residual, o.Digits)
	}
	const heading = "The words of degree %d that fail, for X(t + τ) = X0 + τ X1 + …, and their residuals"
	writeFailing(w, fmt.Sprintf(heading, o.Order+1), o.Accuracy)
}

// JSON writes the audit for programs.
func (o CommutatorFreeOrder) JSON(_ context.Context, w io.Writer) {
	writeJSON(w, struct {
		Version      int    `json:"version"`
		Kind         string `json:"kind"`
		Exponentials int    `json:"exponentials"`
		Nodes        int    `json:"nodes"`
		tableauAccuracyJSON
	}{Version, "commutator-free", o.Exponentials, o.Nodes, tableauAccuracy(o.Accuracy)})
}
