package rule

import (
	"maps"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/primitive"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/modified"
)

// Splitting is a rule in disguise: a scheme on terms in x and p, which every other part of this module takes.
type Splitting struct {
	Scheme scheme.Scheme
	System *bracket.System
}

// move is one elementary map: a drift x += amount(p), a kick p += amount(x), or a damping p *= amount.
type move struct {
	term   string
	amount ring.Poly
}

// peeling follows a rule with a virtual state (x, p), of which every variable is a function.
//
// When a variable takes the shape of the next position or momentum, the moves that lead there are noted, and
// all variables are written in the state after them. So x + h·p + h²·a/2 is a kick by h·a/2 and a drift.
// The rule is a splitting if its own two variables end as that state.
type peeling struct {
	values map[*ring.Gen]ring.Poly
	moves  []move
}

var (
	position = ring.Symbol("x")
	momentum = ring.Symbol("p")
)

// findSplitting returns nil unless it recognises one.
// Temporaries may be stages, or only look like them, so it tries both.
func findSplitting(p *update.Program, isVector bool) (found *Splitting) {
	// A system would take a constant with one of these names for a coordinate.
	isReserved := func(g *ring.Gen) bool { return p.Names.Outer(g.Name) != g.Name || g == contact.T }
	if p.IsImplicit() || slices.ContainsFunc(p.Unknowns(), isReserved) {
		return nil
	}
	for _, candidates := range [][]*ring.Gen{p.State, p.Variables()} {
		_ = fault.Try(func() { // what outgrows a limit, or is no system, is not recognised
			if moves := peel(p, candidates); moves != nil {
				found = splittingOf(moves, isVector)
			}
		})
		if found != nil {
			break
		}
	}
	return found
}

func peel(p *update.Program, candidates []*ring.Gen) []move {
	pl := &peeling{values: map[*ring.Gen]ring.Poly{p.State[0]: position.Poly(), p.State[1]: momentum.Poly()}}
	lastRead, isCandidate := map[*ring.Gen]int{}, list.Set(candidates)
	for n, s := range p.Statements {
		for _, g := range ring.AllGens(s.Values...) {
			lastRead[g] = n
		}
	}
	for n, s := range p.Statements {
		next := ring.Vector(s.Values).Map(func(v ring.Poly) ring.Poly { return v.Substitute(pl.values) })
		for i, target := range s.Targets {
			pl.values[target] = next[i]
		}
		maps.DeleteFunc(pl.values, func(g *ring.Gen, _ ring.Poly) bool {
			return lastRead[g] <= n && !slices.Contains(p.State, g)
		})
		for _, target := range s.Targets {
			if value, ok := pl.values[target]; ok && isCandidate[target] {
				pl.follow(value)
			}
		}
	}
	pl.follow(pl.values[p.State[0]])
	pl.follow(pl.values[p.State[1]])
	endsAs := func(g, coordinate *ring.Gen) bool { return zero.Proved(pl.values[g].Sub(coordinate.Poly())) }
	if !endsAs(p.State[0], position) || !endsAs(p.State[1], momentum) {
		return nil
	}
	return pl.moves
}

// follow notes the moves after which a value is the position or the momentum, if there are such.
func (pl *peeling) follow(value ring.Poly) {
	slope := value.Diff(momentum)
	rest := value.Sub(slope.Mul(momentum.Poly()))
	isAffine := !slope.DependsOn(position) && !slope.DependsOn(momentum) && !slope.IsZero()
	switch limit := contact.AtZeroStep(value); {
	case limit.Equal(momentum.Poly()) && isAffine:
		pl.apply(move{"D", slope}, momentum, momentum.Poly().Div(slope))
		pl.apply(move{"V", rest}, momentum, momentum.Poly().Sub(rest))
	case !limit.Equal(position.Poly()):
	case !value.Sub(position.Poly()).DependsOn(position):
		drift := value.Sub(position.Poly())
		pl.apply(move{"K", drift}, position, position.Poly().Sub(drift))
	case isAffine:
		kick := rest.Sub(position.Poly()).Div(slope)
		pl.apply(move{"V", kick}, momentum, momentum.Poly().Sub(kick))
		pl.follow(position.Poly().Add(slope.Mul(momentum.Poly())))
	}
}

