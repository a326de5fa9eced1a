package sampled

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// OfScheme derives Ṽ for a splitting with a friction γs, in the limit of high friction: each stage of the friction
// draws new momenta from exp(−K/T). The positions are those at the end of a step.
func OfScheme(ctx context.Context, system *bracket.System, s scheme.Scheme, opts Options) (_ *Series, err error) {
	defer ring.Begin().End(&err)
	sp := splitting.Bind(system, s)
	temperature := flow.Temperature(sp.Spelling, opts.Temperature)
	if temperature.IsZero() {
		fault.Raisef("a sampled potential needs a temperature above 0")
	}
	publish := func(p ring.Poly) algebra.Expr { return bridge.Named(sp.Spelling, tidy(p, holds('x'))) }
	l, metric := newLangevin(ctx, sp, temperature), ""
	isKinked := ring.HasKink(l.potentials...)
	var named []Named
	if l.dim == ring.AnyDim {
		l, metric = l.withoutMetric()
		if metric != "" && ring.Sum(l.potentials...).DependsOn(contact.Step) {
			fault.Raisef("beside the matrix %s, a potential that holds h needs a dimension and diagonal masses", metric)
		}
		l = l.withNames(func(part ring.Poly, term string) ring.Poly {
			if metric == "" && isPlain(part) {
				return part
			}
			return nameParts(part, func(power int, formula ring.Poly) string {
				if g := formula.Gen(); g != nil && isPlain(formula) {
					return g.Name
				}
				named = append(named, Named{freeName(term, power, system), publish(formula)})
				return named[len(named)-1].Name
			})
		})
	}
	found := l.solve(opts.order())
	series := found.series(l.temperature, publish)
	series.Dim, series.Named, series.Metric, series.HasKink = int(l.dim), named, metric, isKinked
	series.Tolerance = toleranceOf(l.slack())
	if factor, ok := l.factor(found.powers[0].Mul(l.temperature)); ok {
		series.Factor = new(publish(snapped(factor, series.Tolerance)))
	}
	if metric != "" || isKinked {
		return series, nil
	}
	for i, potential := range l.cure(found) {
		if !potential.Equal(l.potentials[i]) {
			series.Cure = append(series.Cure, Named{l.names[i], publish(l.kinetics[i].Add(potential))})
		}
	}
	return series, nil
}

// withoutMetric takes a kinetic term p·M·p/2 for |p|²/2, which it is in other coordinates, and returns the name M.
func (l langevin) withoutMetric() (_ langevin, name string) {
	p := ring.AnyDim.Variable("p")
	for _, g := range l.kinetic().Symbols() {
		if !l.kinetic().Equal(ring.AnyDim.Dot(p, ring.AnyDim.Matrix(g.Name, p)).Over(2)) {
			continue
		}
		if shares, ok := l.kineticShares(); ok {
			l.kinetics = shares.Scale(ring.AnyDim.Dot(p, p).Over(2))
			return l, g.Name
		}
	}
	return l, ""
}

// kineticShares returns which multiple of the kinetic energy each term holds, if they all hold one.
func (l langevin) kineticShares() (shares ring.Vector, ok bool) {
	for _, kinetic := range l.kinetics {
		share, isMultiple := ratio(kinetic, l.kinetic(), holds('p'))
		if !isMultiple {
			return nil, false
		}
		shares = append(shares, share)
	}
	return shares, true
}

// ratio returns a/b, if that is free of the generators that vary. A part of either that is free of them is ignored.
func ratio(a, b ring.Poly, varies func(*ring.Gen) bool) (quotient ring.Poly, ok bool) {
	above, below := a.Collect(varies), b.Collect(varies)
	for _, t := range b.Sorted() {
		if m, _ := t.Mono.Split(varies); m != "" {
			quotient = over(above[m], below[m])
			return quotient, zero.Proved(a.Sub(above[""]).Sub(b.Sub(below[""]).Mul(quotient)))
		}
	}
	return quotient, false
}

// withNames replaces each potential that is not zero.
func (l langevin) withNames(replace func(potential ring.Poly, term string) ring.Poly) langevin {
	l.potentials = slices.Clone(l.potentials)
	for i, potential := range l.potentials {
		if !potential.IsZero() {
			l.potentials[i] = replace(potential, l.names[i])
		}
	}
	return l
}

// isPlain reports whether a potential in vector notation is a sum of unknown functions, plus corrections in h that are
// made of their derivatives.
func isPlain(potential ring.Poly) bool {
	const dim = 2 // in one, x·p is no contraction
	c := &chain{positions: list.Map(ring.Dim(dim).Variable("x"), ring.Poly.Gen)}
	expanded := ring.Dim(dim).Expand(potential)
	_, isSum := c.functionsOf(contact.AtZeroStep(expanded))
	_, isInvariant := c.graphsOf(expanded)
	return isSum && isInvariant
}

// nameParts writes a potential with an unknown function for each of its powers of h.
func nameParts(potential ring.Poly, name func(power int, formula ring.Poly) string) (named ring.Poly) {
	parts := make([]ring.Poly, limit.Order+1)
	contact.ByStep(parts, 0, potential)
	for power, part := range parts {
		if !part.IsZero() {
			named = named.Add(unknown(name(power, part)).Mul(contact.Step.Poly().Pow(power)))
		}
	}
	return named
}

