package flow

import (
	"maps"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// addCentred gives the flow of a quadratic term a second form, in which the positions are counted from a centre.
// Near a far centre c, the first form finds s as a difference of numbers of the size c².
func (s Space) addCentred(l *Linear, term ring.Poly, centre map[int]ring.Poly) {
	if len(centre) == 0 {
		return
	}
	shifted := map[*ring.Gen]ring.Poly{}
	for i, value := range centre {
		shifted[s.Positions[i]] = s.Positions[i].Poly().Add(value)
	}
	l.addBlocks(*s.quadraticField(term.Substitute(shifted)))
	for i := range l.Pairs {
		l.Values = append(l.Values, centre[l.At[2*i]])
	}
}

// centre returns the positions other than 0 at which the forces vanish for p = 0, by Gaussian elimination.
// The flow is exact about any centre, so an equation that has no solution, or no simple one, is left out.
func (f linearField) centre() map[int]ring.Poly {
	forces := f.rows[f.pairs : 2*f.pairs]
	if !slices.ContainsFunc(forces, func(force affine) bool { return !force[constantPart].IsZero() }) {
		return nil
	}
	e := elimination{turns: map[int]int{}}
	for _, force := range forces {
		equation := maps.Clone(force)
		maps.DeleteFunc(equation, func(j int, value ring.Poly) bool { return j >= f.pairs || value.IsZero() })
		e.add(equation)
	}
	centre := map[int]ring.Poly{}
	for turn, position := range slices.Backward(e.solved) {
		value := e.values[turn][constantPart]
		for j, factor := range e.values[turn] {
			value = shortSum(value, factor.Mul(centre[j]))
		}
		if !value.IsZero() && isSimple(value) && !dividesByParameter(value) {
			centre[position] = value
		}
	}
	return centre
}

// elimination holds the positions that have been solved for, each with its value in those that had not been.
type elimination struct {
	solved []int
	values []affine
	turns  map[int]int // of each position in solved
}

// add solves an equation, which it overwrites, for one more position if it can.
func (e *elimination) add(equation affine) {
	for turn := e.firstTurn(equation); turn < len(e.solved); turn = e.firstTurn(equation) {
		factor := equation[e.solved[turn]]
		delete(equation, e.solved[turn])
		for j, value := range e.values[turn] {
			equation[j] = shortSum(equation[j], factor.Mul(value))
			if !isSimple(equation[j]) {
				return
			}
		}
	}
	for _, position := range slices.Sorted(maps.Keys(equation)) {
		if pivot := equation[position]; position != constantPart && pivot.Len() == 1 {
			delete(equation, position)
			for j, value := range equation {
				equation[j] = shortened(value.Div(pivot).Neg())
			}
			e.turns[position] = len(e.solved)
			e.solved, e.values = append(e.solved, position), append(e.values, equation)
			return
		}
	}
}

// firstTurn returns the earliest turn among the positions of an equation, or else the next turn.
func (e *elimination) firstTurn(equation affine) int {
	first := len(e.solved)
	for j := range equation {
		if turn, ok := e.turns[j]; ok {
			first = min(first, turn)
		}
	}
	return first
}

// keptBits is the precision of a number whose fraction grows long, as it does in a large block.
const keptBits = 128

// shortened rounds a long fraction.
func shortened(p ring.Poly) ring.Poly {
	r, isRational := p.Rational()
	if !isRational || r.Big().Denom().BitLen() <= keptBits {
		return p
	}
	rounded, _ := new(big.Float).SetPrec(keptBits).SetRat(r.Big()).Rat(nil)
	return ring.Constant(ring.FromBig(rounded))
}

// shortSum is a shortened sum, which is 0 if it may be nothing but the rounding of its parts.
func shortSum(a, b ring.Poly) ring.Poly {
	const rounding = 1e-28
	sum := a.Add(b)
	if rest, isRational := sum.Rational(); isRational {
		if part, isRational := a.Rational(); isRational && sizeOf(rest) < rounding*sizeOf(part) {
			return ring.Poly{}
		}
	}
	return shortened(sum)
}

func sizeOf(r ring.Rat) float64 {
	size, _ := new(big.Rat).Abs(r.Big()).Float64()
	return size
}

func isSimple(p ring.Poly) bool {
	const mostTerms = 8
	return p.Len() <= mostTerms
}

// dividesByParameter finds a value that exported code could not compute for a parameter of 0.
func dividesByParameter(p ring.Poly) bool {
	for _, t := range p.Terms() {
		for g, exp := range t.Mono.All() {
			if exp < 0 && !g.Poly().IsNumber() {
				return true
			}
		}
	}
	return false
}
