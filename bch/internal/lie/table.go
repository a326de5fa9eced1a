package lie

import (
	"context"
	"io"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/number/decimal"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Table holds the coordinates of a Lie series as residues, which take far less
// room than fractions, and recovers each when it is asked for.
type Table struct {
	basis   basis
	fields  []modular.Field
	degrees []*degreeData
	rule    *oddRule // if there is one, the monomials are those of plain BCH
}

type degreeData struct {
	recovery  *modular.Recovery
	monomials []coordinates
}

// coordinates holds the numerators that multiply one monomial in the weights.
type coordinates struct {
	id      int
	mono    ring.Mono
	byField [][]uint64
}

// finish prepares to recover the coordinates, given the extents of those stored.
func (t *Table) finish(fields []modular.Field, stored []extent) {
	t.fields = fields
	result := t.rule.extents(stored)
	if t.rule != nil {
		t.rule.prepare(stored, result, fields)
	}
	for n := 1; n < len(t.degrees); n++ {
		t.degrees[n].recovery = modular.NewRecovery(fields, result[n].denominator)
	}
}

// Range returns the indices of the members of a degree: from first up to end.
func (t *Table) Range(degree int) (first, end int) {
	return t.basis.layout()[degree], t.basis.layout()[degree+1]
}

// Element returns the member with this index, and its degree.
func (t *Table) Element(index int) (e Element, degree int) {
	degree = t.basis.layout().degreeOf(index)
	place := index - t.basis.layout()[degree]
	t.basis.walk(degree, place, place+1, func(found Element) { e = found })
	return e, degree
}

// Find returns the index of the member with these factors.
func (t *Table) Find(left, right int) (index int, ok bool) {
	a, aDegree := t.Element(left)
	b, bDegree := t.Element(right)
	first, end := t.Range(aDegree + bDegree)
	place := 0
	switch basis := t.basis.(type) {
	case *lyndonBasis:
		place, ok = basis.locate(aDegree+bDegree, a.code*basis.power[bDegree]+b.code)
	case *rightNormedBasis:
		place, ok = basis.locate(aDegree+bDegree, a.code*basis.power[bDegree]+b.code)
	case *hallBasis:
		ok = left > right
		if ok {
			place = basis.place(basis.join(letter{uint64(left), aDegree}, letter{uint64(right), bDegree}))
		}
	}
	if !ok || place < 0 || first+place >= end {
		return 0, false
	}
	// The joined word may be a member with other factors.
	found, _ := t.Element(first + place)
	return found.Index, found.Left == left && found.Right == right
}

// Walk visits the members from index from up to index to, which must be of one degree, with their coefficients.
func (t *Table) Walk(from, to int, visit func(Element, ring.Poly)) {
	if from < to {
		c := t.cursor(t.basis.layout().degreeOf(from))
		t.basis.walk(c.degree, from-c.first, to-c.first, func(e Element) { visit(e, c.coefficient(e)) })
	}
}

// cursor recovers the coefficients of one degree.
type cursor struct {
	*Table
	*degreeData
	degree, first int
	residues      []uint64
	fraction      modular.Fraction
}

func (t *Table) cursor(degree int) *cursor {
	return &cursor{
		Table:      t,
		degreeData: t.degrees[degree],
		degree:     degree,
		first:      t.basis.layout()[degree],
		residues:   make([]uint64, len(t.fields)),
	}
}

// isRational reports whether the coefficients of the degree hold no radical and no parameter.
func (c *cursor) isRational() bool {
	return len(c.monomials) == 0 || len(c.monomials) == 1 && c.monomials[0].mono == ""
}

// recover sets the fraction to what multiplies monomial i in the coefficient of e.
func (c *cursor) recover(e Element, i int) *modular.Fraction {
	switch {
	case c.rule != nil:
		c.rule.numerator(c.residues, c.Table, c.degree, e.Index-c.first, e.code)
	case len(c.monomials) == 0:
		clear(c.residues)
	default:
		for k, v := range c.monomials[i].byField {
			c.residues[k] = v[e.Index-c.first]
		}
	}
	c.recovery.Recover(&c.fraction, c.residues)
	return &c.fraction
}

func (c *cursor) coefficient(e Element) ring.Poly {
	if c.isRational() {
		return ring.Constant(c.recover(e, 0).Rat())
	}
	var sum ring.Builder
	for i, m := range c.monomials {
		if value := c.recover(e, i).Rat(); value.Sign() != 0 {
			sum.AddTerm(m.mono, value)
		}
	}
	return sum.Poly()
}

// Write writes one row for each member: index, degree, left, right and coefficient, with tabs between.
func (t *Table) Write(ctx context.Context, w io.Writer) {
	_, total := t.Range(len(t.degrees) - 1)
	phase := work.Begin(ctx, "writing", total)
	for degree := 1; degree < len(t.degrees); degree++ {
		degreeColumn := "\t" + strconv.Itoa(degree) + "\t"
		work.Stream(ctx, w, t.basis.layout().size(degree), func(buf []byte, from, to int) []byte {
			c := t.cursor(degree)
			t.basis.walk(degree, from, to, func(e Element) {
				buf = append(decimal.AppendWord(buf, uint64(e.Index)), degreeColumn...)
				buf = append(decimal.AppendWord(buf, uint64(e.Left)), '\t')
				buf = append(decimal.AppendWord(buf, uint64(e.Right)), '\t')
				buf = append(c.appendCoefficient(buf, e), '\n')
			})
			phase.Add(to - from)
			return buf
		})
	}
}

func (c *cursor) appendCoefficient(buf []byte, e Element) []byte {
	if c.isRational() {
		return c.recover(e, 0).AppendTo(buf)
	}
	coefficient := c.coefficient(e)
	if value, ok := coefficient.Rational(); ok {
		return append(buf, value.Big().String()...)
	}
	return append(buf, render.String(coefficient)...)
}

// Monomials returns the monomials in the weights that the coefficients hold.
func (t *Table) Monomials() (monomials []ring.Poly) {
	for _, d := range t.degrees[1:] {
		for _, m := range d.monomials {
			monomials = append(monomials, ring.FromTerms([]ring.Term{{Mono: m.mono, Coef: ring.Integer(1)}}))
		}
	}
	return monomials
}
