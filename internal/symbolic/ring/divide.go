package ring

// Quotient returns p/q if q divides p as a polynomial in the generators.
// It is long division: each step cancels the leading term of what is left.
func (p Poly) Quotient(q Poly) (_ Poly, ok bool) {
	const mostSteps = 2000
	var quotient Builder
	lead := q.leading()
	for range mostSteps {
		if p.IsZero() {
			return quotient.Poly(), true
		}
		t, ok := p.leading().over(lead)
		if !ok {
			break
		}
		quotient.Add(t.Poly())
		p = p.Sub(t.Poly().Mul(q))
	}
	return Poly{}, false
}

// SquareRoot returns u if p is u² for a polynomial u that is no constant.
func (p Poly) SquareRoot() (u Poly, ok bool) {
	const mostTerms = 400
	if p.IsZero() || p.Len() > mostTerms || p.IsNumber() {
		return Poly{}, false
	}
	lead := p.leading()
	if lead.Coef.Sign() < 0 {
		return Poly{}, false
	}
	coef, ok := rationalRoot(lead.Coef, Fraction(1, 2)).Rational()
	first := Term{Coef: coef}
	for g, exp := range lead.Mono.All() {
		first.Mono = first.Mono.Times(g.Mono(exp / 2))
		ok = ok && exp%2 == 0
	}
	// Each further term of u is the leading term of what is left, over twice the first.
	twice := Term{first.Mono, first.Coef.Mul(Integer(2))}
	for u = first.Poly(); ok && u.Len() <= p.Len(); {
		rest := p.Sub(u.Mul(u))
		if rest.IsZero() {
			return u, true
		}
		next, divides := rest.leading().over(twice)
		grown := u.Add(next.Poly())
		u, ok = grown, divides && grown.Len() > u.Len()
	}
	return Poly{}, false
}

// leading returns the first term in printing order, which is lexicographic.
func (p Poly) leading() Term { return p.Sorted()[0] }

// over returns t/u, if that lowers no exponent below zero.
func (t Term) over(u Term) (_ Term, ok bool) {
	for g, exp := range u.Mono.All() {
		if t.Mono.Exponent(g) < exp {
			return Term{}, false
		}
		t.Mono = t.Mono.Times(g.Mono(-exp))
	}
	return Term{t.Mono, t.Coef.Mul(u.Coef.Inv())}, true
}
