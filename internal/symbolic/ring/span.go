package ring

import "slices"

// Span is a vector space of polynomials over the rationals, kept in echelon form.
// The zero value is the space {0}.
type Span struct {
	rows []Poly // each has coefficient 1 at its first term, where later rows have 0
}

// Dim is the dimension of the space.
func (s *Span) Dim() int { return len(s.rows) }

// Add extends the span by p, and reports whether p already lay in it.
func (s *Span) Add(p Poly) (dependent bool) {
	for _, row := range s.rows {
		if at := slices.IndexFunc(p.terms, func(t Term) bool { return t.Mono == row.terms[0].Mono }); at >= 0 {
			p = p.Sub(row.Scale(p.terms[at].Coef))
		}
	}
	if p.IsZero() {
		return true
	}
	s.rows = append(s.rows, p.Scale(p.terms[0].Coef.Inv()))
	return false
}
