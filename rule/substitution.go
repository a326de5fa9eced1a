package rule

import (
	"context"
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// The modifying field in every dimension is a series of rooted trees. The branches of ∇f stand for those of any field.

// Modifying returns the field on which the tableau has this order, as its Series does the modified one.
func (t *Tableau) Modifying(ctx context.Context, order int) (byPower [][]TreeTerm, err error) {
	defer ring.Begin().End(&err)
	checkImprovedOrder(order)
	f, coefficients := t.modifyingTrees(ctx, order)
	byPower, spellings := make([][]TreeTerm, order), make([]string, len(f.trees))
	for i, c := range coefficients {
		if k := f.trees[i].nodes - 1; !c.IsZero() {
			byPower[k] = append(byPower[k], TreeTerm{f.spell(int32(i), spellings), bridge.Expr(c)})
		}
	}
	return byPower, nil
}

// modifyingOn returns that field for some velocities, by power and then by variable.
func (t *Tableau) modifyingOn(
	ctx context.Context, variables []*ring.Gen, velocities ring.Vector, order int,
) [][]ring.Poly {
	// The m-th derivative is taken along m vectors of symbols, for which the children of a tree are put in.
	derivatives, directions := []ring.Vector{velocities}, [][]*ring.Gen(nil)
	f, coefficients := t.modifyingTrees(ctx, order)
	values := make([]ring.Vector, len(f.trees))
	var valueOf func(i int32) ring.Vector
	valueOf = func(i int32) ring.Vector {
		if values[i] != nil {
			return values[i]
		}
		fault.Check(ctx.Err())
		var children []ring.Poly
		m := 0
		for tree := f.trees[i]; tree.stem >= 0; tree = f.trees[tree.stem] {
			children, m = append(children, valueOf(tree.shoot)...), m+1
		}
		for n := len(directions); n < m; n++ {
			direction, along := make([]*ring.Gen, len(variables)), map[*ring.Gen]ring.Poly{}
			for j, g := range variables {
				direction[j] = ring.Symbol(fmt.Sprint("#", n, g.Name))
				along[g] = direction[j].Poly()
			}
			next := func(p ring.Poly) ring.Poly { return p.Along(func(g *ring.Gen) ring.Poly { return along[g] }) }
			derivatives, directions = append(derivatives, derivatives[n].Map(next)), append(directions, direction)
		}
		values[i] = derivatives[m].Map(substitution(slices.Concat(directions[:m]...), children))
		return values[i]
	}
	field := make([][]ring.Poly, order)
	for i, c := range coefficients {
		k := f.trees[i].nodes - 1
		if field[k] == nil {
			field[k] = make([]ring.Poly, len(variables))
		}
		if !c.IsZero() {
			field[k] = valueOf(int32(i)).Scale(c).Add(field[k])
		}
	}
	return field
}

// modifyingTrees returns the coefficient of each tree.
func (t *Tableau) modifyingTrees(ctx context.Context, order int) (f *forest, coefficients []ring.Poly) {
	own, f := t.firstToCorrect(ctx), newForest()
	f.ofSize(order)
	branches, spellings := make([]ring.Poly, len(f.trees)), make([]string, len(f.trees))
	for i, tree := range f.trees {
		if branches[i] = gradientOfFunction("F"); i > 0 {
			branches[i] = ring.Applied(branches[tree.stem], branches[tree.shoot])
		}
		f.spell(int32(i), spellings)
	}
	places, modified := list.Places(spellings), update.Constant(branches[0], order)
	for k, terms := range fault.Must(t.Series(ctx, order-1)) {
		for i := 0; i < len(terms) && k >= own; i++ { // the powers below hold only rounding
			modified[k] = modified[k].Add(branches[places[terms[i].Tree]].Mul(bridge.Poly(terms[i].Coefficient)))
		}
	}
	byTree := byBranch(ring.Sum(inverted(ctx, modified, branches[0], ring.Int(1))...))
	return f, list.Map(branches, func(branch ring.Poly) ring.Poly { return byTree[branch.Gen()] })
}

// firstToCorrect returns the lowest power of h whose error is more than the rounding of long decimals.
func (t *Tableau) firstToCorrect(ctx context.Context) int {
	t.pin.Hold()
	accuracy, sum := fault.Must(t.Order(ctx)), ring.Sum(t.rows[t.Stages()]...)
	isRough := !isFinelyRounded(slices.Concat(t.slack...)) || accuracy.TooFewDigits
	switch {
	case isRough && zero.Proved(sum.Sub(ring.Int(1))):
		return 1
	case isRough || accuracy.Order == 0:
		fault.Raisef("the weights sum to %s, so the tableau solves another equation, and no correction in h mends that",
			render.Printer{Decimals: true}.String(sum))
	}
	return accuracy.Order
}

func gradientOfFunction(name string) ring.Poly {
	return ring.AnyDim.Gradient(ring.Jet(name, []ring.Poly{ring.Var("x")}, nil).Poly(), "x")[0]
}

// modifyInVectors gives the derivation the modifying field, if the rule solves x′ = c·∇f and holds nothing else.
func modifyInVectors(ctx context.Context, r *Rule, d *derivation, order int) (factor ring.Poly, ok bool) {
	functions := slices.DeleteFunc(r.program.Unknowns(), func(g *ring.Gen) bool { return g.Kind != ring.KindJet })
	if len(d.kept) != 1 || len(functions) != 1 {
		return factor, false
	}
	gradient := gradientOfFunction(functions[0].Name)
	factor = byBranch(d.field[0][0])[gradient.Gen()]
	if factor.IsZero() || !d.field[0][0].Equal(gradient.Mul(factor)) {
		return factor, false
	}
	_, whole := deriveField(ctx, r, order-1, false)
	modified := update.Powers(slices.Concat(whole.field...))
	clear(modified[1 : 1+roundingThrough(ctx, r, order-1)])
	isLeaf := func(g *ring.Gen) bool { return g.Kind == ring.KindBranch && g.Head.Kind != ring.KindJet }
	if slices.ContainsFunc(ring.AllGens(modified...), isLeaf) {
		return factor, false
	}
	d.field = list.Map(inverted(ctx, modified, gradient, factor), func(p ring.Poly) []ring.Poly {
		return []ring.Poly{p.Mul(factor)}
	})
	return factor, true
}

// inverted returns the series G that, put in place of the gradient, makes a modified field factor·gradient.
func inverted(ctx context.Context, modified update.Powers, gradient, factor ring.Poly) update.Powers {
	field := update.Powers{gradient}
	for k := 1; k < len(modified); k++ {
		s := substituting{ctx, gradient, append(field, ring.Poly{}), map[*ring.Gen]update.Powers{}}
		var residual ring.Builder
		for j := 1; j <= k; j++ {
			for branch, coefficient := range byBranch(modified[j]) {
				residual.Add(s.of(branch)[k-j].Mul(coefficient))
			}
		}
		field = append(field, residual.Poly().Neg().Div(factor))
	}
	return field
}

// substituting puts a series of trees in place of each node of a tree.
type substituting struct {
	ctx      context.Context
	gradient ring.Poly
	field    update.Powers
	known    map[*ring.Gen]update.Powers
}

// of returns the series of a tree. One of n nodes stands at hⁿ⁻¹ or above, so it needs that many powers less.
func (s substituting) of(branch *ring.Gen) update.Powers {
	if s.known[branch] != nil {
		return s.known[branch]
	}
	nodes := branch.Count(func(*ring.Gen) bool { return true })
	sum := make(update.Powers, len(s.field))
	children := list.Map(branch.Edges, func(e ring.Edge) update.Powers { return s.of(e.To) })
	for k := 0; k <= len(s.field)-nodes; k++ {
		for tree, coefficient := range byBranch(s.field[k]) {
			fault.Check(s.ctx.Err())
			for j, p := range s.derivative(tree, children, len(s.field)-nodes-k+1) {
				sum[k+j] = sum[k+j].Add(p.Mul(coefficient))
			}
		}
	}
	s.known[branch] = sum
	return sum
}

// derivative differentiates a tree along some directions, by giving each to the root or to one of its children.
func (s substituting) derivative(tree *ring.Gen, directions []update.Powers, length int) update.Powers {
	sum, shares := make(update.Powers, length), make([][]update.Powers, 1+len(tree.Edges))
	var share func(next int)
	share = func(next int) {
		if next < len(directions) {
			for i := range shares {
				shares[i] = append(shares[i], directions[next])
				share(next + 1)
				shares[i] = shares[i][:len(shares[i])-1]
			}
			return
		}
		term := update.Constant(s.gradient, length)
		for _, direction := range shares[0] {
			term = term.Convolve(direction, ring.Applied)
		}
		for i, edge := range tree.Edges {
			term = term.Convolve(s.derivative(edge.To, shares[1+i], length), ring.Applied)
		}
		sum = sum.Plus(term)
	}
	share(0)
	return sum
}
