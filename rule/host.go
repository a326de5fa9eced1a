package rule

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// host is a method that can run on another field.
type host struct {
	use     Use
	factors []ring.Poly
	// with returns the rule, not yet sealed, with something added to the velocity of each variable that stays.
	with func(excess ring.Vector) *Rule
}

func hostOf(ctx context.Context, r *Rule, d *derivation) (h host) {
	if r.onField != nil {
		return host{use: AsField, with: r.onField}
	}
	// A function with a formula is no longer seen in the statements, so the rule is read again without it.
	opts := r.options
	opts.Settings, opts.Dim = slices.DeleteFunc(slices.Clone(opts.Settings), definesFunction), r.dim
	if fault.Try(func() { h = byFunction(ctx, fault.Must(r.again(opts)), r, d) }) == nil && h.with != nil {
		return h
	}
	return host{use: AsAddition, with: func(excess ring.Vector) *Rule {
		return r.mapped(func(p *update.Program) *update.Program { return withAddition(p, d.kept, excess) }, excess)
	}}
}

// byFunction returns no host unless each velocity of the bare rule is a constant, or a constant times one opaque
// function of all the variables, and the rule holds no other.
func byFunction(ctx context.Context, bare, r *Rule, d *derivation) (h host) {
	bare.program.State, bare.typed.State = inOrderOf(r.program.State, bare.program.State), r.typed.State
	_, limit := deriveField(ctx, bare, 0, false)
	if !slices.Equal(bare.program.State, r.program.State) || !slices.Equal(limit.kept, d.kept) {
		return host{}
	}
	key := func(g *ring.Gen) string { return fmt.Sprint(g.Name, g.Orders) }
	isVarying := func(g *ring.Gen) bool { return slices.ContainsFunc(d.kept, g.DependsOn) }
	places, jets := map[string]int{}, make([]*ring.Gen, len(d.kept))
	h = host{use: AsFunction, factors: make([]ring.Poly, len(d.kept))}
	for i, velocity := range limit.power(0) {
		for m, factor := range velocity.Collect(isVarying) {
			if m == "" && d.kept[i] == contact.T {
				continue
			}
			jet := ring.Term{Mono: m, Coef: ring.Integer(1)}.Poly().Gen()
			if jets[i] != nil || jet == nil || !takesAll(jet, d.kept) {
				return host{}
			}
			jets[i], h.factors[i], places[key(jet)] = jet, factor, i
		}
	}
	isOther := func(g *ring.Gen) bool {
		_, isKnown := places[key(g)]
		return g.Kind == ring.KindJet && !isKnown
	}
	if len(places) != len(withoutTime(d.kept)) || slices.ContainsFunc(ring.AllGens(bare.program.Polys()...), isOther) {
		return host{}
	}
	h.with = func(excess ring.Vector) *Rule {
		field := ring.Vector(d.power(0)).Add(excess)
		replace := func(rewriter *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
			if g.Kind != ring.KindJet {
				return ring.Poly{}, false
			}
			i := places[key(g)]
			// A formula at a point that holds the formula again would be far too long if it were multiplied out.
			point := list.Map(rewriter.Args(g), func(arg ring.Poly) ring.Poly { return ring.Apply(ring.Group, arg) })
			at := substitution(list.Map(jets[i].Args, ring.Poly.Symbol), point)
			return at(field[i].Div(h.factors[i])), true
		}
		onField := func(p *update.Program) *update.Program { return p.Map(ring.NewRewriter(replace).Of) }
		return bare.mapped(onField, slices.Concat(field, h.factors, limit.power(0)))
	}
	return h
}

// takesAll reports whether a generator is an opaque function whose arguments are just these variables.
func takesAll(jet *ring.Gen, variables []*ring.Gen) bool {
	arguments := list.Set(list.Map(jet.Args, ring.Poly.Symbol))
	isLeftOut := func(g *ring.Gen) bool { return !arguments[g] }
	return jet.Kind == ring.KindJet && len(jet.Args) == len(variables) && !slices.ContainsFunc(variables, isLeftOut)
}

// withAddition computes h times the excess before the first statement, and adds it after the last.
func withAddition(p *update.Program, variables []*ring.Gen, excess ring.Vector) *update.Program {
	before := update.Statement{Text: "the corrections"}
	after := update.Statement{Text: "their addition"}
	for i, g := range variables {
		if !excess[i].IsZero() {
			saved := ring.Symbol(g.Name + "_correction")
			before.Targets, before.Values = append(before.Targets, saved), append(before.Values, excess[i])
			after.Targets = append(after.Targets, g)
			after.Values = append(after.Values, g.Poly().Add(saved.Poly().Mul(contact.Step.Poly())))
		}
	}
	longer := *p
	if before.Targets != nil {
		longer.Statements = slices.Concat([]update.Statement{before}, p.Statements, []update.Statement{after})
	}
	return &longer
}

// mapped returns the rule, not yet sealed, with each of its programs changed by a function that holds some formulas.
func (r *Rule) mapped(change func(*update.Program) *update.Program, held []ring.Poly) *Rule {
	other, pin := *r, ring.NewPin(held...)
	other.program, other.typed = change(r.program), change(r.typed)
	other.moved = func(moves []*big.Rat) *update.Program {
		pin.Hold()
		return change(r.moved(moves))
	}
	return &other
}
