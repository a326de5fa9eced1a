package ring

import (
	"slices"
)

// Builder adds up terms in time linear in their number. The zero value is 0.
type Builder struct {
	terms []Term
	index map[Mono]int // made once a scan would be slower
}

// AddTerm adds c·m, and brings m to normal form.
func (b *Builder) AddTerm(m Mono, c Rat) {
	if m.HasRoot() {
		if p, changed := reduceRoots(m); changed {
			b.AddScaled(p, c)
			return
		}
	}
	b.addNormal(m, c)
}

// addNormal adds c·m for a monomial that is in normal form.
func (b *Builder) addNormal(m Mono, c Rat) {
	const scanLimit = 24
	if b.index == nil && len(b.terms) == scanLimit {
		b.index = make(map[Mono]int, 2*scanLimit)
		for i, t := range b.terms {
			b.index[t.Mono] = i
		}
	}
	i, found := b.index[m]
	if b.index == nil {
		i = slices.IndexFunc(b.terms, func(t Term) bool { return t.Mono == m })
		found = i >= 0
	}
	if found {
		b.terms[i].Coef = b.terms[i].Coef.Add(c)
		return
	}
	if b.index != nil {
		b.index[m] = len(b.terms)
	}
	b.terms = append(b.terms, Term{m, c})
}

// Add adds p.
func (b *Builder) Add(p Poly) { b.AddScaled(p, Integer(1)) }

// AddScaled adds c·p.
func (b *Builder) AddScaled(p Poly, c Rat) {
	for _, t := range p.terms {
		b.addNormal(t.Mono, t.Coef.Mul(c))
	}
}

// AddProduct adds t·p.
func (b *Builder) AddProduct(t Term, p Poly) {
	for _, u := range p.terms {
		b.AddTerm(t.Mono.Times(u.Mono), t.Coef.Mul(u.Coef))
	}
}

// Poly returns the sum, and empties the builder.
func (b *Builder) Poly() Poly {
	terms := slices.DeleteFunc(b.terms, func(t Term) bool { return t.Coef.Sign() == 0 })
	*b = Builder{}
	return Poly{terms}
}
