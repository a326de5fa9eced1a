package report

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// header describes the derivation for a comment. It is made from parsed input alone,
// so no text of the user's can end the comment.
func (m *Modified) header() []string {
	kind := describe(m.System)
	lines := []string{fmt.Sprintf("The %s through h^%d, from bchcalc.", kind.Title, m.Series.Order())}
	const longestList = 4 * width
	if list := weights.List(m.Splitting.Stages); len(list) < longestList {
		lines = append(lines, "Stages, applied left to right: "+list)
	}
	own := layoutOf(m.System)
	for _, t := range own.terms(m.System) {
		lines = append(lines, own.definition(m.System, render.Printer{Rename: m.System.Name}, t))
	}
	lines = slices.Concat(lines, m.definitionsOfNames(), own.header(m.user()))
	if note := m.ResidueNote(); note != "" {
		lines = append(lines, "Note: "+note+".")
	}
	return lines
}

// lists returns the series that a script defines, with their names.
func (m *Modified) lists() (names []string, series [][]ring.Poly) {
	for _, c := range columnsOf(m.System, m.hamiltonian()) {
		name := "H"
		if c.coordinate != "" {
			name = "field" + strconv.Itoa(len(names)+1)
		}
		names, series = append(names, name), append(series, c.powers)
	}
	for _, c := range layoutOf(m.System).companions(m) {
		names, series = append(names, c.key), append(series, c.powers)
	}
	return names, series
}

// legend says what the lists hold, given how the language indexes the power k.
func (m *Modified) legend(index, power string) string {
	names, _ := m.lists()
	names = slices.DeleteFunc(names, func(name string) bool { return name == "sigma" })
	line := strings.Join(names, index+" and ") + index + " are the coefficients of " + power
	if len(names) == 1 {
		line = names[0] + index + " is the coefficient of " + power
	}
	if names[0] != "H" {
		line += " in " + strings.Join(m.System.Coordinates(), "' and ") + "'"
	}
	return line + "."
}

// weights returns those of the stages.
func (m *Modified) weights() []ring.Poly { return m.Splitting.Polys()[len(m.Splitting.Terms):] }

// symbols lists the names that a script must declare.
func (m *Modified) symbols() []*ring.Gen {
	polys := append(m.weights(), m.Splitting.Structure.Definition()...)
	for _, g := range m.Splitting.Structure.Coordinates() {
		polys = append(polys, g.Poly())
	}
	elements := m.Splitting.Terms
	if len(polys) == len(m.Splitting.Stages) { // with no coordinates, a bracket brings symbols of its own
		elements = append(m.hamiltonian(), elements...)
	}
	for _, c := range columnsOf(m.System, elements) {
		polys = append(polys, c.powers...)
	}
	return codegen.Symbols(polys...)
}

// slotCount is the number of dummy variables that SymPy needs for derivatives such as f'(2x), whose arguments are
// no distinct symbols. Later powers of h only differentiate the functions of the first ones again.
func (m *Modified) slotCount(series []ring.Poly) (slots int) {
	const firstPowers = 3
	start := series[:min(firstPowers, len(series))]
	for _, g := range ring.AllGens(slices.Concat(m.Splitting.Terms, start)...) {
		if g.Kind == ring.KindJet && !render.HasDistinctSymbols(g.Args) {
			slots = max(slots, len(g.Args))
		}
	}
	return slots
}

// SymPy writes a script that defines the lists H and rate, indexed by the power of h.
func (m *Modified) SymPy(ctx context.Context, w io.Writer) {
	symbols := m.symbols()
	printer := render.Printer{Notation: render.SymPy, Names: codegen.SymPy.Identifiers(symbols, m.System.Name)}
	names, series := m.lists()
	parts := prepare(ctx, printer, series...)
	printf(w, "# %s\n# %s\n\n", strings.Join(m.header(), "\n# "), m.legend("[k]", "h**k"))
	printf(w, "from sympy import %s\n\n", strings.Join(strings.Fields(codegen.SymPyImports), ", "))
	for _, g := range symbols {
		class := "Symbol"
		if g.Kind == ring.KindJet {
			class = "Function"
		}
		printf(w, "%s = %s(%q)\n", printer.Names[g.Name], class, m.System.Name(g.Name))
	}
	if slots := m.slotCount(series[0]); slots > 0 {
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
	identifiers := codegen.Mathematica.Identifiers(symbols, m.System.Name)
	printer := render.Printer{Notation: render.Mathematica, Names: identifiers}
	names, series := m.lists()
	parts := prepare(ctx, printer, series...)
	lines := append(m.header(), m.legend("[[k + 1]]", "h^k"))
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
