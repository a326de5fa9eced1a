package scalars

import (
	"math/big"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Basis numbers the monomials that products of the weights reach; 0 is the monomial 1.
// It is safe for concurrent use.
type Basis struct {
	mutex   sync.Mutex
	monos   []ring.Mono
	ids     map[ring.Mono]int
	weights map[string]*Weight

	products  map[[2]ring.Mono]ring.Poly // of two monomials in radicals
	growth    map[ring.Mono]Growth       // of multiplying by a monomial in radicals
	field     []ring.Mono
	monomials map[int]*Weight
	Radicals  int // the dimension of the number field
}

// Growth is the most that one multiplication does to the sum of the sizes of the
// coefficients, and to their common denominator.
type Growth struct {
	Norm        modular.Bound
	Denominator *big.Int
}

// Weight is a multiplier.
type Weight struct {
	Growth
	Value    ring.Rat
	Rational bool

	basis *Basis
	Poly  ring.Poly
	rows  map[int][]entry
}

type entry struct {
	to   int
	coef ring.Rat
}

func splitRadicals(m ring.Mono) (radicals, rest ring.Mono) { return m.Split((*ring.Gen).IsAlgebraic) }

// NewBasis prepares for products of these weights.
func NewBasis(weights []ring.Poly) *Basis {
	b := &Basis{
		monos: []ring.Mono{""}, ids: map[ring.Mono]int{"": 0}, weights: map[string]*Weight{},
		products: map[[2]ring.Mono]ring.Poly{}, growth: map[ring.Mono]Growth{},
	}
	for _, w := range weights {
		for _, t := range w.Terms() {
			radicals, _ := splitRadicals(t.Mono)
			b.growth[radicals] = Growth{modular.Nothing, big.NewInt(1)}
		}
	}
	// The field is spanned by all that 1 becomes when it is multiplied by the radicals again and again.
	field, seen := []ring.Mono{""}, map[ring.Mono]bool{"": true}
	for i := 0; i < len(field); i++ {
		limit.CheckFieldDegree(float64(len(field)))
		for radicals, g := range b.growth {
			product := ring.Term{Mono: field[i].Times(radicals), Coef: ring.Integer(1)}.Poly()
			b.products[[2]ring.Mono{field[i], radicals}] = product
			norm := modular.Nothing
			for _, t := range product.Terms() {
				norm = norm.Plus(modular.BoundOf(t.Coef))
				g.Denominator = ring.LCM(g.Denominator, t.Coef.Big().Denom())
				if !seen[t.Mono] {
					seen[t.Mono] = true
					field = append(field, t.Mono)
				}
			}
			b.growth[radicals] = Growth{max(g.Norm, norm), g.Denominator}
		}
	}
	b.field, b.Radicals = field, len(field)
	return b
}

// Weight returns the multiplier for one of the weights given to NewBasis, or a sum of them.
func (b *Basis) Weight(p ring.Poly) *Weight {
	key := p.Identity()
	if w := b.weights[key]; w != nil {
		return w
	}
	w := &Weight{Growth: Growth{modular.Nothing, big.NewInt(1)}, basis: b, Poly: p, rows: map[int][]entry{}}
	w.Value, w.Rational = p.Rational()
	for _, t := range p.Terms() {
		radicals, _ := splitRadicals(t.Mono)
		g := b.growth[radicals]
		w.Norm = w.Norm.Plus(g.Norm.Times(modular.BoundOf(t.Coef)))
		w.Denominator = ring.LCM(w.Denominator, new(big.Int).Mul(g.Denominator, t.Coef.Big().Denom()))
	}
	b.weights[key] = w
	return w
}

// Mono returns monomial id. Relations other than those of radicals are not yet applied to it.
func (b *Basis) Mono(id int) ring.Mono {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.monos[id]
}

// row returns the weight times monomial id.
func (w *Weight) row(id int) []entry {
	b := w.basis
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if row, ok := w.rows[id]; ok {
		return row
	}
	var row []entry
	radicals, rest := splitRadicals(b.monos[id])
	for _, t := range w.Poly.Terms() {
		ownRadicals, ownRest := splitRadicals(t.Mono)
		for _, u := range b.products[[2]ring.Mono{radicals, ownRadicals}].Terms() {
			m := u.Mono.Times(rest).Times(ownRest)
			if _, ok := b.ids[m]; !ok {
				b.ids[m] = len(b.monos)
				b.monos = append(b.monos, m)
			}
			row = append(row, entry{b.ids[m], t.Coef.Mul(u.Coef)})
		}
	}
	w.rows[id] = row
	return row
}

// AllowProducts prepares for Monomial, and returns the growth of a product of any two monomials.
func (b *Basis) AllowProducts() Growth {
	most := Growth{modular.Nothing, big.NewInt(1)}
	for _, m := range b.field {
		for _, n := range b.field {
			product := ring.Term{Mono: m.Times(n), Coef: ring.Integer(1)}.Poly()
			b.products[[2]ring.Mono{m, n}] = product
			norm := modular.Nothing
			for _, t := range product.Terms() {
				norm = norm.Plus(modular.BoundOf(t.Coef))
			}
			most = Growth{max(most.Norm, norm), ring.LCM(most.Denominator, product.Denominator())}
		}
	}
	b.monomials = map[int]*Weight{}
	return most
}

// Monomial returns the multiplier for monomial id.
func (b *Basis) Monomial(id int) *Weight {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.monomials[id] == nil {
		monomial := ring.FromTerms([]ring.Term{{Mono: b.monos[id], Coef: ring.Integer(1)}})
		b.monomials[id] = &Weight{basis: b, Poly: monomial, rows: map[int][]entry{}}
	}
	return b.monomials[id]
}
