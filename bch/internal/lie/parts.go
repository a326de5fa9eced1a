package lie

import (
	"math/big"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/exact/scalars"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// dense is the arithmetic of the residues of all words of a degree. A word's place is its code.
type dense struct {
	*scalars.Lane
	alphabet
	basis *scalars.Basis
}

// factor returns 1/divisor, for a divisor of either sign.
func (d dense) factor(divisor int) modular.Factor {
	if divisor < 0 {
		return modular.Factor(d.P) - d.Reciprocal(-divisor)
	}
	return d.Reciprocal(divisor)
}

func (d dense) add(dst *scalars.Block, degree int, src scalars.Block, prefix run, weight *scalars.Weight, divisor int) {
	// The words that start with the prefix are one range of codes.
	size, offset := int(d.power[degree]), 0
	for j := 1; j <= prefix.count; j++ {
		offset += prefix.letter * int(d.power[degree-j])
	}
	if weight != nil {
		d.AddProduct(dst, size, offset, src, weight, d.factor(divisor))
		return
	}
	for id, v := range src {
		switch {
		case v == nil:
		case divisor == 1 && dst.Of(id) == nil:
			copy(d.Vector(dst, id, size)[offset:], v)
		default:
			d.Field.AddScaled(d.Vector(dst, id, size)[offset:], v, d.factor(divisor))
		}
	}
}

func (d dense) multiply(dst *scalars.Block, a scalars.Block, aDegree int, b scalars.Block, bDegree, divisor int) {
	// The word with code i, times the words of b, is the range of codes from i·tail.
	size, tail := int(d.power[aDegree+bDegree]), int(d.power[bDegree])
	scale := d.Factor(uint64(d.factor(divisor)))
	for id, words := range a {
		if words == nil {
			continue
		}
		monomial := d.basis.Monomial(id)
		for i, c := range words {
			if c != 0 {
				d.AddProduct(dst, size, i*tail, b, monomial, modular.Factor(d.Mul(c, scale)))
			}
		}
	}
}

func (d dense) one() (b scalars.Block) {
	d.Vector(&b, 0, 1)[0] = 1
	return b
}

func (d dense) release(b *scalars.Block) { d.Release(b) }

// extent bounds a part: the sum of the sizes of its coefficients, and their common
// denominator. Without a denominator the part is zero.
type extent struct {
	norm        modular.Bound
	denominator *big.Int
}

// majorant is the arithmetic of extents.
type majorant struct {
	// product is the most that a product of two monomials in radicals adds.
	product scalars.Growth
}

// include adds e/divisor to dst. A bound ignores the sign.
func (majorant) include(dst *extent, e extent, divisor int) {
	divisor = max(divisor, -divisor)
	e = extent{e.norm.Over(divisor), new(big.Int).Mul(e.denominator, big.NewInt(int64(divisor)))}
	if dst.denominator != nil {
		e = extent{dst.norm.Plus(e.norm), ring.LCM(dst.denominator, e.denominator)}
	}
	*dst = e
}

func (m majorant) add(dst *extent, _ int, src extent, _ run, weight *scalars.Weight, divisor int) {
	by := m.one()
	if weight != nil {
		by = extent{weight.Norm, weight.Denominator}
	}
	m.includeProduct(dst, by, src, divisor)
}

func (m majorant) multiply(dst *extent, a extent, _ int, b extent, _, divisor int) {
	if a.denominator != nil {
		grown := extent{a.norm.Times(m.product.Norm), new(big.Int).Mul(a.denominator, m.product.Denominator)}
		m.includeProduct(dst, grown, b, divisor)
	}
}

func (m majorant) includeProduct(dst *extent, a, b extent, divisor int) {
	if a.denominator != nil && b.denominator != nil {
		m.include(dst, extent{a.norm.Times(b.norm), new(big.Int).Mul(a.denominator, b.denominator)}, divisor)
	}
}

func (majorant) one() extent       { return extent{0, big.NewInt(1)} }
func (majorant) release(e *extent) { *e = extent{} }

// withoutCancellation bounds (p − 1)·r by the parts of p above degree 0. Bounding
// p·r and r apart would miss that the constant terms cancel.
func (m majorant) withoutCancellation(timesP func([]extent) []extent, r []extent) []extent {
	p := timesP([]extent{m.one()})
	product := make([]extent, len(p))
	for i := 1; i < len(p); i++ {
		for j := range min(len(r), len(p)-i) {
			m.includeProduct(&product[i+j], p[i], r[j], 1)
		}
	}
	return product
}

// suffixes holds, for each degree, the exact coefficient of that suffix of one word.
// Multiplying from the left needs no other.
type suffixes struct{ word []int }

func (s suffixes) add(dst *ring.Poly, degree int, src ring.Poly, prefix run, weight *scalars.Weight, divisor int) {
	for _, letter := range s.word[len(s.word)-degree:][:prefix.count] {
		if letter != prefix.letter {
			return
		}
	}
	if weight != nil {
		src = src.Mul(weight.Poly)
	}
	*dst = dst.Add(src.Over(divisor))
}

func (suffixes) multiply(*ring.Poly, ring.Poly, int, ring.Poly, int, int) {
	panic("lie: a product of two series needs more than suffixes")
}

func (suffixes) one() ring.Poly       { return ring.Int(1) }
func (suffixes) release(p *ring.Poly) { *p = ring.Poly{} }
