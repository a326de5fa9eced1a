package sampled

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// polynomial looks for the correction among the polynomials, for a current that is no gradient. That finds it for
// a Gaussian, and for a sum of potentials in one position each.
func (d *density) polynomial(current ring.Vector) (u ring.Poly, found bool) {
	const mostPositions = 6
	variables := update.Normal(d.positions)
	given := slices.Concat(current, d.pull, slices.Concat(d.diffusion...))
	if len(variables) > mostPositions || !variables.IsPolynomial(given...) {
		return u, false
	}
	// Parameters make the elimination slow, so it is first tried with numbers for them.
	numbers := d.someValues(given...)
	at, special := func(p ring.Poly) ring.Poly { return p.Substitute(numbers) }, *d
	special.pull, special.diffusion = d.pull.Map(at), d.diffusion.Map(at)
	if _, found = special.eliminate(current.Map(at)); !found {
		return u, false
	}
	return d.eliminate(current)
}

func (d *density) eliminate(current ring.Vector) (u ring.Poly, found bool) {
	const mostUnknowns, longestCoefficient = 200, 100
	// Gaussian elimination on the images of the monomials. Each row is scaled to 1 at its pivot.
	type row struct {
		pivot           ring.Mono
		function, image ring.Poly
	}
	var rows []row
	reduce := func(r row) row {
		coefficients := r.image.Collect(d.holdsPosition)
		for _, other := range rows {
			if factor := coefficients[other.pivot]; !factor.IsZero() {
				r.function = d.tidied(r.function.Sub(other.function.Mul(factor)))
				r.image = d.tidied(r.image.Sub(other.image.Mul(factor)))
				coefficients = r.image.Collect(d.holdsPosition)
			}
		}
		return r
	}
	unknowns := d.monomialsUpTo(1 + d.degreeOf(ring.Sum(current...)))
	for _, function := range unknowns {
		fault.Check(d.ctx.Err())
		r := reduce(row{"", function, d.divergence(d.diffusion.Apply(list.Map(d.positions, function.Diff)))})
		if r.image.IsZero() {
			continue
		}
		r.pivot, _ = r.image.Sorted()[0].Mono.Split(d.holdsPosition)
		size := r.image.Collect(d.holdsPosition)[r.pivot]
		if len(unknowns) > mostUnknowns || size.Len() > longestCoefficient {
			return u, false
		}
		scale := over(ring.Int(1), size)
		rows = append(rows, row{r.pivot, d.tidied(r.function.Mul(scale)), d.tidied(r.image.Mul(scale))})
	}
	rest := reduce(row{image: d.divergence(current)})
	return rest.function, zero.Proved(rest.image)
}

func (c *chain) degreeOf(p ring.Poly) (highest int) {
	for _, t := range p.Terms() {
		degree := 0
		for _, g := range c.positions {
			degree += t.Mono.Exponent(g)
		}
		highest = max(highest, degree)
	}
	return highest
}

func (c *chain) monomialsUpTo(degree int) []ring.Poly {
	monomials := []ring.Poly{ring.Int(1)}
	for _, g := range c.positions {
		for i := 0; i < len(monomials); i++ {
			if c.degreeOf(monomials[i]) < degree {
				monomials = append(monomials, monomials[i].Mul(g.Poly()))
			}
		}
	}
	return monomials
}