// freeName returns V for the term V, and V_2 for its h², unless the system has those names.
func freeName(term string, power int, system *bracket.System) string {
	if power > 0 {
		term += "_" + strconv.Itoa(power)
	}
	for slices.Contains(system.Parameters(), term) || slices.Contains(system.Functions(), term) || term == "T" {
		term += "1"
	}
	return term
}

// solve puts a potential in components into the formula for every dimension. Where that formula ends, the
// potential itself may still have a closed form.
func (l langevin) solve(order int) solution {
	if l.dim == ring.AnyDim {
		found, ok := inEveryDimension(l.in, order, graph.inVectorNotation)
		if !ok {
			fault.Raisef("the sampled potential of these terms has no vector notation; give a dimension")
		}
		return found
	}
	const fewComponents = 3
	general, ok := l.byGeneralFormula(order)
	if ok && order == untilFirstCorrection && general.stop == "" && general.firstCorrection() == 0 {
		const furthest = 4 // it vanishes for this potential
		general, ok = l.byGeneralFormula(furthest)
		general = general.cutAfterCorrection()
	}
	if ok && (general.stop == "" || l.dim > fewComponents) {
		return general
	}
	own := newDensity(l.in(l.dim)).solve(order)
	if len(own.powers) < len(general.powers) {
		return general
	}
	return own
}

func (l langevin) byGeneralFormula(order int) (_ solution, ok bool) {
	weights := ring.Vector(masses(l.dim, l.kinetic())).Map(ring.Int(1).Div)
	shares, ok := l.kineticShares()
	if !ok {
		return solution{}, false
	}
	positions, p := l.dim.Variable("x"), ring.AnyDim.Variable("p")
	derivatives := map[string]ring.Poly{} // by the name and the orders
	key := func(name string, orders []int) string { return fmt.Sprint(name, orders) }
	general := l.withNames(func(potential ring.Poly, term string) ring.Poly {
		return nameParts(potential, func(power int, formula ring.Poly) string {
			name := fmt.Sprint("#", term, " ", power)
			derivatives[key(name, make([]int, l.dim))] = formula
			return name
		})
	})
	general.dim, general.kinetics = ring.AnyDim, shares.Scale(ring.AnyDim.Dot(p, p).Over(2))
	var derivative func(name string, orders []int) ring.Poly
	derivative = func(name string, orders []int) ring.Poly {
		value, isKnown := derivatives[key(name, orders)]
		if !isKnown {
			fault.Check(l.ctx.Err())
			i, lower := slices.IndexFunc(orders, func(n int) bool { return n > 0 }), slices.Clone(orders)
			lower[i]--
			value = derivative(name, lower).Diff(positions[i].Gen())
			derivatives[key(name, orders)] = value
		}
		return value
	}
	return inEveryDimension(general.in, order, func(g graph) (ring.Poly, bool) {
		sum := g.sum(weights, derivative)
		return sum.Sub(sum.Collect(holds('x'))[""]).Mul(g.coefficient), true
	})
}

// factor compares the first power of Ṽ with the potential.
func (l langevin) factor(leading ring.Poly) (ring.Poly, bool) {
	factor, isMultiple := ratio(leading, contact.AtZeroStep(ring.Sum(l.potentials...)), holds('x'))
	if isMultiple || toleranceOf(l.slack()) == 0 {
		return factor, isMultiple
	}
	for i, potential := range l.potentials { // each may miss 1 by a rounding of its own
		if weight, _ := l.weightOf(i); !contact.AtZeroStep(potential).IsZero() && !weight.Equal(ring.Int(1)) {
			return factor, false
		}
	}
	return ring.Int(1), true
}

// weightOf returns the factor with which a potential in term i is sampled, if that is the same in each direction.
func (l langevin) weightOf(i int) (weight ring.Poly, ok bool) {
	if shares, ok := l.kineticShares(); ok {
		p := ring.AnyDim.Variable("p")
		l.dim, l.kinetics = ring.AnyDim, shares.Scale(ring.AnyDim.Dot(p, p).Over(2))
	}
	dim, probe := max(1, l.dim), unknown("#probe")
	l.potentials = make([]ring.Poly, len(l.potentials))
	if l.potentials[i] = probe; l.dim != ring.AnyDim {
		l.potentials[i] = dim.Expand(probe)
	}
	err := fault.Try(func() {
		weight, ok = ratio(newDensity(l.in(dim)).exponent[0].Mul(l.temperature), dim.Expand(probe), holds('x'))
	})
	return snapped(weight, toleranceOf(l.slack())), err == nil && ok && !weight.IsZero()
}

// cure divides each potential by its weight, and takes the first correction of what results from the first of them.
func (l langevin) cure(found solution) []ring.Poly {
	cured, first, firstWeight := l, -1, ring.Poly{}
	cured.potentials = slices.Clone(l.potentials)
	for i, potential := range l.potentials {
		if contact.AtZeroStep(potential).IsZero() {
			continue
		}
		weight, ok := l.weightOf(i)
		if !ok {
			return nil
		}
		if cured.potentials[i] = potential.Mul(over(ring.Int(1), weight)); first < 0 {
			first, firstWeight = i, weight
		}
	}
	if first < 0 {
		return nil
	}
	if !slices.EqualFunc(cured.potentials, l.potentials, ring.Poly.Equal) {
		found = cured.solve(untilFirstCorrection)
	}
	cured.potentials[first] = cured.potentials[first].Sub(found.bias().Mul(over(l.temperature, firstWeight)))
	return cured.potentials
}
