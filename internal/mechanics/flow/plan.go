package flow

import (
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Piece is a small program that does a part of a flow. The pieces of like summands differ
// only in their symbols and constants, so generated code can run them as one loop.
type Piece struct {
	Code *program.Program
	// Inputs are coordinates, parameters, h, Duration or Exponent.
	Inputs []*ring.Gen
	// Targets says where each output goes. An output for Pole must be positive.
	Targets []*ring.Gen
}

// The symbols of pieces that are neither coordinates nor parameters.
var (
	Duration = tau
	Exponent = sigma
	Pole     = ring.Symbol("#pole")
)

// Recipe is the flow of one term, in pieces.
type Recipe struct {
	// For a kick or a drift, the pieces add up to the velocity of each target. For other flows, they give
	// its new value from the old state, after Prelude has given the Exponent.
	IsKick, IsDrift bool
	Prelude, Pieces []Piece
	// A flow that a kernel computes has one of these, and no pieces.
	Kepler *Kepler
	Linear *Linear
}

// Plan returns a splitting and the recipe of each of its terms. Parameters may be free. Every flow needs a closed form.
func Plan(system *bracket.System, s scheme.Scheme, shear []string) (m *Model, recipes []Recipe) {
	m = recognised(system, s, shear)
	m.shifts = make([]*Shift, len(m.forms))
	for i, form := range m.forms {
		switch {
		case m.tooLarge[i] > 0 && form == nil:
			fault.Raisef("the flow of %s couples %d coordinates, and a matrix exponential takes at most %d; "+
				"split it into smaller terms", m.Names[i], m.tooLarge[i], LargestBlock)
		case form == nil && system.Space().Lifted && m.Terms[i].DependsOn(m.Momenta[len(m.Momenta)-1]):
			fault.Raisef("the flow of %s has no closed form while it advances the time; "+
				"give p_t to the drift, as in K = p^2/2 + p_t", m.Names[i])
		case form == nil:
			fault.Raisef("the flow of %s has no closed form, so there is no code for it; "+
				"split it into terms that have one", m.Names[i])
		case form.hasKernel():
			recipes = append(recipes, Recipe{Kepler: form.kepler, Linear: form.linear})
		case form.isKick || form.isDrift:
			m.shifts[i] = &Shift{IsKick: form.isKick}
			recipes = append(recipes, m.shiftRecipe(m.LoopedTerm(i), form.isKick))
		default:
			recipes = append(recipes, m.closedRecipe(form))
		}
	}
	return m, recipes
}

// NewPiece compiles the values of some targets. Its inputs are all the symbols in them.
func NewPiece(targets []*ring.Gen, values []ring.Poly) Piece {
	inputs := symbolsOf(values...)
	b, outputs := program.NewBuilder(inputs), make([]program.Node, len(values))
	for i, value := range values {
		outputs[i] = b.Value(value)
	}
	return Piece{b.Finish(outputs...), inputs, targets}
}

func symbolsOf(polys ...ring.Poly) []*ring.Gen {
	symbols := slices.DeleteFunc(ring.AllGens(polys...), func(g *ring.Gen) bool { return g.Kind != ring.KindSymbol })
	slices.SortFunc(symbols, ring.CompareGens)
	return symbols
}

func (s Space) shiftRecipe(term ring.Poly, isKick bool) Recipe {
	allHeld, allMoved := s.sides(isKick)
	partner := map[*ring.Gen]*ring.Gen{}
	for i, g := range allHeld {
		partner[g] = allMoved[i]
	}
	recipe := Recipe{IsKick: isKick, IsDrift: !isKick}
	for _, summand := range parts(term) {
		inputs := symbolsOf(summand)
		var held, moved []*ring.Gen
		for _, g := range inputs {
			if partner[g] != nil {
				held, moved = append(held, g), append(moved, partner[g])
			}
		}
		var code *program.Program
		if b := program.NewBuilder(inputs); len(held) == 1 {
			code = loneShift(b, summand, held[0], isKick)
		} else {
			code = s.newShift(b, summand, held, moved, isKick).Code
		}
		recipe.Pieces = append(recipe.Pieces, Piece{code, inputs, append(moved, contact.S)})
	}
	return recipe
}

// loneShift compiles the velocities under a summand in one coordinate.
// The field of the whole space would take a time in proportion to the dimension, for each summand.
func loneShift(b *program.Builder, summand ring.Poly, held *ring.Gen, isKick bool) *program.Program {
	slope := summand.Diff(held)
	if isKick {
		return b.Finish(b.Value(slope.Neg()), b.Value(summand.Neg()))
	}
	return b.Finish(b.Value(slope), b.Value(held.Poly().Mul(slope).Sub(summand)))
}

// summands opens the sums that stand alone or times a constant, and no others.
func summands(p ring.Poly) (list []ring.Poly) {
	for _, t := range p.Sorted() {
		varying, constant := t.Mono.Split(contact.HoldsCoordinate)
		if varying.Len() == 1 && varying.At(0).Exp == 1 && varying.At(0).ID.Gen().IsGroup() {
			sum, factor := varying.At(0).ID.Gen().Args[0], ring.Term{Mono: constant, Coef: t.Coef}.Poly()
			list = append(list, summands(sum.Mul(factor))...)
		} else {
			list = append(list, t.Poly())
		}
	}
	return list
}

// closedRecipe gives each coordinate a piece of its own if many move and each needs few others.
func (s Space) closedRecipe(form *closedForm) (recipe Recipe) {
	const few = 12
	var targets []*ring.Gen
	var values []ring.Poly
	for _, g := range s.Coordinates() {
		if moved, ok := form.moves[g]; ok {
			targets, values = append(targets, g), append(values, moved)
		}
	}
	if slices.ContainsFunc(values, func(p ring.Poly) bool { return p.DependsOn(sigma) }) {
		recipe.Prelude = []Piece{NewPiece([]*ring.Gen{sigma}, []ring.Poly{form.sigma})}
	}
	if len(values) <= few || slices.ContainsFunc(values, func(p ring.Poly) bool { return len(p.Symbols()) > few }) {
		poles := slices.Repeat([]*ring.Gen{Pole}, len(form.positive))
		recipe.Pieces = []Piece{NewPiece(append(targets, poles...), append(values, form.positive...))}
		return recipe
	}
	for i := range values {
		recipe.Pieces = append(recipe.Pieces, NewPiece(targets[i:i+1], values[i:i+1]))
	}
	for _, value := range form.positive {
		recipe.Pieces = append(recipe.Pieces, NewPiece([]*ring.Gen{Pole}, []ring.Poly{value}))
	}
	return recipe
}
