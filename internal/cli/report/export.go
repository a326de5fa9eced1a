package report

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/cli/codegen"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// header describes the derivation for a comment. It is made from parsed input alone,
// so no text of the user's can end the comment.
func (m *Modified) header() []string {
	lines := []string{fmt.Sprintf("The modified Hamiltonian through h^%d, from bchcalc.", m.Series.Order())}
	if list := weights.List(m.Splitting.Stages); len(list) < 4*width {
		lines = append(lines, "Stages, applied left to right: "+list)
	}
	for _, t := range innermostFirst(m.System) {
		lines = append(lines, t.Name+" = "+render.Printer{Rename: m.System.Name}.String(bridge.Poly(t.Expr)))
	}
	lines = append(lines, "This format needs components: derived "+DimensionNote(m.System.Space())+"; --dim chooses another.")
	if note := m.ResidueNote(); note != "" {
		lines = append(lines, "Note: "+note+".")
	}
	return lines
}

// lists returns the series that a script defines, with their names.
func (m *Modified) lists() (names []string, series [][]ring.Poly) {
	names, series = []string{"H", "rate"}, [][]ring.Poly{m.hamiltonian(), m.rate()}
	if m.Sigma != nil {
		names, series = append(names, "sigma"), append(series, m.sigma())
	}
	return names, series
}

func (m *Modified) symbols() []*ring.Gen {
	polys := m.Splitting.Polys()
	for _, name := range m.System.Space().Coordinates() {
		polys = append(polys, ring.Var(name))
	}
	return codegen.Symbols(polys...)
}

// SymPy writes a script that defines the lists H and rate, indexed by the power of h.
func (m *Modified) SymPy(ctx context.Context, w io.Writer) {
	symbols := m.symbols()
	printer := render.Printer{Notation: render.SymPy, Names: codegen.SymPy.Identifiers(symbols, m.System.Name)}
	names, series := m.lists()
	parts := prepare(ctx, printer, series...)
	printf(w, "# %s\n# H[k] and rate[k] are the coefficients of h**k.\n\n", strings.Join(m.header(), "\n# "))
	printf(w, "from sympy import %s\n\n", strings.Join(strings.Fields(codegen.SymPyImports), ", "))
	slots := 0
	for _, g := range symbols {
		class := "Symbol"
		if g.Kind == ring.KindJet {
			class = "Function"
		}
		printf(w, "%s = %s(%q)\n", printer.Names[g.Name], class, m.System.Name(g.Name))
	}
	for _, g := range ring.AllGens(m.Splitting.Terms...) {
		if g.Kind == ring.KindJet && !render.HasDistinctSymbols(g.Args) {
			slots = max(slots, len(g.Args))
		}
	}
	if slots > 0 {
		printf(w, "_slot = [%s]\n", strings.Join(slices.Repeat([]string{"Dummy()"}, slots), ", "))
	}
	// A long chain of + would overflow Python's compiler, so the terms are arguments of Add.
	for i, name := range names {
		printf(w, "\n%s = [\n", name)
		for _, terms := range parts[i] {
			printf(w, "    Add(")
			work.Stream(ctx, w, terms.Len(), func(buf []byte, from, to int) []byte {
				for k := from; k < to; k++ {
					buf = append(terms.AppendAlone(append(buf, "\n        "...), k), ',')
				}
				return buf
			})
			if terms.Len() > 0 {
				printf(w, "\n    ")
			}
			printf(w, "),\n")
		}
		printf(w, "]\n")
	}
}

// Mathematica writes the same lists for the Wolfram Language.
func (m *Modified) Mathematica(ctx context.Context, w io.Writer) {
	symbols := m.symbols()
	printer := render.Printer{Notation: render.Mathematica, Names: codegen.Mathematica.Identifiers(symbols, m.System.Name)}
	names, series := m.lists()
	parts := prepare(ctx, printer, series...)
	lines := append(m.header(), "H[[k + 1]] and rate[[k + 1]] are the coefficients of h^k.")
	for _, g := range symbols {
		if name := m.System.Name(g.Name); printer.Names[g.Name] != name {
			lines = append(lines, printer.Names[g.Name]+" stands for "+name+".")
		}
	}
	printf(w, "(* %s *)\n", strings.Join(lines, " *)\n(* "))
	for i, name := range names {
		printf(w, "\n%s = {", name)
		for k, terms := range parts[i] {
			printf(w, "%s\n  ", separator(k))
			if terms.Len() == 0 {
				printf(w, "0")
			}
			terms.WriteWrapped(ctx, w, terms.Len(), width, "\n    ")
		}
		printf(w, "\n};\n")
	}
}

// Code writes functions for H̃, its rate and its vector field.
func (m *Modified) Code(w io.Writer, language codegen.Language) {
	var sum ring.Builder
	for k, p := range m.hamiltonian() {
		sum.Add(p.Mul(contact.Step.Poly().Pow(k)))
	}
	space, h := flow.NewSpace(m.System.Space()), sum.Poly()
	field := space.Field(h)
	velocities, rate := field[:len(field)-1], field[len(field)-1:]
	if slices.ContainsFunc(m.Splitting.Polys(), ring.Poly.IsComplex) {
		fault.Raisef("code is written for real weights; the formats sympy and mathematica take complex ones")
	}
	codegen.Write(w, language, m.header(), m.System.Name, append(space.Coordinates(), contact.Step), []codegen.Function{
		{Name: "hamiltonian", Comment: "is the modified Hamiltonian for the step h.", Outputs: []ring.Poly{h}},
		{Name: "rate", Comment: "is its derivative by s, the conformal rate.", Outputs: rate},
		{Name: "vector_field", Comment: "gives the time derivatives of " + strings.Join(Coordinates(m.System), ", ") + " along its flow.", Outputs: velocities, List: true},
	})
}
