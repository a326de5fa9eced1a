package bch

import (
	"context"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/internal/lie"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Series is a Lie series in a basis, through a degree. The members of the basis are
// numbered from 0, degree by degree, the generators first.
type Series struct {
	table      *lie.Table
	pin        *ring.Pin
	generators []string
	degree     int
	basis      Basis
}

// Term is a member of the basis with its coefficient.
type Term struct {
	Index       int
	Coefficient algebra.Expr
}

// Generators returns the names of the members of degree 1.
func (s *Series) Generators() []string { return slices.Clone(s.generators) }

// Degree returns the highest degree.
func (s *Series) Degree() int { return s.degree }

// Terms yields the terms of one degree whose coefficients are not zero.
func (s *Series) Terms(degree int) iter.Seq[Term] {
	return func(yield func(Term) bool) {
		if degree < 1 || degree > s.degree {
			return
		}
		defer ring.Begin().End(nil)
		s.pin.Hold()
		const batch = 1024
		more := true
		for from, end := s.table.Range(degree); from < end && more; from += batch {
			s.table.Walk(from, min(end, from+batch), func(e lie.Element, c ring.Poly) {
				more = more && (c.IsZero() || yield(Term{e.Index, bridge.Expr(c)}))
			})
		}
	}
}

// Factors returns the members whose commutator, or in Words whose product, is this
// member. For a generator or an index out of range, ok is false.
func (s *Series) Factors(index int) (left, right int, ok bool) {
	if _, end := s.table.Range(s.degree); index < len(s.generators) || index >= end {
		return 0, 0, false
	}
	e, _ := s.table.Element(index)
	return e.Left, e.Right, true
}

// Member returns a member as text: "[A,[A,B]]", or in Words "A*A*B". It is empty for an index out of range.
func (s *Series) Member(index int) string {
	var text strings.Builder
	s.writeMember(&text, index)
	return text.String()
}

func (s *Series) writeMember(text *strings.Builder, index int) {
	left, right, ok := s.Factors(index)
	if !ok {
		if 0 <= index && index < len(s.generators) {
			text.WriteString(s.generators[index])
		}
		return
	}
	marks := [3]string{"[", ",", "]"}
	if s.basis == Words {
		marks = [3]string{"", "*", ""}
	}
	text.WriteString(marks[0])
	s.writeMember(text, left)
	text.WriteString(marks[1])
	s.writeMember(text, right)
	text.WriteString(marks[2])
}

func (s *Series) coefficient(index int) (coefficient ring.Poly) {
	s.table.Walk(index, index+1, func(_ lie.Element, c ring.Poly) { coefficient = c })
	return coefficient
}

// find returns the index of the member that a nested commutator spells.
func (s *Series) find(n *syntax.Node) int {
	if n.Kind == syntax.Name {
		return slices.Index(s.generators, n.Name)
	}
	index, ok := s.table.Find(s.find(n.Args[0]), s.find(n.Args[1]))
	if !ok {
		n.Place.Raisef("this commutator is no member of the %s basis", s.basis)
	}
	return index
}

// WriteTable writes one row for each member, zeros included, with tabs between the
// index, the degree, the two Factors and the coefficient as num/den. A generator has
// the factors "index 0". This is the table of H. Hofstätter's program bch.
func (s *Series) WriteTable(ctx context.Context, w io.Writer) (err error) {
	defer ring.Begin().End(&err)
	s.pin.Hold()
	s.table.Write(ctx, w)
	return nil
}