// apply notes a move, and writes the variables in the state after it, in which a coordinate had this old value.
func (pl *peeling) apply(m move, coordinate *ring.Gen, old ring.Poly) {
	if old.Equal(coordinate.Poly()) {
		return
	}
	pl.moves = append(pl.moves, m)
	for g, value := range pl.values {
		pl.values[g] = value.Substitute(map[*ring.Gen]ring.Poly{coordinate: old})
	}
}

// splittingOf finds one term for each sort of move, of which all its moves are multiples.
// It raises an error if there is none.
func splittingOf(moves []move, isVector bool) *Splitting {
	rates, totals := make([]ring.Poly, len(moves)), map[string]ring.Poly{}
	for i, m := range moves {
		rates[i] = m.amount
		if m.term == "D" {
			rates[i] = logarithm(m.amount)
		}
		rates[i] = rates[i].Div(contact.Step.Poly())
		totals[m.term] = totals[m.term].Add(rates[i])
	}
	var stages []scheme.Stage
	var terms []string
	for i, m := range moves {
		total := totals[m.term]
		varies := func(g *ring.Gen) bool {
			return g.DependsOn(position) || g.DependsOn(momentum) || g.DependsOn(contact.Step)
		}
		if total.IsZero() {
			fault.Raisef("the moves cancel")
		}
		monomial, _ := total.Sorted()[0].Mono.Split(varies)
		weight := rates[i].Collect(varies)[monomial].Div(total.Collect(varies)[monomial])
		if !zero.Proved(rates[i].Sub(weight.Mul(total))) {
			fault.Raisef("the moves are no multiples of one term")
		}
		stages = append(stages, scheme.Stage{Term: m.term, Weight: bridge.Expr(weight)})
	}
	for _, name := range []string{"D", "V", "K"} {
		if total, flows := totals[name]; flows {
			terms = append(terms, name+"="+termOf(name, total, isVector))
		}
	}
	dim := bracket.Dim(1)
	if isVector {
		dim = bracket.Dim(0)
	}
	system := fault.Must(bracket.New(terms, dim))
	if isVector && system.Space().Dim != 0 {
		fault.Raisef("the terms need components")
	}
	joined := fault.Must(fault.Must(scheme.New(stages)).Stages(system.Names()))
	for i := range joined {
		joined[i].Uncertainty = 0
	}
	return &Splitting{fault.Must(scheme.New(joined)), system}
}

// logarithm knows that of a product of powers of exp.
func logarithm(factor ring.Poly) ring.Poly {
	t := factor.Terms()[0]
	if factor.Len() > 1 || !t.Coef.Is(1) {
		return ring.Apply("log", factor)
	}
	var sum ring.Builder
	for g, exp := range t.Mono.All() {
		sum.AddScaled(ring.Apply("log", g.Poly()), ring.Integer(exp))
	}
	return sum.Poly()
}

// termOf returns the text of the term whose flow has this velocity or, for D, this rate of growth.
func termOf(name string, velocity ring.Poly, isVector bool) string {
	term, isClosed := velocity.Neg().Mul(contact.S.Poly()), true
	switch name {
	case "K":
		term, isClosed = primitive.Of([]ring.Poly{velocity}, []*ring.Gen{momentum})
	case "V":
		term, isClosed = primitive.Of([]ring.Poly{velocity.Neg()}, []*ring.Gen{position})
	}
	if !isClosed {
		fault.Raisef("the force has no potential in closed form")
	}
	if isVector { // the terms are then f(x), and squares of the vectors
		return strings.NewReplacer("p^2", "|p|^2", "x^2", "|x|^2").Replace(render.String(term))
	}
	return render.String(term)
}

// bySplitting takes the field from the modified Hamiltonian of the splitting.
func (d *derivation) bySplitting(sp *Splitting, order int) found {
	series, f := fault.Must(modified.Derive(d.ctx, sp.System, sp.Scheme, order)), found{structure: Symplectic}
	dim, own := ring.AnyDim, func(p ring.Poly) ring.Poly { return p }
	if !d.isVector {
		dim, own = 1, substitution([]*ring.Gen{position, momentum}, d.coordinates)
	}
	if slices.Contains(sp.System.Names(), "D") {
		f.structure = Conformal
	}
	for k := range order + 1 {
		h := bridge.Poly(series.Hamiltonian(k))
		field := contact.NewField(dim, h)
		d.field = append(d.field, []ring.Poly{own(field.X[0]), own(field.P[0])})
		f.hamiltonian, f.rate = append(f.hamiltonian, own(h)), append(f.rate, field.Rate)
	}
	return f
}
