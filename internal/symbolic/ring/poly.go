package ring

import (
	"math/big"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
)

// Term is a monomial with its coefficient.
type Term struct {
	Mono Mono
	Coef Rat
}

// Poly is a sum of terms with distinct monomials in normal form and no zero
// coefficient, in no particular order. The zero value is 0.
type Poly struct{ terms []Term }

// FromTerms adopts terms that already meet the conditions of Poly.
func FromTerms(terms []Term) Poly { return Poly{terms} }

// Constant returns c as a polynomial.
func Constant(c Rat) Poly { return Term{Coef: c}.Poly() }

// Int returns n as a polynomial.
func Int(n int) Poly { return Constant(Integer(n)) }

// Var returns the symbol with this name as a polynomial.
func Var(name string) Poly { return Symbol(name).Poly() }

// Poly returns the term in normal form.
func (t Term) Poly() Poly {
	var sum Builder
	sum.AddTerm(t.Mono, t.Coef)
	return sum.Poly()
}

// Terms returns the terms, which the caller must not change.
func (p Poly) Terms() []Term { return p.terms }

// Len is the number of terms.
func (p Poly) Len() int { return len(p.terms) }

// IsZero reports whether p has no terms. Package zero also applies the relations between functions.
func (p Poly) IsZero() bool { return len(p.terms) == 0 }

// Rational returns the value of a rational constant.
func (p Poly) Rational() (Rat, bool) {
	if len(p.terms) == 1 && p.terms[0].Mono == "" {
		return p.terms[0].Coef, true
	}
	return Rat{}, p.IsZero()
}

// Gen returns the generator that p is, or nil.
func (p Poly) Gen() *Gen {
	if len(p.terms) != 1 || !p.terms[0].Coef.Is(1) {
		return nil
	}
	return p.terms[0].Mono.soleGen()
}

// Symbol returns the symbol that p is, or nil.
func (p Poly) Symbol() *Gen {
	if g := p.Gen(); g != nil && g.Kind == KindSymbol {
		return g
	}
	return nil
}

// Gens returns the generators of p's monomials, each once.
func (p Poly) Gens() []*Gen {
	var ids []ID
	const fewTerms = 64 // whose factors are sorted sooner than they are hashed
	if len(p.terms) < fewTerms {
		for _, t := range p.terms {
			for i := range t.Mono.Len() {
				ids = append(ids, t.Mono.At(i).ID)
			}
		}
	} else {
		ids = p.distinctIDs()
	}
	slices.Sort(ids)
	ids = slices.Compact(ids)
	gens := make([]*Gen, len(ids))
	for i, id := range ids {
		gens[i] = id.Gen()
	}
	return gens
}

func (p Poly) distinctIDs() []ID {
	var index Index[ID]
	var recent [256]ID // plus one; most factors are of a few generators
	for _, t := range p.terms {
		for m := t.Mono; len(m) >= FactorBytes; m = m[FactorBytes:] {
			if id := m.At(0).ID; recent[uint8(id)] != id+1 {
				recent[uint8(id)] = id + 1
				index.Add(id)
			}
		}
	}
	return index.Keys
}

// AllGens returns the generators of the polynomials and all below them, children first.
func AllGens(polys ...Poly) []*Gen {
	var all []*Gen
	seen := map[*Gen]bool{}
	var loops []*Loop // their many symbols are sorted, and need no place in the map
	isSeen := func(g *Gen) bool {
		return seen[g] || slices.ContainsFunc(loops, func(l *Loop) bool { return l.hasChild(g) })
	}
	var visit func(gens []*Gen)
	visit = func(gens []*Gen) {
		for _, g := range gens {
			switch {
			case isSeen(g):
				continue
			case g.Kind == KindLoop:
				visit(g.Loop.composites)
				all = slices.Grow(all, len(g.Loop.children))
				for _, child := range g.Loop.children {
					if !isSeen(child) {
						all = append(all, child)
					}
				}
				loops = append(loops, g.Loop)
			default:
				visit(g.Children())
			}
			seen[g], all = true, append(all, g)
		}
	}
	for _, p := range polys {
		visit(p.Gens())
	}
	return all
}

// Symbols returns the symbols on which p depends.
func (p Poly) Symbols() []*Gen { return symbolsOf(p.Gens()) }

// DependsOn reports whether the symbol occurs in p.
func (p Poly) DependsOn(symbol *Gen) bool {
	return slices.ContainsFunc(p.Gens(), func(g *Gen) bool { return g.DependsOn(symbol) })
}

// IsAlgebraic reports whether p is built from rationals and their roots alone.
func (p Poly) IsAlgebraic() bool {
	for _, t := range p.terms { // each product with 1/p asks, so the first symbol ends the search
		for g := range t.Mono.All() {
			if !g.IsAlgebraic() {
				return false
			}
		}
	}
	return true
}

