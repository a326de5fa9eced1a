package ring

import "slices"

// Span is a vector space of polynomials over the rationals, kept in echelon form.
// The zero value is the space {0}.
type Span struct {
	rows         []Poly  // each has coefficient 1 at its first term, where later rows have 0
	combinations [][]Rat // each row in terms of the members
}

// Dim is the number of members.
func (s *Span) Dim() int { return len(s.rows) }

// Add makes p a member if it lies outside the span. Otherwise it returns p's
// coefficients on the members, in the order they were added.
func (s *Span) Add(p Poly) (coefficients []Rat, dependent bool) {
	coefficients = make([]Rat, len(s.rows))
	for i, row := range s.rows {
		at := slices.IndexFunc(p.terms, func(t Term) bool { return t.Mono == row.terms[0].Mono })
		if at < 0 {
			continue
		}
		c := p.terms[at].Coef
		p = p.Sub(row.Scale(c))
		for k, part := range s.combinations[i] {
			coefficients[k] = coefficients[k].Add(part.Mul(c))
		}
	}
	if p.IsZero() {
		return coefficients, true
	}
	scale := p.terms[0].Coef.Inv()
	for k, c := range coefficients {
		coefficients[k] = c.Mul(scale).Neg()
	}
	s.rows = append(s.rows, p.Scale(scale))
	s.combinations = append(s.combinations, append(coefficients, scale))
	return nil, false
}
