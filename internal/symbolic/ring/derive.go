package ring

import (
	"context"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// derivation is a linear map that obeys the product and chain rules. It is given
// by its values on symbols and trees, and remembers its value on each generator.
type derivation struct {
	base  func(*Gen) Poly
	known map[*Gen]Poly
}

// OfGen returns the derivative of a generator. For a root of index 1 this is the
// derivative of its base, whose powers the monomials hold.
func (d *derivation) OfGen(g *Gen) Poly {
	if g.Kind == KindSymbol || g.Kind == KindTree || g.Kind == KindBranch {
		return d.base(g)
	}
	if value, ok := d.known[g]; ok {
		return value
	}
	var sum Builder
	if g.Kind == KindLoop {
		sum.Add(d.ofLoop(g))
	}
	for slot, arg := range g.Args {
		inner := d.Of(arg)
		if inner.IsZero() {
			continue
		}
		var outer Poly
		if g.Kind == KindJet {
			outer = g.raised(slot).Poly()
		} else {
			outer = g.slope()
		}
		for _, t := range outer.terms {
			sum.AddProduct(t, inner)
		}
	}
	if d.known == nil {
		d.known = map[*Gen]Poly{}
	}
	d.known[g] = sum.Poly()
	return d.known[g]
}

// Of returns the derivative of p.
func (d *derivation) Of(p Poly) Poly {
	var sum Builder
	for _, t := range p.terms {
		for g, exp := range t.Mono.All() {
			if inner := d.OfGen(g); !inner.IsZero() {
				sum.AddProduct(t.lowered(g, exp), inner)
			}
		}
	}
	return sum.Poly()
}

// lowered returns the derivative of t by its factor g, which has this exponent.
func (t Term) lowered(g *Gen, exp int) Term {
	return Term{t.Mono.Times(g.Mono(-1)), t.Coef.Mul(Integer(exp))}
}

// Diff returns the derivative by a scalar symbol.
func (p Poly) Diff(symbol *Gen) Poly {
	// The symbol may stand as a factor, or hidden in the arguments of one, where the chain rule is needed.
	direct, hidden := false, false
	for _, g := range p.Gens() {
		direct = direct || g == symbol
		hidden = hidden || g != symbol && g.DependsOn(symbol)
	}
	switch {
	case hidden:
		return partial(symbol).Of(p)
	case direct:
		return p.lowerPowers(symbol)
	}
	return Poly{}
}

// partial returns the derivative by a scalar symbol.
func partial(symbol *Gen) *derivation {
	d := new(derivation)
	d.base = func(g *Gen) Poly {
		switch {
		case g == symbol:
			return Int(1)
		case g.Kind == KindSymbol || !g.DependsOn(symbol):
			return Poly{}
		}
		return d.ofTree(g)
	}
	return d
}

// lowerPowers differentiates by a symbol that stands in no other generator. No two
// terms can merge, so the large results of the engine need no map.
func (p Poly) lowerPowers(symbol *Gen) Poly {
	const chunk = 4096
	starts := make([]int, len(p.terms)/chunk+2) // of each chunk's terms in the result
	work.Chunks(context.Background(), len(p.terms), chunk, func(_, from, to int) {
		count := 0
		for _, t := range p.terms[from:to] {
			if t.Mono.Exponent(symbol) != 0 {
				count++
			}
		}
		starts[from/chunk+1] = count
	})
	for i := range len(starts) - 1 {
		starts[i+1] += starts[i]
	}
	terms, inverse := make([]Term, starts[len(starts)-1]), symbol.Mono(-1)
	work.Chunks(context.Background(), len(p.terms), chunk, func(_, from, to int) {
		lowered := terms[starts[from/chunk]:][:0]
		var arena Arena
		for _, t := range p.terms[from:to] {
			if t.Mono != "" && t.Mono.At(0) == (Factor{symbol.ID, 1}) { // the rest needs no copy
				lowered = append(lowered, Term{t.Mono[FactorBytes:], t.Coef})
			} else if exp := t.Mono.Exponent(symbol); exp != 0 {
				lowered = append(lowered, Term{arena.Times(t.Mono, inverse), t.Coef.Mul(Integer(exp))})
			}
		}
	})
	return Poly{terms}
}

// Along returns the derivative of p, in components, along the field that gives each symbol a velocity.
func (p Poly) Along(velocity func(symbol *Gen) Poly) Poly { return (&derivation{base: velocity}).Of(p) }
