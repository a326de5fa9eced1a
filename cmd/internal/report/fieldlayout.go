package report

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

type fieldLayout struct{ plainLayout }

func (fieldLayout) seriesKey() string { return "field" }

func (fieldLayout) columns(system *bracket.System, series []ring.Poly) (columns []column) {
	for _, name := range system.Coordinates() {
		columns = append(columns, column{coordinate: name})
	}
	for _, p := range series {
		for i, part := range splitting.StructureOf(system).Parts(p) {
			columns[i].powers = append(columns[i].powers, part.Value)
		}
	}
	return columns
}

func (fieldLayout) definition(system *bracket.System, printer render.Printer, t bracket.Term) string {
	const mostEquations = 12
	equations := strings.Split(spell(system, printer, t.Expr), "; ")
	if len(equations) > mostEquations {
		equations = append(equations[:mostEquations/4], fmt.Sprintf("… (%d equations)", len(equations)))
	}
	return t.Name + ": " + strings.Join(equations, "; ")
}

func (l fieldLayout) writeJSON(ctx context.Context, w io.Writer, system *bracket.System, p ring.Poly) {
	var names []string
	var components []ring.Poly
	for _, c := range l.columns(system, []ring.Poly{p}) {
		names, components = append(names, c.coordinate), append(components, c.powers[0])
	}
	writeComponentsJSON(ctx, w, in(render.Grammar, printerFor(system)), names, components)
}

func (fieldLayout) functions(m *Modified) ([]string, []*ring.Gen, []codegen.Function) {
	return nil, m.arguments(), []codegen.Function{m.fieldFunction()}
}
