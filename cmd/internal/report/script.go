package report

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// script is some series as lists for a computer algebra system.
type script struct {
	rename func(string) string
	// coordinates, if set, are those whose velocities the lists hold.
	coordinates []string
	header      []string
	symbols     []*ring.Gen
	// The lists have these names, and are indexed by the power of the variable.
	names    []string
	series   [][]ring.Poly
	variable string
	// differentiated holds each opaque function with its arguments.
	differentiated []ring.Poly
}

// legend says what the lists hold, given how the language indexes the power k.
func (s script) legend(index, power string) string {
	names := slices.Clone(s.names)
	names = slices.DeleteFunc(names, func(name string) bool { return name == "sigma" })
	line := strings.Join(names, index+" and ") + index + " are the coefficients of " + power
	if len(names) == 1 {
		line = names[0] + index + " is the coefficient of " + power
	}
	if s.coordinates != nil && names[0] != "H" {
		line += " in " + strings.Join(s.coordinates, "' and ") + "'"
	}
	return line + "."
}

// slotCount is the number of dummy variables that SymPy needs for derivatives such as f'(2x), whose arguments are
// no distinct symbols.
func (s script) slotCount() (slots int) {
	for _, g := range ring.AllGens(s.differentiated...) {
		if g.Kind == ring.KindJet && !render.HasDistinctSymbols(g.Args) {
			slots = max(slots, len(g.Args))
		}
	}
	return slots
}

func (s script) symPy(ctx context.Context, w io.Writer) {
	symbols := s.symbols
	identifiers := codegen.SymPy.Identifiers(symbols, s.rename, s.names...)
	printer := render.Printer{Notation: render.SymPy, Names: identifiers}
	names, series := s.names, s.series
	parts := prepare(ctx, printer, series...)
	printf(w, "# %s\n# %s\n\n", strings.Join(s.header, "\n# "), s.legend("[k]", s.variable+"**k"))
	printf(w, "from sympy import %s\n\n", strings.Join(strings.Fields(codegen.SymPyImports), ", "))
	for _, g := range symbols {
		class := "Symbol"
		if g.Kind == ring.KindJet {
			class = "Function"
		}
		printf(w, "%s = %s(%q)\n", printer.Names[g.Name], class, s.rename(g.Name))
	}
	if slots := s.slotCount(); slots > 0 {
		printf(w, "_slot = [%s]\n", strings.Join(slices.Repeat([]string{"Dummy()"}, slots), ", "))
	}
	// A long chain of + would overflow Python's compiler, so the terms are arguments of Add.
	for i, name := range names {
		printf(w, "\n%s = [\n", name)
		for _, terms := range parts[i] {
			printf(w, "    Add(")
			work.Stream(ctx, w, terms.Len(), func(buf []byte, from, to int) []byte {
				terms := terms.InTurn()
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

func (s script) mathematica(ctx context.Context, w io.Writer) {
	symbols := s.symbols
	identifiers := codegen.Mathematica.Identifiers(symbols, s.rename, s.names...)
	printer := render.Printer{Notation: render.Mathematica, Names: identifiers}
	names, series := s.names, s.series
	parts := prepare(ctx, printer, series...)
	lines := append(s.header, s.legend("[[k + 1]]", s.variable+"^k"))
	for _, g := range symbols {
		if name := s.rename(g.Name); printer.Names[g.Name] != name {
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
