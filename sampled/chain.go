package sampled

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// chain is a Markov chain whose step is a series in a small ε, which is h or √h.
type chain struct {
	ctx               context.Context
	positions, memory []*ring.Gen
	// mean returns the mean of a function of the state after one step, in so many powers of ε.
	mean func(u ring.Poly, length int) update.Powers
	// perStep is the power of ε that is h.
	perStep int
	// twins are the same chain with its rounded decimals moved.
	twins []*chain
}

// testName is that of the test function φ of the positions.
const testName = "#phi"

func isTest(g *ring.Gen) bool { return g.Kind == ring.KindJet && g.Name == testName }

func (c *chain) isMemory(g *ring.Gen) bool { return slices.Contains(c.memory, g) }

func (c *chain) holdsPosition(g *ring.Gen) bool { return slices.ContainsFunc(c.positions, g.DependsOn) }

// fading returns the factor by which a step multiplies each variable of the memory, as ε goes to 0.
func (c *chain) fading() []ring.Poly {
	return list.Map(c.memory, func(g *ring.Gen) ring.Poly { return c.mean(g.Poly(), 1)[0].Diff(g) })
}

// generator returns Lφ, a series in the derivatives of φ whose mean is 0 in the stationary state, and which is free
// of the memory.
//
// The change of φ in one step has the mean 0, but holds the memory v. A term u = c(x)·vᵏ has the same mean as its image
// after a step, which is μᵏ·u + rest. So rest/(1 − μᵏ) can take the place of u, and is of a lower degree in v or of
// a higher power of ε.
func (c *chain) generator(length int) update.Powers {
	const mostRounds = 100
	test := ring.Jet(testName, list.Map(c.positions, (*ring.Gen).Poly), nil).Poly()
	change, fading := c.mean(test, length), c.fading()
	change[0] = change[0].Sub(test)
	for n := range change {
		for round := 0; slices.ContainsFunc(c.memory, change[n].DependsOn); round++ {
			if round == mostRounds {
				fault.Raisef("the variables beside the positions do not fade one after the other, " +
					"so the sampled potential is not known")
			}
			var parts []fadingPart
			change[n], parts = c.byFading(change[n], fading)
			for _, part := range parts {
				fault.Check(c.ctx.Err())
				rest := c.mean(part.terms, length-n)
				rest[0] = rest[0].Sub(part.terms.Mul(part.factor))
				copy(change[n:], change[n:].Plus(rest.Scaled(over(ring.Int(1), ring.Int(1).Sub(part.factor)))))
			}
		}
		change[n] = tidy(change[n], c.holdsPosition)
	}
	return change
}

// fadingPart holds the terms that a step multiplies by the same factor μᵏ.
type fadingPart struct{ terms, factor ring.Poly }

// byFading separates the terms that hold the memory from those that are free of it.
func (c *chain) byFading(p ring.Poly, fading []ring.Poly) (free ring.Poly, parts []fadingPart) {
	requirePolynomial(p, c.memory, "a variable beside the positions")
	for m, coefficient := range p.Collect(c.isMemory) {
		if m == "" {
			free = coefficient
			continue
		}
		factor := ring.Int(1)
		for g, exp := range m.All() {
			factor = factor.Mul(fading[slices.Index(c.memory, g)].Pow(exp))
		}
		at := slices.IndexFunc(parts, func(part fadingPart) bool { return part.factor.Equal(factor) })
		if at < 0 {
			at, parts = len(parts), append(parts, fadingPart{factor: factor})
		}
		parts[at].terms = parts[at].terms.Add(coefficient.Mul(monomial(m)))
	}
	return free, parts
}

func monomial(m ring.Mono) ring.Poly { return ring.Term{Mono: m, Coef: ring.Integer(1)}.Poly() }

func requirePolynomial(p ring.Poly, variables []*ring.Gen, what string) {
	if !update.Normal(variables).IsPolynomial(p) {
		fault.Raisef("%s enters the step other than as a polynomial, so the sampled potential is not known", what)
	}
}
