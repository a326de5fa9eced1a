package ring

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Rewriter replaces generators throughout polynomials, also inside the arguments of functions.
type Rewriter struct {
	rule  func(r *Rewriter, g *Gen) (Poly, bool)
	known map[*Gen]Poly
	roots map[Mono]Poly
}

// NewRewriter returns a rewriter that asks rule first. A generator that the rule
// declines is rebuilt from its rewritten arguments.
func NewRewriter(rule func(r *Rewriter, g *Gen) (Poly, bool)) *Rewriter {
	return &Rewriter{rule: rule, known: map[*Gen]Poly{}}
}

// Substitute replaces symbols, all at once.
func (p Poly) Substitute(values map[*Gen]Poly) Poly {
	return NewRewriter(func(_ *Rewriter, g *Gen) (Poly, bool) {
		value, ok := values[g]
		return value, ok
	}).Of(p)
}

// Define replaces the opaque function name(formals), and its derivatives, by body.
func (p Poly) Define(name string, formals []*Gen, body Poly) Poly {
	return NewRewriter(func(r *Rewriter, g *Gen) (Poly, bool) {
		if g.Kind != KindJet || g.Name != name {
			return Poly{}, false
		}
		if len(g.Args) != len(formals) {
			fault.Raisef("%s is defined with %d arguments and used with %d", name, len(formals), len(g.Args))
		}
		value, actual := body, map[*Gen]Poly{}
		for slot, formal := range formals {
			for range g.Orders[slot] {
				value = value.Diff(formal)
			}
			actual[formal] = r.Of(g.Args[slot])
		}
		return value.Substitute(actual), true
	}).Of(p)
}

// Of returns p rewritten.
func (r *Rewriter) Of(p Poly) Poly {
	var sum Builder
	for _, t := range p.terms {
		kept, changed := t.Mono.Split(func(g *Gen) bool { return r.OfGen(g).Gen() == g })
		product := Int(1)
		for g, exp := range changed.All() {
			if g.Kind == KindRoot {
				product = product.Mul(r.ofRoot(g, exp))
			} else {
				product = product.Mul(r.OfGen(g).Pow(exp))
			}
		}
		sum.AddProduct(Term{kept, t.Coef}, product)
	}
	return sum.Poly()
}

// ofRoot rewrites a power of a root once, since a long denominator stands in many terms and is slow to look up.
func (r *Rewriter) ofRoot(g *Gen, exp int) Poly {
	power, ok := r.roots[g.Mono(exp)]
	if !ok {
		power = r.OfGen(g).PowRat(Fraction(int64(exp), int64(g.Index)))
		if r.roots == nil {
			r.roots = map[Mono]Poly{}
		}
		r.roots[g.Mono(exp)] = power
	}
	return power
}

// OfGen returns a generator rewritten; for a root that changes, its new base.
func (r *Rewriter) OfGen(g *Gen) Poly {
	value, ok := r.known[g]
	if !ok {
		value, ok = r.rule(r, g)
		if !ok {
			value = r.rebuild(g)
		}
		r.known[g] = value
	}
	return value
}

// Args returns the arguments of g rewritten.
func (r *Rewriter) Args(g *Gen) []Poly {
	args := make([]Poly, len(g.Args))
	for i, arg := range g.Args {
		args[i] = r.Of(arg)
	}
	return args
}

// rebuild makes a generator again from its rewritten parts.
func (r *Rewriter) rebuild(g *Gen) Poly {
	if g.Head != nil {
		return r.rebuildTree(g)
	}
	if g.Kind == KindLoop {
		return r.rebuildLoop(g)
	}
	switch args := r.Args(g); {
	case slices.EqualFunc(args, g.Args, Poly.Equal):
		return g.Poly()
	case g.Kind == KindJet:
		return Jet(g.Name, args, g.Orders).Poly()
	case g.Kind == KindRoot:
		return args[0]
	case g.Name == Group:
		return Apply(Group, args[0])
	default:
		return Whole(g.Name, args[0])
	}
}

func (r *Rewriter) rebuildTree(g *Gen) Poly {
	rewritten := func(part *Gen) *Gen {
		value := r.OfGen(part).Gen()
		if value == nil || value.Kind != part.Kind {
			fault.Raisef("a vector, a matrix or a function of vectors cannot be replaced here; " +
				"derive in components first")
		}
		return value
	}
	edges := make([]Edge, len(g.Edges))
	for i, e := range g.Edges {
		edges[i] = Edge{e.Port, rewritten(e.To)}
	}
	return g.with(rewritten(g.Head), edges).Poly()
}
