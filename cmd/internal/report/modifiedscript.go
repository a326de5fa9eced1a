package report

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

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
	lines = slices.Concat(lines, definitionsOfNames(m.Form, m.Original), own.header(m.user()))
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
		names, series = append(names, c.key), append(series, c.powers())
	}
	return names, series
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

func (m *Modified) script() script {
	// Later powers of h only differentiate the functions of the first ones again.
	const firstPowers = 3
	s := script{rename: m.System.Name, coordinates: m.System.Coordinates(), variable: "h"}
	s.header, s.symbols = m.header(), m.symbols()
	s.names, s.series = m.lists()
	s.differentiated = slices.Concat(m.Splitting.Terms, s.series[0][:min(firstPowers, len(s.series[0]))])
	return s
}

// SymPy writes a script that defines the lists H and rate, indexed by the power of h.
func (m *Modified) SymPy(ctx context.Context, w io.Writer) { m.script().symPy(ctx, w) }

// Mathematica writes the same lists for the Wolfram Language.
func (m *Modified) Mathematica(ctx context.Context, w io.Writer) { m.script().mathematica(ctx, w) }
