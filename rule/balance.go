package rule

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// balance ties together the rounded decimals that multiply the state without h.
//
// In u = 0.333333·u + 0.666666·u2 + … the two weights stand for numbers whose sum is 1, or the step would not be
// the identity at h = 0. So the one is taken for 1 less the other, as typed and in each trial that moves the other.
type balance struct {
	longDecimals
	symbols []*ring.Gen
	ties    []tie
	// isDoubtful says that some weights may belong together, and could not be tied.
	isDoubtful bool
}

// tie gives a decimal by a formula in those that are free, or tied later.
type tie struct {
	decimal int
	formula ring.Poly
}

// findBalance is given the decimals of a rule, and a way to read it with others in their place.
func findBalance(d longDecimals, readWith func(longDecimals) *update.Program) *balance {
	b := &balance{longDecimals: d}
	if d.values == nil {
		return b
	}
	for i := range d.values {
		b.symbols = append(b.symbols, ring.Symbol(decimalName(i)))
	}
	if fault.Try(func() { b.tieWeights(readWith(longDecimals{areNames: true})) }) != nil {
		b.ties, b.isDoubtful = nil, b.actsWithoutStep(readWith)
	}
	return b
}

// actsWithoutStep reports whether the decimals change a weight at h = 0.
func (b *balance) actsWithoutStep(readWith func(longDecimals) *update.Program) (acts bool) {
	moves := list.Map(b.slack, func(slack float64) *big.Rat { return new(big.Rat).SetFloat64(slack) })
	atRest := func(d longDecimals) []ring.Poly { return weightsOf(frozen(withoutPoles(readWith(d)))) }
	_ = fault.Try(func() { // a rule with no limit is refused when its equation is asked for
		acts = !slices.EqualFunc(atRest(longDecimals{}), atRest(longDecimals{moves: moves}), ring.Poly.Equal)
	})
	return acts
}

// weightsOf returns the parts that are linear in the variables, of each value and of each point at which an unknown
// function is taken. The mass in a force such as m·dx/r³ is in no such part.
func weightsOf(p *update.Program) (parts []ring.Poly) {
	isVariable, values := list.Set(p.Variables()), p.Polys()
	varies := func(g *ring.Gen) bool {
		return slices.ContainsFunc(g.Symbols(), func(symbol *ring.Gen) bool { return isVariable[symbol] })
	}
	for _, call := range ring.AllGens(values...) {
		if call.Kind == ring.KindJet {
			values = append(values, call.Args...)
		}
	}
	for _, value := range values {
		var linear ring.Builder
		for _, t := range value.Terms() {
			varying, _ := t.Mono.Split(varies)
			if varying.Len() == 1 && varying.At(0).Exp == 1 && isVariable[varying.At(0).ID.Gen()] {
				linear.Add(t.Poly())
			}
		}
		parts = append(parts, linear.Poly())
	}
	return parts
}

// tieWeights runs the statements at h = 0 from a state whose variables are all equal. Each value, and each point
// at which a function is taken, then shows the sum of its weights.
func (b *balance) tieWeights(p *update.Program) {
	common, values := ring.Var("#state"), map[*ring.Gen]ring.Poly{}
	for _, g := range p.State {
		values[g] = common
	}
	for _, s := range withoutPoles(p).Statements {
		balanced := func(v ring.Poly) ring.Poly { return b.balanced(v.Substitute(values), common) }
		next := ring.Vector(s.AtZeroStep()).Map(balanced)
		tiePoints := func() {
			for _, call := range ring.AllGens(s.Values...) {
				for _, point := range call.Args {
					// A point may have no value here, as that of log(x − y), and then has no weights either.
					_ = fault.Try(func() { balanced(contact.AtZeroStep(point)) })
				}
			}
		}
		if !s.IsImplicit {
			tiePoints()
		}
		for i, target := range s.Targets {
			values[target] = next[i]
		}
		if s.IsImplicit {
			tiePoints()
		}
	}
}