// IsNumber reports whether p holds no symbol and no opaque function.
func (p Poly) IsNumber() bool {
	return !slices.ContainsFunc(AllGens(p), func(g *Gen) bool { return g.Kind == KindSymbol || g.Kind == KindJet })
}

// byMono returns the terms in an order that is the same for equal polynomials within this process.
func (p Poly) byMono() []Term {
	if len(p.terms) < 2 {
		return p.terms
	}
	return slices.SortedFunc(slices.Values(p.terms), func(a, b Term) int {
		return strings.Compare(string(a.Mono), string(b.Mono))
	})
}

// Equal reports whether p and q have the same terms.
func (p Poly) Equal(q Poly) bool {
	sameTerm := func(a, b Term) bool { return a.Mono == b.Mono && a.Coef.Equal(b.Coef) }
	return p.Len() == q.Len() && slices.EqualFunc(p.byMono(), q.byMono(), sameTerm)
}

// Sum returns the sum of the polynomials.
func Sum(polys ...Poly) Poly {
	var sum Builder
	for _, p := range polys {
		sum.Add(p)
	}
	return sum.Poly()
}

// Add returns p + q.
func (p Poly) Add(q Poly) Poly {
	if p.IsZero() {
		return q
	}
	if q.IsZero() {
		return p
	}
	return Sum(p, q)
}

// AddUnbounded is Add with no limit on the size of a coefficient, for callers that can report no error.
func (p Poly) AddUnbounded(q Poly) Poly {
	if p.bits()+q.bits() < limit.NumberBits {
		return p.Add(q)
	}
	terms := slices.Clone(p.terms)
	for _, t := range q.terms {
		if i := slices.IndexFunc(terms, func(u Term) bool { return u.Mono == t.Mono }); i < 0 {
			terms = append(terms, t)
		} else {
			terms[i].Coef = fromBig(new(big.Rat).Add(terms[i].Coef.Big(), t.Coef.Big()))
		}
	}
	return Poly{slices.DeleteFunc(terms, func(t Term) bool { return t.Coef.Sign() == 0 })}
}

// Sub returns p - q.
func (p Poly) Sub(q Poly) Poly { return p.Add(q.Neg()) }

// Neg returns -p.
func (p Poly) Neg() Poly {
	terms := make([]Term, len(p.terms))
	for i, t := range p.terms {
		terms[i] = Term{t.Mono, t.Coef.Neg()}
	}
	return Poly{terms}
}

// Scale returns c·p.
func (p Poly) Scale(c Rat) Poly {
	if c.Is(1) {
		return p
	}
	if c.Sign() == 0 {
		return Poly{}
	}
	terms := make([]Term, len(p.terms))
	for i, t := range p.terms {
		terms[i] = Term{t.Mono, t.Coef.Mul(c)}
	}
	return Poly{terms}
}

// Over returns p/n.
func (p Poly) Over(n int) Poly { return p.Scale(Integer(n).Inv()) }

// Mul returns p·q.
func (p Poly) Mul(q Poly) Poly {
	if c, ok := q.Rational(); ok {
		return p.Scale(c)
	}
	if c, ok := p.Rational(); ok {
		return q.Scale(c)
	}
	if p.Len() > 1 && q.Len() > 1 {
		checkExpansion(float64(p.Len())*float64(q.Len()), p.bits()+q.bits())
	}
	var sum Builder
	for _, t := range p.terms {
		sum.AddProduct(t, q)
	}
	return sum.Poly()
}

// Denominator returns the least common denominator of the coefficients.
func (p Poly) Denominator() *big.Int {
	common := big.NewInt(1)
	for _, t := range p.terms {
		common = LCM(common, t.Coef.Big().Denom())
	}
	return common
}

// bits is the size of the largest coefficient.
func (p Poly) bits() int {
	most := 0
	for _, t := range p.terms {
		most = max(most, t.Coef.Bits())
	}
	return most
}

// checkExpansion refuses a multiplication by its cost: long coefficients count more than once.
func checkExpansion(products float64, coefficientBits int) {
	if products*float64(1+coefficientBits/64) > limit.Expansion {
		fault.Raisef("the expansion exceeds the limit of %d products of terms", limit.Expansion)
	}
}

// Collect groups p by the factors that pick accepts, and returns what multiplies each group.
func (p Poly) Collect(pick func(*Gen) bool) map[Mono]Poly {
	groups := map[Mono]Poly{}
	for _, t := range p.terms {
		picked, rest := t.Mono.Split(pick)
		groups[picked] = Poly{append(groups[picked].terms, Term{rest, t.Coef})}
	}
	return groups
}

// Exactly returns the value of a finite float.
func Exactly(f float64) Poly { return Constant(FromBig(new(big.Rat).SetFloat64(f))) }
