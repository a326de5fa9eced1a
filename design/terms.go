package design

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// termAlgebra evaluates the Lyndon basis on given terms, where many of its members vanish or agree.
type termAlgebra struct {
	ctx       context.Context
	structure structure.Structure
	letters   int
	known     map[words.Word]ring.Poly
}

// newTermAlgebra takes the names of the letters. It returns nil for no system.
func newTermAlgebra(ctx context.Context, system *bracket.System, names []string) *termAlgebra {
	if system == nil {
		return nil
	}
	a := &termAlgebra{
		ctx:       ctx,
		structure: splitting.StructureOf(system),
		letters:   len(names),
		known:     map[words.Word]ring.Poly{},
	}
	for _, t := range system.Terms() {
		if l := slices.Index(names, t.Name); l >= 0 {
			a.known[letter(l)] = contact.AtZeroStep(bridge.Poly(t.Expr))
		}
	}
	return a
}

// functionals are independent linear forms in the coordinates of one degree.
type functionals [][]ring.Rat

// conditions returns what must vanish for a Lie element of this degree to vanish on the
// terms or, with ofRate, to be free of s.
func (a *termAlgebra) conditions(degree int, ofRate bool) (rows functionals) {
	list := words.Lyndon(a.letters, degree)
	coordinates, general := map[*ring.Gen]int{}, new(ring.Builder)
	for i, w := range list {
		fault.Check(a.ctx.Err())
		value := bracketed(w, a.known, a.structure.Bracket)
		if ofRate {
			value = value.Diff(contact.S)
		}
		symbol := ring.Symbol(fmt.Sprintf("#c%d", i))
		coordinates[symbol] = i
		general.Add(value.Mul(symbol.Poly()))
	}
	// Each monomial in the terms gives one form. They are taken in a fixed order, so that every run has the same rows.
	forms := general.Poly().Collect(func(g *ring.Gen) bool { return !strings.HasPrefix(g.Name, "#c") })
	var monomials ring.Builder
	for m := range forms {
		monomials.AddTerm(m, ring.Integer(1))
	}
	var span ring.Span
	for _, t := range monomials.Poly().Sorted() {
		if span.Dim() == len(list) {
			break
		}
		form := forms[t.Mono]
		isDependent := span.Add(form)
		if isDependent {
			continue
		}
		row := make([]ring.Rat, len(list))
		for _, u := range form.Terms() {
			row[coordinates[u.Mono.At(0).ID.Gen()]] = u.Coef
		}
		rows = append(rows, row)
	}
	return rows
}

// everything asks each coordinate to vanish.
func everything(count int) (rows functionals) {
	for i := range count {
		rows = append(rows, make([]ring.Rat, count))
		rows[i][i] = ring.Integer(1)
	}
	return rows
}

// floats returns the rows, each of length 1, or nil if there are none.
func (f functionals) floats() *mat.Dense {
	if len(f) == 0 {
		return nil
	}
	m := mat.NewDense(len(f), len(f[0]), nil)
	for i, row := range f {
		values := m.RawRowView(i)
		for j, c := range row {
			values[j] = c.Float()
		}
		floats.Scale(1/floats.Norm(values, 2), values)
	}
	return m
}