// balanced returns a value in which each sum of weights that is 0 or 1 but for rounding is so exactly.
func (b *balance) balanced(value, common ring.Poly) ring.Poly {
	isNoDecimal := func(g *ring.Gen) bool { return !slices.Contains(b.symbols, g) }
	isOther := func(g *ring.Gen) bool { return g.Kind == ring.KindJet || slices.ContainsFunc(g.Symbols(), isNoDecimal) }
	weights := value.Collect(isOther)
	var sum ring.Builder
	for _, term := range value.Sorted() { // in a fixed order, so that the same decimals are tied in each run
		for monomial := range term.Poly().Collect(isOther) {
			factor, weight, whole := ring.Term{Mono: monomial, Coef: ring.Integer(1)}.Poly(), weights[monomial], 0
			delete(weights, monomial)
			if factor.Equal(common) && b.isRounding(weight.Sub(ring.Int(1))) {
				whole = 1
			}
			if miss := weight.Sub(ring.Int(whole)); b.isRounding(miss) {
				b.tie(miss)
				weight = ring.Int(whole)
			}
			sum.Add(weight.Mul(factor))
		}
	}
	return sum.Poly()
}

// typed returns the value of each decimal as it was typed.
func (b *balance) typed() map[*ring.Gen]ring.Poly {
	values := map[*ring.Gen]ring.Poly{}
	for i, g := range b.symbols {
		values[g] = ring.Constant(ring.FromBig(b.values[i]))
	}
	return values
}

// reaches returns by how much the last place of each decimal changes a formula.
func (b *balance) reaches(formula ring.Poly) (reaches []float64, total float64) {
	typed := b.typed()
	for i, g := range b.symbols {
		reach := zero.Size(formula.Diff(g).Substitute(typed)) * b.slack[i]
		reaches, total = append(reaches, reach), total+reach
	}
	return reaches, total
}

func (b *balance) isRounding(miss ring.Poly) bool {
	const strictly = 0.98 // a miss by the whole last place is no rounding
	if !slices.ContainsFunc(b.symbols, miss.DependsOn) {
		return false
	}
	_, reach := b.reaches(miss)
	return zero.Size(miss.Substitute(b.typed())) < strictly*reach
}

// tie makes a miss zero by the coarsest decimal in which it is linear.
func (b *balance) tie(miss ring.Poly) {
	for _, t := range b.ties {
		miss = miss.Substitute(map[*ring.Gen]ring.Poly{b.symbols[t.decimal]: t.formula})
	}
	if zero.Proved(miss) {
		return
	}
	reaches, _ := b.reaches(miss)
	best, bestReach := tie{}, 0.0
	for i, g := range b.symbols {
		if reaches[i] <= bestReach {
			continue
		}
		linear := miss
		if miss.Diff(g).DependsOn(g) { // it may be a divisor
			linear = miss.Mul(g.Poly())
		}
		if slope := linear.Diff(g); !slope.DependsOn(g) {
			formula := slope.Mul(g.Poly()).Sub(linear).Div(slope)
			if _, isRational := formula.Substitute(b.typed()).Rational(); isRational {
				best, bestReach = tie{i, formula}, reaches[i]
			}
		}
	}
	if bestReach == 0 || !b.isRounding(miss) {
		b.isDoubtful = true
		return
	}
	b.ties = append(b.ties, best)
}

// completed returns the moves of all decimals, given those of the free ones. With nil these rest.
func (b *balance) completed(free []*big.Rat) []*big.Rat {
	if b.ties == nil {
		return free
	}
	moves, values := list.Map(b.values, func(*big.Rat) *big.Rat { return new(big.Rat) }), b.typed()
	copy(moves, free)
	for i, g := range b.symbols {
		values[g] = values[g].Add(ring.Constant(ring.FromBig(moves[i])))
	}
	for _, t := range slices.Backward(b.ties) {
		value := t.formula.Substitute(values)
		number, isRational := value.Rational()
		if !isRational {
			fault.Raisef("%s", doubtfulWeights)
		}
		values[b.symbols[t.decimal]], moves[t.decimal] = value, new(big.Rat).Sub(number.Big(), b.values[t.decimal])
	}
	return moves
}

// freeSlack returns the slack of each decimal, with 0 for one that is tied.
func (b *balance) freeSlack() []float64 {
	slack := slices.Clone(b.slack)
	for _, t := range b.ties {
		slack[t.decimal] = 0
	}
	return slack
}

// polys returns what must stay alive as long as the rule.
func (b *balance) polys() []ring.Poly {
	formulas := list.Map(b.ties, func(t tie) ring.Poly { return t.formula })
	return append(formulas, list.Map(b.symbols, (*ring.Gen).Poly)...)
}

const (
	doubtfulWeights = "rounded decimals multiply the state without h, so the order found may be too low; " +
		"write these decimals as fractions"
	mendedWeights = "weights of the state miss their sum in the last places, which is taken for rounding, " +
		"though a run drifts by as much in each step; write these decimals as fractions"
)
